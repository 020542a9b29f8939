// A city as files: its document and the assets that it names, loose or in one zip archive.

import { isMessage, toBinary, toJsonString } from "@bufbuild/protobuf";
import { type Zippable, zipSync } from "fflate";
import { type AssetRef, AssetRefSchema } from "../../gen/citygen/v1/asset_pb";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import type { CityClient } from "../mirror/client";
import { readCity } from "../mirror/document";
import { randomId } from "../ui/random_id";
import { folderOf, nameOf, pathOf, sidecarsOf, unpacked } from "../ui/chosen_files";
import { requestCity } from "./create_city";
import { parseLooseJson } from "./loose_json";
import { companionsOfModel, isModel } from "./model_files";
import { type Destination, gather, hashOf, upload, uploadAsset } from "./transfer";

function assetsOf(value: unknown): AssetRef[] {
  if (typeof value !== "object" || value === null) return [];
  const inner = Object.values(value).flatMap(assetsOf);
  return isMessage(value, AssetRefSchema) ? [value, ...inner] : inner;
}

export function parseCity(name: string, bytes: Uint8Array): City {
  try {
    return parseLooseJson(CitySchema, bytes);
  } catch (error) {
    throw new Error(`${name} is not a city: ${(error as Error).message}`, { cause: error });
  }
}

/** `chosen` is a city's zip, or its .json with the assets that it names. Returns the city's id. */
export async function uploadCity(
  to: Destination,
  chosen: File[],
  attempt = randomId(),
): Promise<string> {
  // Beside a document, a zip is one of its assets.
  const files = chosen.some(isJson) ? chosen : await unpacked(chosen);
  const { document, city } = await documentAmong(files);
  const assets = assetsOf(city);
  const found = new Map<AssetRef, File | undefined>();
  for (const asset of assets)
    found.set(asset, await fileOf(asset, assets, folderOf(document), files));
  // As `citygen` does, for a document that leaves them to be found.
  for (const [asset, file] of found) {
    if (!file || asset.sha256 || asset.companions.length > 0) continue;
    const companions = isModel(file)
      ? await companionsOfModel(file, files)
      : sidecarsOf(file, files);
    for (const companion of companions) asset.companions.push(await uploadAsset(to, companion));
  }
  return createCity(to, city, (asset) => found.get(asset), attempt);
}

function isJson({ name }: File): boolean {
  return /\.json$/i.test(name);
}

/** Other .json files may be among its assets, such as a map of roads. */
async function documentAmong(files: File[]): Promise<{ document: File; city: City }> {
  const read = async (document: File) => ({
    document,
    city: parseCity(nameOf(document), new Uint8Array(await document.arrayBuffer())),
  });
  const outcomes = await Promise.allSettled(files.filter(isJson).map(read));
  const cities = outcomes.flatMap((outcome) =>
    outcome.status === "fulfilled" ? outcome.value : [],
  );
  if (cities.length === 1) return cities[0];
  if (outcomes[0]?.status === "rejected" && cities.length === 0) throw outcomes[0].reason;
  throw new Error("choose one city: its zip, or its .json with the files that it names");
}

/** By its path, or else by its name. Loose files have no folders, so a name may leave doubt. */
async function fileOf(
  asset: AssetRef,
  assets: AssetRef[],
  home: string,
  files: File[],
): Promise<File | undefined> {
  const resolved = (path: string): string =>
    new URL(path.replace(/[%#?]/g, encodeURIComponent).toLowerCase().normalize(), "file:///").href;
  const exact =
    home &&
    files.find((file) => resolved(`./${pathOf(file)}`) === resolved(`./${home}${asset.path}`));
  if (exact) return exact;
  const name = nameOf(asset.path).toLowerCase();
  const namesakes = files.filter((file) => nameOf(file).toLowerCase() === name);
  const identity = ({ sha256, path }: AssetRef): string => sha256 || path;
  const shared = assets.some(
    (other) => nameOf(other.path).toLowerCase() === name && identity(other) !== identity(asset),
  );
  if (namesakes.length === 0 || (namesakes.length === 1 && !shared)) return namesakes.at(0);
  if (!asset.sha256)
    throw new Error(`several of the city's files are called ${name}: upload its folder as a zip`);
  for (const file of namesakes) if ((await hashOf(file)) === asset.sha256) return file;
  return undefined;
}

/** An asset for which `find` has no file must be on the server already. Returns the city's id. */
export async function createCity(
  to: Destination,
  city: City,
  find: (asset: AssetRef) => Blob | undefined,
  attempt = randomId(),
): Promise<string> {
  for (const asset of assetsOf(city)) {
    const file = find(asset);
    if (file) asset.sha256 = await upload(to, file);
    else if (!asset.sha256)
      throw new Error(`the city needs ${nameOf(asset.path)}: choose that file too`);
  }
  // As an upload, a document of any size fits.
  const value = await upload(to, new Blob([toBinary(CitySchema, city).slice()]));
  const { info } = await requestCity(to, { case: "citySha256", value }, attempt);
  return info?.cityId ?? to.cityId;
}

/** The archive that `citygen get` makes. */
export async function zipCity(
  client: CityClient,
  cityId: string,
): Promise<Uint8Array<ArrayBuffer>> {
  // Of an endless city the server keeps only what differs, which a mirror cannot tell.
  const { city, revision } = await readCity(client, { cityId });
  const files: Zippable = {};
  for (const asset of assetsOf(city)) {
    const { sha256 } = asset;
    // Names come from other users, and must not lead out of the folder.
    const name = nameOf(asset.path).replace(/^(?=\.|-?$)/, "asset");
    asset.path = `${cityId}_assets/${sha256.slice(0, 8)}/${name}`;
    if (asset.path in files) continue;
    const file = await gather(client.downloadAsset({ cityId, sha256, revision }));
    files[asset.path] = new Uint8Array(await file.arrayBuffer());
  }
  const text = `${toJsonString(CitySchema, city, { prettySpaces: 2 })}\n`;
  return zipSync(
    { [`${cityId}.json`]: new TextEncoder().encode(text), ...files },
    { level: 1 },
  ).slice();
}
