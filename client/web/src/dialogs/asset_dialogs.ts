// Dialogs for the settings that name files. Their fields make sense only together, so they are
// applied as one edit, and not as they change.

import { fromJson } from "@bufbuild/protobuf";
import type { Editor } from "../editor/editor";
import { FacadeTileSchema } from "../../gen/citygen/v1/city_pb";
import { TerrainSchema } from "../../gen/citygen/v1/terrain_pb";
import { ParamForm } from "../params/param_form";
import { valuesOf } from "../params/values";
import { openDialog } from "../ui/dialog";
import { h, iconButton } from "../ui/dom";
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

export function tilesDialog({ mirror, edits, formContext }: Editor): void {
  const problem = h("p.problem", { role: "alert" });
  const chips = mirror.document.facadeTiles.map(({ name }) => {
    const remove = (): void =>
      void edits.apply([{ case: "deleteFacadeTile", value: { name } }]).then(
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
  const form = new ParamForm(FacadeTileSchema, formContext).show({
    width: 12,
    height: 12,
    bays: 4,
    storeys: 4,
  });
  form.element.classList.add("uninherited");
  const help = h(
    "p.aside",
    {},
    "A tile is a PNG picture of a wall that repeats both ways. Normals and relief are optional.",
  );
  openDialog("Facade tiles", [h("div.chips", {}, ...chips), problem, help, form.element], {
    label: "Add",
    async run() {
      const tile = fromJson(FacadeTileSchema, form.values);
      await edits.apply([{ case: "setFacadeTile", value: { tile } }]);
      notify(`Select a cell, and add ${tile.name} under Buildings, Facades.`);
    },
  });
}
