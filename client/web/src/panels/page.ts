// What the inspector's pages have in common. They show the city as the user's edits will leave it.

import { type DescMessage, fromJson, type JsonObject } from "@bufbuild/protobuf";
import type { Editor } from "../editor/editor";
import type { Edit } from "../editor/edit_steps";
import type { FormChange, FormOptions } from "../params/param_form";
import type { Layers } from "../params/subjects";
import { isEmpty, overlay, same, valueAt, withValue } from "../params/values";
import { blameFields } from "../ui/blame";

export interface Page {
  element: HTMLElement;
  /** Returns the page's title. */
  refresh(): string;
}

/** Makes a form send the edits that `editsOf` gives for each change. */
export function sending(
  editor: Editor,
  editsOf: (change: FormChange) => Edit[],
): FormOptions["live"] {
  return {
    change(change) {
      const edits = editsOf(change);
      if (edits.length === 0) return;
      editor.edits.apply(edits, change.gesture).catch((error: unknown) => {
        editor.complain(error);
        const inspector = document.querySelector<HTMLElement>(".inspector");
        if (inspector) blameFields(inspector, error);
      });
    },
    cancel: (gesture) => editor.cancel(gesture),
  };
}

/** The parameters and the mask that make a change to `layers`, and touch nothing else. */
export function paramsEdit<Desc extends DescMessage>(
  schema: Desc,
  layers: Layers,
  { path, value }: FormChange,
) {
  const { own } = layers;
  const others = ((own.empty_lists ?? []) as string[]).filter((list) => list !== path);
  const emptied = isEmpty(value) ? [...others, path] : others;
  let after = withValue(own, path.split("."), isEmpty(value) ? undefined : value);
  after = withValue(after, ["empty_lists"], emptied.length > 0 ? emptied : undefined);
  const paths = [path];
  if (!same(own.empty_lists, after.empty_lists)) paths.push("empty_lists");
  if (path === "buildings.height_distribution") {
    const table = tableFor({ ...layers, own: after });
    if (!same(table, valueAt(own, TABLE))) paths.push(TABLE.join("."));
    after = withValue(after, TABLE, table);
  }
  return { params: fromJson(schema, after), updateMask: { paths } };
}

const TABLE = ["buildings", "height_table"];

/**
 * The table distribution needs a row, and the table is disabled without that distribution. So the
 * choice brings a first row, and takes it away again if it is still the only one.
 */
function tableFor({ inherited = {}, own }: Layers): JsonObject[] | undefined {
  const buildings = overlay(inherited, own).buildings as JsonObject;
  const table = valueAt(own, TABLE) as JsonObject[] | undefined;
  if (buildings.height_distribution !== "HEIGHT_DISTRIBUTION_TABLE")
    return table?.length === 1 && table[0].weight === 1 ? undefined : table;
  return isEmpty(buildings.height_table ?? []) ? [{ height: buildings.height, weight: 1 }] : table;
}
