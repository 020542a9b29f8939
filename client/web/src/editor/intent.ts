// A city as edits that are on their way will leave it, as far as that can be told without the
// server. What they add has no ids yet, and is left out.

import { create, type DescMessage, fromJson, type MessageShape } from "@bufbuild/protobuf";
import type { FieldMask } from "@bufbuild/protobuf/wkt";
import type { City } from "../../gen/citygen/v1/city_pb";
import { type Edit as EditMessage, EditSchema } from "../../gen/citygen/v1/edit_pb";
import { TextMapSchema } from "../../gen/citygen/v1/model_pb";
import { CellParamsSchema, RoadParamsSchema } from "../../gen/citygen/v1/params_pb";
import { TerrainSchema } from "../../gen/citygen/v1/terrain_pb";
import { valueAt, valuesOf, withValue } from "../params/values";
import type { Edit } from "./edit_steps";

export function withEdits(city: City, edits: Edit[]): City {
  return edits.reduce(
    (sofar, kind) => ({ ...sofar, ...changesOf(sofar, create(EditSchema, { kind })) }),
    city,
  );
}

function changesOf(city: City, { kind }: EditMessage): Partial<City> {
  const { nodes, roads, cells } = city;
  switch (kind.case) {
    case "moveNode":
      return { nodes: amend(nodes, kind.value.id, () => ({ x: kind.value.x, y: kind.value.y })) };
    case "labelNode":
      return { nodes: amend(nodes, kind.value.id, () => ({ label: kind.value.label })) };
    case "deleteNode":
      return {
        nodes: nodes.filter(({ id }) => id !== kind.value.id),
        roads: roads.filter(({ nodeA, nodeB }) => ![nodeA, nodeB].includes(kind.value.id)),
      };
    case "deleteRoad":
      return { roads: roads.filter(({ id }) => id !== kind.value.id) };
    case "setRoadCourse":
      return { roads: amend(roads, kind.value.id, () => ({ course: kind.value.course })) };
    case "setRoadParams": {
      const { id, params, updateMask } = kind.value;
      return {
        roads: amend(roads, id, (old) => ({
          params: masked(RoadParamsSchema, old.params, params, updateMask),
        })),
      };
    }
    case "setCellParams": {
      const { id, params, updateMask } = kind.value;
      return {
        cells: amend(cells, id, (old) => ({
          params: masked(CellParamsSchema, old.params, params, updateMask),
        })),
      };
    }
    case "setRoadDefaults":
      return {
        roadDefaults: masked(
          RoadParamsSchema,
          city.roadDefaults,
          kind.value.params,
          kind.value.updateMask,
        ),
      };
    case "setCellDefaults":
      return {
        cellDefaults: masked(
          CellParamsSchema,
          city.cellDefaults,
          kind.value.params,
          kind.value.updateMask,
        ),
      };
    case "setTerrain":
      return {
        terrain: masked(TerrainSchema, city.terrain, kind.value.terrain, kind.value.updateMask),
      };
    case "setTextMap":
      return {
        textMap: masked(TextMapSchema, city.textMap, kind.value.textMap, kind.value.updateMask),
      };
    case "setSeed":
      return { seed: kind.value.seed };
    default:
      return {};
  }
}

function amend<T extends { id: bigint }>(
  records: T[],
  id: bigint,
  change: (old: T) => Partial<T>,
): T[] {
  return records.map((old) => (old.id === id ? { ...old, ...change(old) } : old));
}

function masked<Desc extends DescMessage>(
  schema: Desc,
  old?: MessageShape<Desc>,
  given?: MessageShape<Desc>,
  mask?: FieldMask,
): MessageShape<Desc> {
  const from = valuesOf(schema, given);
  let values = valuesOf(schema, old);
  for (const path of mask?.paths.map((each) => each.split(".")) ?? []) {
    const value = valueAt(from, path);
    // To set one member of a oneof is to clear the others.
    const rivals =
      value === undefined ? [] : schema.fields.find(({ name }) => name === path[0])?.oneof?.fields;
    for (const { name } of rivals ?? [])
      if (name !== path[0]) values = withValue(values, [name], undefined);
    values = withValue(values, path, value);
  }
  return fromJson(schema, values);
}
