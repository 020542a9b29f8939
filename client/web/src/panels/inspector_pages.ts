// The inspector's pages. With several things selected, a page shows the first and changes them all.

import { create, fromJson, type JsonObject } from "@bufbuild/protobuf";
import { terrainDialog, tilesDialog } from "../dialogs/asset_dialogs";
import type { Edit } from "../editor/edit_queue";
import type { Editor } from "../editor/editor";
import { CitySchema, NodeSchema } from "../../gen/citygen/v1/city_pb";
import {
  BuildingParamsSchema,
  CellParamsSchema,
  RoadParamsSchema,
} from "../../gen/citygen/v1/params_pb";
import { type FormChange, ParamForm } from "../params/param_form";
import { overlay, valuesOf } from "../params/values";
import { button, h } from "../ui/dom";
import { formatCount } from "../ui/format";
import { notifyError } from "../ui/notices";

export interface Page {
  element: HTMLElement;
  /** Returns the page's title. */
  refresh(): string;
}

/** The cell parameters that a text map has no use for. */
const MOOT_IN_A_MAP = [
  "streets",
  "blocks.kerb_radius",
  "lots",
  "buildings.packing.share",
  ...BuildingParamsSchema.fields
    .filter(({ name }) => name !== "models" && name !== "packing")
    .map(({ name }) => `buildings.${name}`),
];

function send(editor: Editor, edits: Edit[], gesture?: string): void {
  editor.edits.apply(edits, gesture).catch(notifyError);
}

function titleOf(noun: string, ids: bigint[]): string {
  return ids.length === 1
    ? `${noun} ${ids[0]}`
    : `${formatCount(ids.length)} ${noun.toLowerCase()}s`;
}

function deleteButton(editor: Editor): HTMLElement {
  return h(
    "div.actions",
    {},
    button("Delete", () => editor.delete(editor.selection.items), "danger"),
  );
}

function roadChange({ path, values }: FormChange) {
  return { params: fromJson(RoadParamsSchema, values), updateMask: { paths: [path] } };
}

/** Choosing a preset also drops the values that would hide it. */
function cellChange({ path, values }: FormChange) {
  if (path !== "preset" || !values.preset) {
    return { params: fromJson(CellParamsSchema, values), updateMask: { paths: [path] } };
  }
  const sections = CellParamsSchema.fields.filter((field) => field.message).map(({ name }) => name);
  return {
    params: fromJson(CellParamsSchema, { preset: values.preset }),
    updateMask: { paths: [path, ...sections] },
  };
}

/** The values of a preset, if one is named. */
function presetOf({ session }: Editor, preset?: string): JsonObject {
  return valuesOf(
    CellParamsSchema,
    session.presets.presets.find(({ name }) => name === preset)?.params,
  );
}

function belowCellDefaults(editor: Editor, basePreset?: string): JsonObject {
  const { cellDefaults } = editor.mirror.document;
  const builtIn = valuesOf(CellParamsSchema, editor.session.presets.cellDefaults);
  return overlay(
    builtIn,
    presetOf(editor, cellDefaults?.preset ?? basePreset ?? cellDefaults?.basePreset),
  );
}

export function nodePage(editor: Editor): Page {
  const ids = (): bigint[] => editor.selection.ids("nodes");
  const form = new ParamForm(NodeSchema, editor.formContext, {
    only: ["x", "y", "label"],
    onChange({ path, values }) {
      const { id, x, y, label } = fromJson(NodeSchema, values);
      const labels = ids().map((each): Edit => ({ case: "labelNode", value: { id: each, label } }));
      send(editor, path === "label" ? labels : [{ case: "moveNode", value: { id, x, y } }]);
    },
  });
  form.element.classList.add("uninherited");
  return {
    element: h("div", {}, form.element, deleteButton(editor)),
    refresh() {
      const node = editor.excerpt.records.nodes.find(({ id }) => id === ids()[0]);
      form.show(valuesOf(NodeSchema, node), { x: 0, y: 0 });
      return titleOf("Node", ids());
    },
  };
}

