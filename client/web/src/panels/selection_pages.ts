// The pages of what is selected. With several things selected, a change is to them all.

import { NodeSchema } from "../../gen/citygen/v1/city_pb";
import { CellParamsSchema, RoadParamsSchema } from "../../gen/citygen/v1/params_pb";
import type { Edit } from "../editor/edit_steps";
import type { Editor } from "../editor/editor";
import type { Kind } from "../editor/selection";
import type { Records } from "../mirror";
import { ParamForm } from "../params/param_form";
import { button, h } from "../ui/dom";
import { formatCounted } from "../ui/format";
import { Inheritance, layersOfAll } from "./inheritance";
import { type Page, paramsEdit, sending } from "./page";

function selected<K extends Kind>({ intended, selection }: Editor, kind: K): Records[K] {
  const ids = new Set(selection.ids(kind));
  return intended[kind].filter(({ id }) => ids.has(id)) as Records[K];
}

function inheritance({ session, intended }: Editor): Inheritance {
  return new Inheritance(session.presets, intended);
}

function titleOf(noun: string, ids: bigint[]): string {
  return ids.length === 1 ? `${noun} ${ids[0]}` : formatCounted(ids.length, noun.toLowerCase());
}

function deleteButton(editor: Editor): HTMLElement {
  return h(
    "div.actions",
    {},
    button("Delete", () => editor.delete(editor.selection.items), "danger"),
  );
}

export function nodePage(editor: Editor): Page {
  const form = new ParamForm(NodeSchema, editor.formContext, {
    only: ["x", "y", "label"],
    live: sending(editor, ({ path, value }) =>
      selected(editor, "nodes").flatMap(({ id, x, y }): Edit | [] => {
        if (path === "label") return { case: "labelNode", value: { id, label: value as string } };
        // A node has no place to inherit.
        return value === undefined ? [] : { case: "moveNode", value: { id, x, y, [path]: value } };
      }),
    ),
  });
  form.element.classList.add("uninherited");
  return {
    element: h("div", {}, form.element, deleteButton(editor)),
    refresh() {
      const layers = selected(editor, "nodes").map(({ x, y, label }) => ({ own: { x, y, label } }));
      form.showLayers(layers.length > 0 ? layers : [{ own: {} }]);
      return titleOf("Node", editor.selection.ids("nodes"));
    },
  };
}

export function roadPage(editor: Editor): Page {
  const form = new ParamForm(RoadParamsSchema, editor.formContext, {
    except: ["empty_lists"],
    live: sending(editor, (change) =>
      selected(editor, "roads").map((road) => ({
        case: "setRoadParams",
        value: {
          id: road.id,
          ...paramsEdit(RoadParamsSchema, inheritance(editor).ofRoad(road), change),
        },
      })),
    ),
  });
  const free = button("Free its course", () =>
    editor.send(
      editor.selection.ids("roads").map((id) => ({ case: "setRoadCourse", value: { id } })),
    ),
  );
  const fixed = h("div.actions", {}, h("p.aside", {}, "This road follows a fixed course."), free);
  return {
    element: h("div", {}, form.element, fixed, deleteButton(editor)),
    refresh() {
      const [roads, levels] = [selected(editor, "roads"), inheritance(editor)];
      form.showLayers(layersOfAll(roads, (road) => levels.ofRoad(road)));
      fixed.hidden = !roads.some(({ course }) => course);
      return titleOf("Road", editor.selection.ids("roads"));
    },
  };
}

export function cellPage(editor: Editor): Page {
  const form = new ParamForm(CellParamsSchema, editor.formContext, {
    open: ["streets", "buildings"],
    except: ["base_preset", "empty_lists"],
    live: sending(editor, (change) =>
      selected(editor, "cells").map((cell) => ({
        case: "setCellParams",
        value: {
          id: cell.id,
          ...paramsEdit(CellParamsSchema, inheritance(editor).ofCell(cell), change),
        },
      })),
    ),
  });
  return {
    element: form.element,
    refresh() {
      const levels = inheritance(editor);
      form.showLayers(layersOfAll(selected(editor, "cells"), (cell) => levels.ofCell(cell)));
      return titleOf("Cell", editor.selection.ids("cells"));
    },
  };
}
