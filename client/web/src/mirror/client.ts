// The connection to a server, and which failures are worth another try.

import {
  type Client,
  Code,
  ConnectError,
  createClient,
  encodeBinaryHeader,
} from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { CityService } from "../../gen/citygen/v1/city_service_pb";

export type CityClient = Client<typeof CityService>;

/** Read at every call, so it may change. */
export interface Identity {
  token?: string;
  /** The name to edit under, on a server without tokens. */
  author?: string;
}

export function connect(baseUrl: string, identity: Identity = {}): CityClient {
  const transport = createGrpcWebTransport({
    baseUrl,
    // A page says that it is leaving as it closes, which would cut any other call short.
    fetch: (url, init) =>
      fetch(url, { ...init, keepalive: (url as string).endsWith("/UpdatePresence") }),
    interceptors: [
      (next) => (request) => {
        if (identity.token) request.header.set("authorization", `Bearer ${identity.token}`);
        if (identity.author) request.header.set(...authorHeader(identity.author));
        if ("cityId" in request.message && /^[\w.-]+$/.test(String(request.message.cityId))) {
          request.header.set("citygen-city", String(request.message.cityId));
        }
        return next(request);
      },
    ],
  });
  return createClient(CityService, transport);
}

function authorHeader(author: string): [string, string] {
  return /^[ -~]*$/.test(author)
    ? ["citygen-author", author]
    : ["citygen-author-bin", encodeBinaryHeader(author)];
}

/** Whether the server may never have heard the call. A broken connection is reported as Unknown. */
export function isTransient(error: unknown): boolean {
  const codes = [Code.Unavailable, Code.Unknown, Code.DeadlineExceeded, Code.Canceled];
  return error instanceof ConnectError && codes.includes(error.code);
}

/** Waits longer after each failure, and unevenly, so that clients do not all come back at once. */
export function backOff(failures: number): Promise<void> {
  const ms = Math.min(4000, 200 * 2 ** failures) * (0.5 + Math.random() / 2);
  return new Promise((resolve) => setTimeout(resolve, ms));
}