export function roadPage(editor: Editor): Page {
  const ids = (): bigint[] => editor.selection.ids("roads");
  const form = new ParamForm(RoadParamsSchema, editor.formContext, {
    onChange(change) {
      const edits = ids().map((id): Edit => ({
        case: "setRoadParams",
        value: { id, ...roadChange(change) },
      }));
      send(editor, edits, change.gesture);
    },
  });
  const free = button("Free its course", () =>
    send(
      editor,
      ids().map((id) => ({ case: "setRoadCourse", value: { id } })),
    ),
  );
  const fixed = h("div.actions", {}, h("p.aside", {}, "This road follows a fixed course."), free);
  return {
    element: h("div", {}, form.element, fixed, deleteButton(editor)),
    refresh() {
      const { roadDefaults } = editor.mirror.document;
      const road = editor.excerpt.records.roads.find(({ id }) => id === ids()[0]);
      const below = [editor.session.presets.roadDefaults, roadDefaults].map((p) =>
        valuesOf(RoadParamsSchema, p),
      );
      form.show(valuesOf(RoadParamsSchema, road?.params), overlay(...below));
      fixed.hidden = !road?.course;
      return titleOf("Road", ids());
    },
  };
}

export function cellPage(editor: Editor): Page {
  const ids = (): bigint[] => editor.selection.ids("cells");
  const form = new ParamForm(CellParamsSchema, editor.formContext, {
    open: ["streets", "buildings"],
    except: ["base_preset"],
    onChange(change) {
      const edits = ids().map((id): Edit => ({
        case: "setCellParams",
        value: { id, ...cellChange(change) },
      }));
      send(editor, edits, change.gesture);
    },
  });
  return {
    element: form.element,
    refresh() {
      const { cellDefaults } = editor.mirror.document;
      const params = editor.excerpt.records.cells.find(({ id }) => id === ids()[0])?.params;
      const below = overlay(
        belowCellDefaults(editor, params?.basePreset),
        valuesOf(CellParamsSchema, cellDefaults),
        presetOf(editor, params?.preset),
      );
      form.show(valuesOf(CellParamsSchema, params), below);
      return titleOf("Cell", ids());
    },
  };
}

export function cityPage(editor: Editor): Page {
  const { formContext, mirror, session } = editor;
  const settings = new ParamForm(CitySchema, formContext, {
    only: ["seed", "terrain.hills", "terrain.water.level", "text_map"],
    open: ["terrain", "terrain.water", "text_map"],
    moot() {
      const { terrain, textMap } = mirror.document;
      if (textMap) return ["terrain"];
      // A pull at one of its sliders would throw the height map away.
      return (terrain?.source.case ?? "hills") === "hills"
        ? ["text_map"]
        : ["text_map", "terrain.hills"];
    },
    onChange({ path, values, gesture }) {
      const { seed, terrain, textMap } = fromJson(CitySchema, values);
      const updateMask = { paths: [path.slice(path.indexOf(".") + 1)] };
      const edit: Edit =
        path === "seed"
          ? { case: "setSeed", value: { seed } }
          : path.startsWith("text_map")
            ? { case: "setTextMap", value: { textMap, updateMask } }
            : { case: "setTerrain", value: { terrain, updateMask } };
      send(editor, [edit], gesture);
    },
  });
  const roads = new ParamForm(RoadParamsSchema, formContext, {
    onChange: (change) =>
      send(editor, [{ case: "setRoadDefaults", value: roadChange(change) }], change.gesture),
  });
  const cells = new ParamForm(CellParamsSchema, formContext, {
    except: ["base_preset"],
    moot: () => (mirror.document.textMap ? MOOT_IN_A_MAP : []),
    onChange: (change) =>
      send(editor, [{ case: "setCellDefaults", value: cellChange(change) }], change.gesture),
  });
  const section = (title: string, ...children: HTMLElement[]): HTMLElement =>
    h("details", { open: true }, h("summary", {}, title), ...children);
  const terrainButton = button("Terrain files…", () => terrainDialog(editor));
  const tilesButton = button("Facade tiles…", () => tilesDialog(editor));
  const roadDefaultsSection = section("Road defaults", roads.element);
  const element = h(
    "div",
    {},
    settings.element,
    h("div.actions", {}, terrainButton, tilesButton),
    roadDefaultsSection,
    section(
      "Cell defaults",
      h("p.aside", {}, "For cells with no preset of their own."),
      cells.element,
    ),
  );
  return {
    element,
    refresh() {
      const { seed, terrain, textMap, roadDefaults, cellDefaults } = mirror.document;
      terrainButton.hidden = tilesButton.hidden = roadDefaultsSection.hidden = !!textMap;
      settings.show(valuesOf(CitySchema, create(CitySchema, { seed, terrain, textMap })), {
        seed: 0,
      });
      roads.show(
        valuesOf(RoadParamsSchema, roadDefaults),
        valuesOf(RoadParamsSchema, session.presets.roadDefaults),
      );
      cells.show(valuesOf(CellParamsSchema, cellDefaults), belowCellDefaults(editor));
      return "City";
    },
  };
}
