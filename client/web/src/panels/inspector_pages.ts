// The inspector's pages. With several things selected, a page shows the first and changes them all.

import { create, fromJson, type JsonObject } from "@bufbuild/protobuf";
import { terrainDialog, tilesDialog } from "../dialogs/asset_dialogs";
import type { Edit } from "../editor/edit_queue";
import type { Editor } from "../editor/editor";
import { CitySchema, NodeSchema } from "../../gen/citygen/v1/city_pb";
import {
  type CellParams,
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

/** The values of the preset that `params` names, if it names one. */
function presetOf({ session }: Editor, params?: CellParams): JsonObject {
  return valuesOf(
    CellParamsSchema,
    session.presets.presets.find(({ name }) => name === params?.preset)?.params,
  );
}

function belowCellDefaults(editor: Editor): JsonObject {
  const builtIn = valuesOf(CellParamsSchema, editor.session.presets.cellDefaults);
  return overlay(builtIn, presetOf(editor, editor.mirror.document.cellDefaults));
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
      const node = editor.mirror.document.nodes.find(({ id }) => id === ids()[0]);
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
      const { roads, roadDefaults } = editor.mirror.document;
      const road = roads.find(({ id }) => id === ids()[0]);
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
      const { cells, cellDefaults } = editor.mirror.document;
      const params = cells.find(({ id }) => id === ids()[0])?.params;
      const below = overlay(
        belowCellDefaults(editor),
        valuesOf(CellParamsSchema, cellDefaults),
        presetOf(editor, params),
      );
      form.show(valuesOf(CellParamsSchema, params), below);
      return titleOf("Cell", ids());
    },
  };
}

export function cityPage(editor: Editor): Page {
  const { formContext, mirror, session } = editor;
  const settings = new ParamForm(CitySchema, formContext, {
    only: ["seed", "terrain.hills", "terrain.water.level"],
    open: ["terrain", "terrain.water"],
    onChange({ path, values, gesture }) {
      const { seed, terrain } = fromJson(CitySchema, values);
      const updateMask = { paths: [path.slice("terrain.".length)] };
      const edit: Edit =
        path === "seed"
          ? { case: "setSeed", value: { seed } }
          : { case: "setTerrain", value: { terrain, updateMask } };
      send(editor, [edit], gesture);
    },
  });
  const roads = new ParamForm(RoadParamsSchema, formContext, {
    onChange: (change) =>
      send(editor, [{ case: "setRoadDefaults", value: roadChange(change) }], change.gesture),
  });
  const cells = new ParamForm(CellParamsSchema, formContext, {
    onChange: (change) =>
      send(editor, [{ case: "setCellDefaults", value: cellChange(change) }], change.gesture),
  });
  const section = (title: string, ...children: HTMLElement[]): HTMLElement =>
    h("details", { open: true }, h("summary", {}, title), ...children);
  const element = h(
    "div",
    {},
    settings.element,
    h(
      "div.actions",
      {},
      button("Terrain files…", () => terrainDialog(editor)),
      button("Facade tiles…", () => tilesDialog(editor)),
    ),
    section("Road defaults", roads.element),
    section(
      "Cell defaults",
      h("p.aside", {}, "For cells with no preset of their own."),
      cells.element,
    ),
  );
  return {
    element,
    refresh() {
      const { seed, terrain, roadDefaults, cellDefaults } = mirror.document;
      settings.show(valuesOf(CitySchema, create(CitySchema, { seed, terrain })), { seed: 0 });
      roads.show(
        valuesOf(RoadParamsSchema, roadDefaults),
        valuesOf(RoadParamsSchema, session.presets.roadDefaults),
      );
      cells.show(valuesOf(CellParamsSchema, cellDefaults), belowCellDefaults(editor));
      return "City";
    },
  };
}
