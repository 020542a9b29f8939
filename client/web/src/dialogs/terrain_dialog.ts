// The terrain's fields make sense only together, so they are applied as one edit, and not as they
// change. It names only those that were changed, and leaves the rest to whoever else is at work.

import { fromJson } from "@bufbuild/protobuf";
import { TerrainSchema } from "../../gen/citygen/v1/terrain_pb";
import type { Editor } from "../editor/editor";
import { ParamForm } from "../params/param_form";
import { changedPaths, valuesOf } from "../params/values";
import { openDialog } from "../ui/dialog";
import { h } from "../ui/dom";
import { applyUnless } from "./dialog_edits";

export function terrainDialog(editor: Editor): void {
  const before = valuesOf(TerrainSchema, editor.intended.terrain);
  const form = new ParamForm(TerrainSchema, editor.formContext).show(before);
  openDialog(
    "Terrain",
    [h("p.aside", {}, "With the default source, the land is flat."), form.element],
    {
      label: "Apply",
      form,
      async run(cancelled) {
        const paths = changedPaths(TerrainSchema, before, form.values);
        const value = { terrain: fromJson(TerrainSchema, form.values), updateMask: { paths } };
        if (paths.length > 0) await applyUnless(cancelled, editor, [{ case: "setTerrain", value }]);
      },
    },
  );
}
