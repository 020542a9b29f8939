// Keeps a copy of a city's document up to date.

import { create, merge } from "@bufbuild/protobuf";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import type { CityChange } from "../../gen/citygen/v1/edit_pb";
import type { Window } from "../../gen/citygen/v1/viewport_pb";
import type { CityClient } from "./client";

/** All the pages of GetCity. */
export async function readCity(
  client: CityClient,
  request: { cityId: string; revision?: bigint; window?: Window },
): Promise<{ city: City; revision: bigint }> {
  const city = create(CitySchema);
  for (let pageToken = ""; ;) {
    const page = await client.getCity({ ...request, pageToken });
    if (page.city) mergePage(city, page.city);
    pageToken = page.nextPageToken;
    if (!pageToken) return { city, revision: page.revision };
  }
}

export function mergePage(city: City, page: City): void {
  merge(CitySchema, city, page);
}

/** The result shares with `city` every record that did not change. */
export function applyChange(city: City, change: CityChange): City {
  return {
    ...(change.settings?.after ?? city),
    nodes: changed(city.nodes, change.nodes),
    roads: changed(city.roads, change.roads),
    cells: changed(city.cells, change.cells),
    lastIds: change.lastIds ?? city.lastIds,
  };
}

function changed<T extends { id: bigint }>(
  records: T[],
  changes: { id: bigint; after?: T }[],
): T[] {
  if (changes.length === 0) return records;
  const byId = new Map(records.map((record) => [record.id, record]));
  for (const { id, after } of changes) {
    if (after) byId.set(id, after);
    else byId.delete(id);
  }
  return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}
