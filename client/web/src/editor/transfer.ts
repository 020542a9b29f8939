// Files between the user's disk and the server.

import { create } from "@bufbuild/protobuf";
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { type AssetRef, AssetRefSchema } from "../../gen/citygen/v1/asset_pb";
import { backOff, type CityClient, isTransient } from "../mirror/client";
import { h } from "../ui/dom";
import { nameOf } from "../ui/chosen_files";

const PART_BYTES = 900_000;
const TRIES = 4;

/** Where files go, and what stops them. */
export interface Destination {
  client: CityClient;
  cityId: string;
  signal?: AbortSignal;
}

/** Makes a call that is safe to repeat, a few times over if the connection fails. */
export async function retrying<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let failures = 0; ; failures++) {
    signal?.throwIfAborted();
    try {
      return await call();
    } catch (error) {
      if (!isTransient(error) || failures + 1 === TRIES) throw error;
      await backOff(failures);
    }
  }
}

export async function hashOf(file: Blob): Promise<string> {
  const hash = sha256.create();
  for (let offset = 0; offset < file.size; offset += PART_BYTES)
    hash.update(await partOf(file, offset));
  return bytesToHex(hash.digest());
}

async function partOf(file: Blob, offset: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(offset, offset + PART_BYTES).arrayBuffer());
}

/** Returns the hash. A file that the server has already is not sent again. */
export async function upload({ client, cityId, signal }: Destination, file: Blob): Promise<string> {
  const about = { cityId, sha256: await hashOf(file), size: BigInt(file.size) };
  const send = (offset?: bigint, data?: Uint8Array) =>
    retrying(() => client.uploadAsset({ ...about, offset, data }, { signal }), signal);
  let reply = await send();
  while (!reply.complete) {
    const offset = reply.received;
    reply = await send(offset, await partOf(file, Number(offset)));
    if (!reply.complete && reply.received === offset)
      throw new Error("the upload made no progress");
  }
  return about.sha256;
}

export async function uploadAsset(
  to: Destination,
  file: File,
  companions: File[] = [],
): Promise<AssetRef> {
  const asset = create(AssetRefSchema, { path: nameOf(file), sha256: await upload(to, file) });
  for (const companion of companions) asset.companions.push(await uploadAsset(to, companion));
  return asset;
}

export function save(name: string, parts: BlobPart[]): void {
  const href = URL.createObjectURL(new Blob(parts));
  h("a", { href, download: name }).click();
  // The browser goes on reading it after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Gives nothing unless the whole file came. */
export async function gather(stream: AsyncIterable<{ data: Uint8Array }>): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const { data } of stream) parts.push(new Blob([data.slice()]));
  return new Blob(parts);
}
