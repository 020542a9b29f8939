// Dialogs that open, make and export cities.

import { create, fromJson, type JsonObject } from "@bufbuild/protobuf";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import { uploadCity } from "../editor/city_file";
import type { Editor } from "../editor/editor";
import { uploadModels } from "../editor/model_files";
import { addressOf, openCity, type Session } from "../editor/session";
import { saveStream } from "../editor/transfer";
import type { CityInfo } from "../../gen/citygen/v1/city_service_pb";
import { ExportFormat, ExportOptionsSchema } from "../../gen/citygen/v1/export_pb";
import { CityRecipeSchema } from "../../gen/citygen/v1/recipe_pb";
import { WindowSchema } from "../../gen/citygen/v1/viewport_pb";
import { ParamForm } from "../params/param_form";
import { valuesOf } from "../params/values";
import { openDialog } from "../ui/dialog";
import { button, h, labelled } from "../ui/dom";
import { around } from "../view/bounds";

/** The side of the window that is offered for an endless city. */
const EXPORTED_METRES = 1000;

/** The other formats are several files, and come as a zip archive. */
const EXTENSIONS: Partial<Record<ExportFormat, string>> = {
  [ExportFormat.EXPORT_FORMAT_GLB]: "glb",
  [ExportFormat.EXPORT_FORMAT_GEOJSON]: "geojson",
  [ExportFormat.EXPORT_FORMAT_SVG]: "svg",
  [ExportFormat.EXPORT_FORMAT_HEIGHT_PNG]: "png",
  [ExportFormat.EXPORT_FORMAT_HEIGHT_GEOTIFF]: "tif",
};

function nameBox(): HTMLInputElement {
  return h("input", {
    type: "text",
    placeholder: "Chosen for you if empty",
    pattern: "[A-Za-z0-9][\\w.\\-]{0,62}",
    title: "Up to 63 letters, digits, '-', '_' and '.'",
  });
}

export async function openCityDialog(session: Session): Promise<void> {
  const cities: CityInfo[] = [];
  let pageToken = "";
  do {
    const page = await session.client.listCities({ pageSize: 1000, pageToken });
    cities.push(...page.cities);
    pageToken = page.nextPageToken;
  } while (pageToken);
  const rows = cities.map(({ cityId, revision, updateTime }) => {
    const when = updateTime ? timestampDate(updateTime).toLocaleString() : "";
    return h(
      "a",
      { href: addressOf(cityId) },
      h("b", {}, cityId),
      h("span.aside", {}, `revision ${revision} · ${when}`),
    );
  });
  const filter = h("input", {
    type: "search",
    placeholder: "Find a city",
    ariaLabel: "Find a city",
  });
  filter.oninput = () =>
    rows.forEach(
      (row, i) =>
        (row.hidden = !cities[i].cityId.toLowerCase().includes(filter.value.toLowerCase())),
    );
  const make = [
    button("New city…", () => newCityDialog(session)),
    button("Upload a city…", () => uploadDialog(session)),
  ];
  openDialog("Open a city", [
    rows.length > 0 ? filter : h("p.aside", {}, "This server has no city yet."),
    h("nav.cities", {}, ...rows),
    session.canEdit && h("div.actions", {}, ...make),
  ]);
}

function mootInRecipe({ layout, text_map, roads, junctions }: JsonObject): string[] {
  if (text_map) return ["preset", "size", "spacing", "terrain", "flat", "land_use", "triangles"];
  if (roads) return ["spacing", "flat", "triangles"];
  if (junctions) return ["spacing", "triangles"];
  return layout === "LAYOUT_INFINITE" ? ["size", "land_use"] : ["triangles"];
}

export function newCityDialog(session: Session): void {
  const name = nameBox();
  const empty = h("input", { type: "checkbox" });
  const form = new ParamForm(
    CityRecipeSchema,
    session.formContext(() => name.value),
    { except: ["models"], moot: mootInRecipe },
  );
  form.show(
    { seed: Math.floor(1e6 * Math.random()), layout: "LAYOUT_GRID" },
    { size: 2000, spacing: 500 },
  );
  const models = h("input", {
    type: "file",
    multiple: true,
    title:
      "Your own buildings, to stand on every lot: OBJ, glTF or GLB files and those that they name.",
  });
  form.element.querySelector('[data-path="preset"]')?.after(labelled("Models", models));
  empty.onchange = () => (form.element.hidden = empty.checked);
  const legend = "A character to a square: . empty, # road, ~ water, P park, X blocked.";
  form.element.querySelector('[data-path="text_map.file"]')?.before(h("p.aside", {}, legend));
  openDialog("New city", [labelled("Name", name), labelled("Start empty", empty), form.element], {
    label: "Create",
    async run() {
      const value = fromJson(CityRecipeSchema, form.meant);
      if (models.files?.length && !empty.checked)
        value.models = await uploadModels(session.client, name.value, [...models.files]);
      const source = empty.checked ? undefined : ({ case: "recipe", value } as const);
      const { info, summary } = await session.client.createCity({ cityId: name.value, source });
      if (info) openCity(info.cityId, summary?.notes);
    },
  });
}

export function uploadDialog(session: Session): void {
  const name = nameBox();
  const files = h("input", { type: "file", multiple: true, required: true });
  const help = h(
    "p.aside",
    {},
    "Choose a city's .json file, with the terrain and pictures that it names.",
  );
  openDialog("Upload a city", [help, labelled("Files", files), labelled("Name", name)], {
    label: "Upload",
    run: async () =>
      openCity(await uploadCity(session.client, name.value, [...(files.files ?? [])])),
  });
}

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
  }).show(endless ? { window: valuesOf(WindowSchema, near) } : {}, { format: "EXPORT_FORMAT_GLB" });
  openDialog("Export", [form.element], {
    label: "Export",
    async run() {
      const options = fromJson(ExportOptionsSchema, form.meant);
      options.format ||= ExportFormat.EXPORT_FORMAT_GLB;
      const name = `${cityId}.${EXTENSIONS[options.format] ?? "zip"}`;
      await saveStream(name, session.client.exportCity({ cityId, options }));
    },
  });
}
