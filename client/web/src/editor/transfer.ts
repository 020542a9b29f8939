// Files between the user's disk and the server.

import { create } from "@bufbuild/protobuf";
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { type AssetRef, AssetRefSchema } from "../../gen/citygen/v1/asset_pb";
import type { CityClient } from "../mirror";
import { h } from "../ui/dom";

const PART_BYTES = 900_000;
const COMPANION = /\.(shx|dbf|prj|cpg|pgw|tfw|wld)$/i;

/** Returns the hash. A file that the server has already is not sent again. */
export async function upload(client: CityClient, cityId: string, file: Blob): Promise<string> {
  const part = async (offset: number): Promise<Uint8Array> =>
    new Uint8Array(await file.slice(offset, offset + PART_BYTES).arrayBuffer());
  const hash = sha256.create();
  for (let offset = 0; offset < file.size; offset += PART_BYTES) hash.update(await part(offset));
  const about = { cityId, sha256: bytesToHex(hash.digest()), size: BigInt(file.size) };
  let reply = await client.uploadAsset(about);
  while (!reply.complete) {
    const offset = reply.received;
    reply = await client.uploadAsset({ ...about, offset, data: await part(Number(offset)) });
    if (!reply.complete && reply.received === offset)
      throw new Error("the upload made no progress");
  }
  return about.sha256;
}

export async function uploadAsset(
  client: CityClient,
  cityId: string,
  file: File,
): Promise<AssetRef> {
  return create(AssetRefSchema, { path: file.name, sha256: await upload(client, cityId, file) });
}

export async function uploadWithCompanions(
  client: CityClient,
  cityId: string,
  files: File[],
): Promise<AssetRef> {
  const mains = files.filter(({ name }) => !COMPANION.test(name));
  if (mains.length !== 1)
    throw new Error("choose one file, with any companions such as its .prj or .dbf");
  const asset = await uploadAsset(client, cityId, mains[0]);
  for (const file of files)
    if (file !== mains[0]) asset.companions.push(await uploadAsset(client, cityId, file));
  return asset;
}

export function save(name: string, parts: BlobPart[]): void {
  const href = URL.createObjectURL(new Blob(parts));
  h("a", { href, download: name }).click();
  // The browser goes on reading it after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Saves nothing unless the whole file came. */
export async function saveStream(
  name: string,
  stream: AsyncIterable<{ data: Uint8Array }>,
): Promise<void> {
  const parts: Blob[] = [];
  for await (const { data } of stream) parts.push(new Blob([data.slice()]));
  save(name, parts);
}
