// Tells the server of each new viewport of one open stream.

import { equals } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { type Viewport, ViewportSchema } from "../../gen/citygen/v1/viewport_pb";
import type { Commit } from "../../gen/citygen/v1/watch_pb";
import type { CityClient } from "./client";
import { oneAtATime } from "./one_at_a_time";

const INTERVAL_MS = 120;

/** Other limits, such as that on watchers, have the same code, and pass with time. */
export function isTooWide({ code, rawMessage }: ConnectError): boolean {
  return code === Code.ResourceExhausted && rawMessage.includes("viewport");
}

export interface SteeringListener {
  /** The stream goes on with the last viewport that it took. */
  refused(error: ConnectError): void;
  /** The stream is gone, or its viewport is unknown, so it must be opened again. */
  lost(): void;
}

export class Steering {
  private watchId = "";
  private number = 0n;
  private sent: Viewport;
  private readonly send = oneAtATime(() => this.sendNewest());

  /** `wanted` is at first the viewport with which the stream was opened. */
  constructor(
    private readonly client: CityClient,
    private readonly cityId: string,
    private wanted: Viewport,
    private readonly ended: AbortSignal,
    private readonly listener: SteeringListener,
  ) {
    this.sent = wanted;
  }

  /** Nothing can be sent until the stream has given its name. */
  begin(watchId: string): void {
    this.watchId = watchId;
    this.send();
  }

  /** At any rate: only the newest is sent, a few times a second. */
  steer(viewport: Viewport): void {
    this.wanted = viewport;
    this.send();
  }

  /** Whether a commit answers the viewport that is wanted now. */
  answeredBy({ viewportNumber }: Commit): boolean {
    return viewportNumber === this.number && this.upToDate;
  }

  private get upToDate(): boolean {
    return equals(ViewportSchema, this.sent, this.wanted);
  }

  private async sendNewest(): Promise<void> {
    const { cityId, watchId, wanted: viewport, ended: signal } = this;
    if (!watchId || this.upToDate || signal.aborted) return;
    this.sent = viewport;
    const request = { cityId, watchId, viewportNumber: ++this.number, viewport };
    try {
      await this.client.updateViewport(request, { signal, timeoutMs: 30_000 });
    } catch (why) {
      const error = ConnectError.from(why);
      if (error.code === Code.InvalidArgument || isTooWide(error)) this.listener.refused(error);
      else this.listener.lost();
    }
    await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
  }
}
