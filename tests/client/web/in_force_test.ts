// The declarations are true: a parameter that is in force changes the city, and one that is not
// does not. Every parameter is tried with every preset, against the real server.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { type DescMessage, fromJson, type JsonObject, type JsonValue } from "@bufbuild/protobuf";
import { Encoding } from "../../../client/web/gen/citygen/v1/chunk_pb";
import { CitySchema } from "../../../client/web/gen/citygen/v1/city_pb";
import { CellParamsSchema, RoadParamsSchema } from "../../../client/web/gen/citygen/v1/params_pb";
import { HillsSchema } from "../../../client/web/gen/citygen/v1/terrain_pb";
import { specOf } from "../../../client/web/src/params/control";
import {
  type Facts,
  fieldsAlong,
  inactivityOf,
  parametersOf,
} from "../../../client/web/src/params/in_force";
import { overlay, same, valueAt, valuesOf, withValue } from "../../../client/web/src/params/values";
import { Server } from "../../../client/web/tools/server";
import { stored, tent } from "./town";

const server = await new Server().start();
const { client } = server;
const builtIn = await client.listPresets({});
const CELL = valuesOf(CellParamsSchema, builtIn.cellDefaults);
const ROAD = valuesOf(RoadParamsSchema, builtIn.roadDefaults);
const MODELS = await Promise.all(
  [6, 12].map(async (height) => ({
    name: `tent${height}`,
    file: await stored(client, "tent.obj", tent(height)),
  })),
);
const DISTRICT = {
  seed: 3,
  terrain: { hills: { height: 30, wavelength: 700 } },
  nodes: [0, 420, 420, 0].map((x, i) => ({ id: i + 1, x, y: i < 2 ? 0 : 420 })),
  roads: [1, 2, 3, 4].map((id) => ({ node_a: id, node_b: (id % 4) + 1 })),
  models: MODELS,
};
const LISTS: Record<string, JsonValue> = {
  cross_section: [{ width: 0.3, height: 0.2 }],
  height_table: [{ height: 30, weight: 1 }],
  facades: ["concrete"],
  models: [{ name: "tent12" }],
};

let made = 0;
/** The parameters that have been seen to change a city. */
const acted = new Set<string>();
after(() => server.kill());

async function geometry(document: JsonObject): Promise<string> {
  const cityId = `city${made++}`;
  await client.createCity({
    cityId,
    source: { case: "city", value: fromJson(CitySchema, document) },
  });
  const hashes: string[] = [];
  const stop = new AbortController();
  for await (const { chunks, commit } of client.watchCity(
    { cityId, encoding: Encoding.COMPACT },
    stop,
  )) {
    hashes.push(...chunks.map(({ info }) => `${info?.hash}`));
    if (commit) break;
  }
  stop.abort();
  await client.deleteCity({ cityId });
  return hashes.sort().join();
}

function valuesToTry(schema: DescMessage, path: string): JsonValue[] {
  const [field] = fieldsAlong(schema, path).slice(-1);
  if (field.fieldKind === "list") return [LISTS[field.name]];
  // The table distribution would need a table too.
  if (field.enum)
    return field.enum.values.slice(1).flatMap(({ name }) => (name.endsWith("TABLE") ? [] : name));
  const { min = 0, max = 0 } = specOf(field);
  return [max, min, Math.round((min + max) / 2), Math.round(min + (max - min) / 1000)];
}

function scopeOf(schema: DescMessage, path: string): string {
  return specOf(fieldsAlong(schema, path).slice(-1)[0]).scope;
}

async function check(
  city: JsonObject,
  level: "cell_defaults" | "road_defaults",
  own: JsonObject,
  below: JsonObject & Facts,
): Promise<void> {
  const schema = level === "cell_defaults" ? CellParamsSchema : RoadParamsSchema;
  const values = overlay(below, own);
  const before = await geometry({ ...city, [level]: own });
  const faults: string[] = [];
  for (const path of parametersOf(schema).filter((each) => !each.endsWith("preset"))) {
    const inactive = inactivityOf(schema, path)(values);
    const others = valuesToTry(schema, path).filter(
      (value) => !same(value, valueAt(values, path.split("."))),
    );
    let changes = false;
    for (const value of inactive ? others.slice(0, 1) : others)
      changes ||=
        (await geometry({ ...city, [level]: withValue(own, path.split("."), value) })) !== before;
    if (changes) acted.add(path);
    if (changes && inactive) faults.push(`${path} is in force`);
    if (!changes && !inactive && !scopeOf(schema, path)) faults.push(`${path} does nothing`);
  }
  assert.deepEqual(faults, []);
}

for (const { name, params } of builtIn.presets) {
  const below = overlay(CELL, valuesOf(CellParamsSchema, params));
  test(`a cell of the preset ${name}`, () =>
    check(DISTRICT, "cell_defaults", { preset: name }, below));
}

test("one that acts only in some places does so with some preset", () => {
  const scoped = parametersOf(CellParamsSchema).filter((path) => scopeOf(CellParamsSchema, path));
  assert.deepEqual(
    scoped.filter((path) => !acted.has(path)),
    [],
  );
});

test("a cell of models", () =>
  check(DISTRICT, "cell_defaults", { buildings: { models: [{ name: "tent6" }] } }, CELL));

test("roads on hills, on flat land and on a fixed course", async () => {
  const road = { ...DISTRICT, roads: DISTRICT.roads.slice(0, 1) };
  await check(road, "road_defaults", {}, ROAD);
  await check({ ...road, terrain: {} }, "road_defaults", {}, { ...ROAD, flat_land: true });
  const fixed = [{ ...road.roads[0], course: { points: [{ x: 200, y: 60 }] } }];
  await check({ ...road, roads: fixed }, "road_defaults", {}, { ...ROAD, fixed_course: true });
});

test("hills that are left to their defaults are as those declare", async () => {
  const hills = Object.fromEntries(
    HillsSchema.fields.map((field) => [field.name, specOf(field).defaultValue ?? 0]),
  );
  const [implied, given] = [{}, hills].map((each) =>
    geometry({ ...DISTRICT, terrain: { hills: each } }),
  );
  assert.equal(await implied, await given);
});
