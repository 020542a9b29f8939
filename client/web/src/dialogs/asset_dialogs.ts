// Dialogs for the settings that name files. Their fields make sense only together, so they are
// applied as one edit, and not as they change.

import { fromJson, type JsonObject } from "@bufbuild/protobuf";
import type { Edit } from "../editor/edit_queue";
import type { Editor } from "../editor/editor";
import { uploadModels } from "../editor/model_files";
import { FacadeTileSchema } from "../../gen/citygen/v1/city_pb";
import { ModelSchema } from "../../gen/citygen/v1/model_pb";
import { TerrainSchema } from "../../gen/citygen/v1/terrain_pb";
import { ParamForm } from "../params/param_form";
import { valuesOf } from "../params/values";
import { openDialog } from "../ui/dialog";
import { h, iconButton, labelled } from "../ui/dom";
import { notify, reasonOf } from "../ui/notices";

export function terrainDialog({ mirror, edits, formContext }: Editor): void {
  const form = new ParamForm(TerrainSchema, formContext).show(
    valuesOf(TerrainSchema, mirror.document.terrain),
  );
  openDialog(
    "Terrain",
    [h("p.aside", {}, "With the default source, the land is flat."), form.element],
    {
      label: "Apply",
      async run() {
        const value = {
          terrain: fromJson(TerrainSchema, form.values),
          updateMask: { paths: ["*"] },
        };
        await edits.apply([{ case: "setTerrain", value }]);
      },
    },
  );
}

/** A list of the city's own things, each known by its name. */
interface Library {
  title: string;
  help: string;
  names: string[];
  form: ParamForm;
  /** What goes above the form. */
  lead?: HTMLElement;
  add(values: JsonObject): Edit[] | Promise<Edit[]>;
  remove(name: string): Edit;
  /** What to do with one that has been added. */
  advice: string;
}

function libraryDialog({ edits }: Editor, library: Library): void {
  const { title, help, names, lead, form } = library;
  const problem = h("p.problem", { role: "alert" });
  const chips = names.map((name) => {
    const remove = (): void =>
      void edits.apply([library.remove(name)]).then(
        () => chip.remove(),
        (error: unknown) => (problem.textContent = reasonOf(error)),
      );
    const chip: HTMLElement = h(
      "span.chip",
      {},
      name,
      iconButton("close", `Delete ${name}`, remove),
    );
    return chip;
  });
  form.element.classList.add("uninherited");
  openDialog(
    title,
    [h("div.chips", {}, ...chips), problem, h("p.aside", {}, help), lead, form.element],
    {
      label: "Add",
      async run() {
        await edits.apply(await library.add(form.values));
        notify(library.advice);
      },
    },
  );
}

export function tilesDialog(editor: Editor): void {
  const usual = { width: 12, height: 12, bays: 4, storeys: 4 };
  libraryDialog(editor, {
    title: "Facade tiles",
    help: "A tile is a PNG picture of a wall that repeats both ways. Normals and relief are optional.",
    names: editor.mirror.document.facadeTiles.map(({ name }) => name),
    form: new ParamForm(FacadeTileSchema, editor.formContext).show(usual),
    add: (values) => [
      { case: "setFacadeTile", value: { tile: fromJson(FacadeTileSchema, values) } },
    ],
    remove: (name) => ({ case: "deleteFacadeTile", value: { name } }),
    advice: "To use the tile, select a cell and add it under Buildings, Facades.",
  });
}

export function modelsDialog(editor: Editor): void {
  const { session, mirror, formContext } = editor;
  const files = h("input", { type: "file", multiple: true, required: true });
  const form = new ParamForm(ModelSchema, formContext, { except: ["file"] });
  form.element.querySelector("input")?.setAttribute("placeholder", "As its file is named");
  libraryDialog(editor, {
    title: "Models",
    help: "Choose OBJ, glTF or GLB files, together with the materials, buffers and pictures that they name.",
    names: mirror.document.models.map(({ name }) => name),
    lead: labelled("Files", files),
    form: form.show({ role: "MODEL_ROLE_BUILDING" }),
    async add(values) {
      const [chosen, template] = [[...(files.files ?? [])], fromJson(ModelSchema, values)];
      const models = await uploadModels(session.client, mirror.cityId, chosen, template);
      return models.map((model) => ({ case: "setModel", value: { model } }));
    },
    remove: (name) => ({ case: "deleteModel", value: { name } }),
    advice: "To use a building, select a cell and add it under Buildings, Models.",
  });
}
