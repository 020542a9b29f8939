// Saves a city in a standard format.

import { create, fromJson, type JsonObject } from "@bufbuild/protobuf";
import { ExportFormat, ExportOptionsSchema } from "../../gen/citygen/v1/export_pb";
import { WindowSchema } from "../../gen/citygen/v1/viewport_pb";
import type { Editor } from "../editor/editor";
import { gather, save } from "../editor/transfer";
import { ParamForm } from "../params/param_form";
import { valuesOf } from "../params/values";
import { openDialog } from "../ui/dialog";
import { around } from "../view/bounds";

/** The side of the window that is offered for an endless city. */
const EXPORTED_METRES = 1000;

/** The other formats are several files, and come as a zip archive that is named after the format. */
const EXTENSIONS: Partial<Record<ExportFormat, string>> = {
  [ExportFormat.EXPORT_FORMAT_GLB]: "glb",
  [ExportFormat.EXPORT_FORMAT_GEOJSON]: "geojson",
  [ExportFormat.EXPORT_FORMAT_SVG]: "svg",
  [ExportFormat.EXPORT_FORMAT_HEIGHT_PNG]: "png",
  [ExportFormat.EXPORT_FORMAT_HEIGHT_GEOTIFF]: "tif",
};

/** The options that apply only to some formats, and a pattern for the names of those. */
const FORMATS_OF_OPTION = {
  local: /GEOJSON|3D_TILES|GEOTIFF/,
  name: /OBJ|COLLADA|3D_TILES|R16/,
  resolution: /HEIGHT/,
  separate_buildings: /GLB/,
  omit_details: /GLB|OBJ|COLLADA|3D_TILES/,
  lod: /GLB|OBJ|COLLADA|3D_TILES|HEIGHT/,
};

function mootInExport({ format = "EXPORT_FORMAT_GLB" }: JsonObject): string[] {
  return Object.entries(FORMATS_OF_OPTION)
    .filter(([, formats]) => !formats.test(format as string))
    .map(([option]) => option);
}

export function exportDialog({ session, mirror, stage, formContext }: Editor): void {
  const { cityId, endless } = mirror;
  const { x, y } = stage.rig.view;
  const near = create(WindowSchema, around(Math.round(x), Math.round(y), EXPORTED_METRES));
  const form = new ParamForm(ExportOptionsSchema, formContext, {
    open: endless ? ["window"] : [],
    moot: mootInExport,
    implied: () => ({ format: "EXPORT_FORMAT_GLB" }),
  }).show(endless ? { window: valuesOf(WindowSchema, near) } : {});
  openDialog("Export", [form.element], {
    label: "Export",
    async run(signal) {
      const options = fromJson(ExportOptionsSchema, form.meant);
      options.format ||= ExportFormat.EXPORT_FORMAT_GLB;
      const extension = EXTENSIONS[options.format];
      const format = ExportFormat[options.format].replace("EXPORT_FORMAT_", "").toLowerCase();
      const file = await gather(session.client.exportCity({ cityId, options }, { signal }));
      save(extension ? `${cityId}.${extension}` : `${cityId}_${format}.zip`, [file]);
    },
  });
}
