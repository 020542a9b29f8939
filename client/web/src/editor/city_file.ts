// A city as a file, with the assets that it names.

import { isMessage, toBinary, toJsonString } from "@bufbuild/protobuf";
import { type AssetRef, AssetRefSchema } from "../../gen/citygen/v1/asset_pb";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import { type CityClient, type CityMirror, readCity } from "../mirror";
import { parseLooseJson } from "./loose_json";
import { save, saveStream, upload } from "./transfer";

function assetsOf(value: unknown): AssetRef[] {
  if (typeof value !== "object" || value === null) return [];
  const inner = Object.values(value).flatMap(assetsOf);
  return isMessage(value, AssetRefSchema) ? [value, ...inner] : inner;
}

function fileNameOf({ path, sha256 }: AssetRef): string {
  return path.replace(/.*[\\/]/, "") || sha256;
}

/** In lower case, the file names that stand for more than one file. A page knows no folders. */
function sharedNames(city: City): Set<string> {
  const files = new Map<string, string>();
  const shared = new Set<string>();
  for (const asset of assetsOf(city)) {
    const [name, file] = [fileNameOf(asset).toLowerCase(), asset.sha256 || asset.path];
    if ((files.get(name) ?? file) !== file) shared.add(name);
    files.set(name, file);
  }
  return shared;
}

function clash(name: string, command: string): Error {
  return new Error(`several of the city's files are called ${name}; use \`citygen ${command}\``);
}

export function parseCity(name: string, bytes: Uint8Array): City {
  try {
    return parseLooseJson(CitySchema, bytes);
  } catch (error) {
    throw new Error(`${name} is not a city: ${(error as Error).message}`, { cause: error });
  }
}

/** `files` are one .json and the assets that it names, which are matched by file name. */
export async function uploadCity(
  client: CityClient,
  cityId: string,
  files: File[],
): Promise<string> {
  const documents = files.filter(({ name }) => /\.json$/i.test(name));
  if (documents.length !== 1)
    throw new Error("choose one .json file, with the files that it names");
  const city = parseCity(documents[0].name, new Uint8Array(await documents[0].arrayBuffer()));
  const shared = sharedNames(city);
  const unclear = files.find(({ name }) => shared.has(name.toLowerCase()));
  if (unclear) throw clash(unclear.name, "create");
  return createCity(client, cityId, city, (asset) =>
    files.find(({ name }) => name.toLowerCase() === fileNameOf(asset).toLowerCase()),
  );
}

/** An asset for which `find` has no file must be on the server already. Returns the city's id. */
export async function createCity(
  client: CityClient,
  cityId: string,
  city: City,
  find: (asset: AssetRef) => Blob | undefined,
): Promise<string> {
  for (const asset of assetsOf(city)) {
    const file = find(asset);
    if (file) asset.sha256 = await upload(client, cityId, file);
    else if (!asset.sha256)
      throw new Error(`the city needs ${fileNameOf(asset)}: choose that file too`);
  }
  // As an upload, a document of any size fits.
  const value = await upload(client, cityId, new Blob([toBinary(CitySchema, city).slice()]));
  const { info } = await client.createCity({ cityId, source: { case: "citySha256", value } });
  return info?.cityId ?? cityId;
}

export async function downloadCity(
  client: CityClient,
  { cityId, commit }: CityMirror,
): Promise<void> {
  if (!commit) throw new Error("the city has not arrived yet");
  // Of an endless city the server keeps only what differs, which a mirror cannot tell.
  const { city: document } = await readCity(client, { cityId, revision: commit.revision });
  const [shared] = sharedNames(document);
  if (shared) throw clash(shared, "get");
  save(`${cityId}.json`, [toJsonString(CitySchema, document, { prettySpaces: 2 }), "\n"]);
  const assets = new Map(assetsOf(document).map((asset) => [fileNameOf(asset), asset.sha256]));
  for (const [name, sha256] of assets) {
    await saveStream(name, client.downloadAsset({ cityId, sha256, revision: commit.revision }));
  }
}
