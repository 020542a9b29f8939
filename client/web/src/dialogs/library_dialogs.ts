// Dialogs for the city's own facade tiles and models.

import { fromJson, type JsonObject } from "@bufbuild/protobuf";
import { FacadeTileSchema } from "../../gen/citygen/v1/city_pb";
import { ModelSchema } from "../../gen/citygen/v1/model_pb";
import { stemOf } from "../ui/chosen_files";
import type { Edit } from "../editor/edit_steps";
import type { Editor } from "../editor/editor";
import { libraryName } from "../editor/library_names";
import { uploadModels } from "../editor/model_files";
import { ParamForm } from "../params/param_form";
import { openDialog } from "../ui/dialog";
import { h, iconButton, labelled } from "../ui/dom";
import { fileChooser } from "../ui/file_chooser";
import { notify } from "../ui/notices";
import { inEditorTerms } from "../ui/refusals";
import { applyUnless } from "./dialog_edits";

const MOST_NAMES_SAID = 6;

/** A list of the city's own things, each known by its name. */
interface Library {
  title: string;
  help: string;
  names(): string[];
  form: ParamForm;
  /** What goes above the form. */
  lead?: HTMLElement;
  /** The edit for each new thing, by its name, which is not one of `taken`. */
  add(
    values: JsonObject,
    taken: string[],
    signal: AbortSignal,
  ): Promise<[string, Edit][]> | [string, Edit][];
  remove(name: string): Edit;
  /** What to do with one that has been added. */
  advice: string;
}

function libraryDialog(editor: Editor, library: Library): void {
  const { title, help, lead, form } = library;
  const chips = library.names().map((name) => {
    const remove = (): void =>
      void editor.edits.apply([library.remove(name)]).then(
        () => chip.remove(),
        (error: unknown) => editor.complain(error),
      );
    const chip: HTMLElement = h(
      "span.chip",
      {},
      name,
      iconButton("close", `Delete ${name}`, remove),
    );
    return chip;
  });
  const replace = h("input", {
    type: "checkbox",
    title: "Takes the place of one that has the same name. Otherwise the new one is numbered.",
  });
  form.element.classList.add("uninherited");
  form.element.querySelector("input")?.setAttribute("placeholder", "As its file is named");
  if (chips.length > 0)
    form.element.querySelector('[data-path="name"]')?.after(labelled("Replace", replace));
  openDialog(title, [h("div.chips", {}, ...chips), h("p.aside", {}, help), lead, form.element], {
    label: "Add",
    form,
    async run(cancelled) {
      const added = await library.add(
        form.values,
        replace.checked ? [] : library.names(),
        cancelled,
      );
      const results = await applyUnless(
        cancelled,
        editor,
        added.map(([, edit]) => edit),
      );
      const names = added.map(([name]) => name);
      const said = names.length > MOST_NAMES_SAID ? `${names.length} of them` : names.join(", ");
      notify(`Added ${said}. ${library.advice}`, "advice");
      const notes = results.flatMap(({ notes }) => notes);
      if (notes.length > 0) notify(inEditorTerms(notes.join(" ")), "report");
    },
  });
}

export function tilesDialog(editor: Editor): void {
  const { mirror, formContext } = editor;
  const names = (): string[] => mirror.document.facadeTiles.map(({ name }) => name);
  libraryDialog(editor, {
    title: "Facade tiles",
    help: "A tile is a picture of a wall that repeats both ways. Normals and relief are optional.",
    names,
    form: new ParamForm(FacadeTileSchema, formContext).show({
      width: 12,
      height: 12,
      bays: 4,
      storeys: 4,
    }),
    add(values, taken) {
      const tile = fromJson(FacadeTileSchema, values);
      if (!tile.colour) throw new Error("choose a picture for the colour");
      const builtIn = ["blank", ...mirror.facades.filter((name) => !names().includes(name))];
      tile.name = libraryName(tile.name || stemOf(tile.colour.path), [...builtIn, ...taken]);
      return [[tile.name, { case: "setFacadeTile", value: { tile } }]];
    },
    remove: (name) => ({ case: "deleteFacadeTile", value: { name } }),
    advice: "To use a tile, select a cell and add it under Buildings, Facades.",
  });
}

export function modelsDialog(editor: Editor): void {
  const { session, mirror, formContext } = editor;
  const chooser = fileChooser("Files");
  const form = new ParamForm(ModelSchema, formContext, { except: ["file"] });
  libraryDialog(editor, {
    title: "Models",
    help: "Choose models together with the materials and pictures that they name, or a kit's folder or zip.",
    names: () => mirror.document.models.map(({ name }) => name),
    lead: chooser.element,
    form: form.show({ role: "MODEL_ROLE_BUILDING" }),
    async add(values, taken, signal) {
      const to = { client: session.client, cityId: mirror.cityId, signal };
      const models = await uploadModels(to, chooser.files(), fromJson(ModelSchema, values), taken);
      return models.map((model) => [model.name, { case: "setModel", value: { model } }]);
    },
    remove: (name) => ({ case: "deleteModel", value: { name } }),
    advice: "To use a building, select a cell and add it under Buildings, Models.",
  });
}
