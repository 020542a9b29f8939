// The layers of values that roads and cells have, as the server resolves them.

import type { JsonObject } from "@bufbuild/protobuf";
import type { Cell, City, Road } from "../../gen/citygen/v1/city_pb";
import type { ListPresetsResponse } from "../../gen/citygen/v1/city_service_pb";
import { CellParamsSchema, RoadParamsSchema } from "../../gen/citygen/v1/params_pb";
import type { Facts } from "../params/in_force";
import type { Layers } from "../params/subjects";
import { overlay, valuesOf, withValue } from "../params/values";

export class Inheritance {
  private readonly facts: Facts;

  constructor(
    private readonly presets: ListPresetsResponse,
    private readonly city: City,
  ) {
    const { textMap, terrain } = city;
    this.facts = { text_map: !!textMap, flat_land: !terrain?.source.case && !terrain?.water };
  }

  ofRoad(road?: Road): Layers {
    const { inherited = {}, own, facts } = this.ofRoadDefaults(road);
    return {
      inherited: overlay(inherited, own),
      own: valuesOf(RoadParamsSchema, road?.params),
      facts,
    };
  }

  /** As they reach one road. */
  ofRoadDefaults(road?: Road): Layers {
    return {
      inherited: valuesOf(RoadParamsSchema, this.presets.roadDefaults),
      own: valuesOf(RoadParamsSchema, this.city.roadDefaults),
      above: overlay(valuesOf(RoadParamsSchema, road?.params)),
      facts: { ...this.facts, fixed_course: isFixed(road) },
    };
  }

  ofCell(cell?: Cell): Layers {
    const { params } = cell ?? {};
    const defaults = valuesOf(CellParamsSchema, this.city.cellDefaults);
    return {
      inherited: overlay(this.belowDefaults(cell), defaults, this.preset(params?.preset)),
      own: valuesOf(CellParamsSchema, params),
      facts: this.facts,
    };
  }

  /** As they reach one cell. */
  ofCellDefaults(cell?: Cell): Layers {
    const { params } = cell ?? {};
    return {
      // The defaults have a preset only if they name one.
      inherited: withValue(this.belowDefaults(cell), ["preset"], undefined),
      own: valuesOf(CellParamsSchema, this.city.cellDefaults),
      above: overlay(this.preset(params?.preset), valuesOf(CellParamsSchema, params)),
      facts: this.facts,
    };
  }

  private belowDefaults(cell?: Cell): JsonObject {
    const { preset, basePreset } = this.city.cellDefaults ?? {};
    const builtIn = valuesOf(CellParamsSchema, this.presets.cellDefaults);
    return overlay(builtIn, this.preset(preset ?? cell?.params?.basePreset ?? basePreset));
  }

  private preset(name?: string): JsonObject {
    const params = this.presets.presets.find((preset) => preset.name === name)?.params;
    if (!params) return {};
    return overlay({ buildings: { height_table: [] } }, valuesOf(CellParamsSchema, params));
  }
}

function isFixed(road?: Road): boolean {
  return !!road?.course && !road.course.held;
}

const likenesses = new WeakMap<Road | Cell, string>();

/** The layers of each record, with those that are alike counted as one. With none, of a plain one. */
export function layersOfAll<T extends Road | Cell>(
  records: T[],
  layersOf: (record?: T) => Layers,
): Layers[] {
  const kinds = new Map<string, Layers & { count: number }>();
  for (const record of records) {
    const likeness =
      likenesses.get(record) ??
      JSON.stringify([record.params, "nodeA" in record && isFixed(record)]);
    likenesses.set(record, likeness);
    const kind = kinds.get(likeness) ?? { ...layersOf(record), count: 0 };
    kind.count++;
    kinds.set(likeness, kind);
  }
  return kinds.size > 0 ? [...kinds.values()] : [layersOf()];
}
