// Dialogs that open and make cities.

import { fromJson, type JsonObject } from "@bufbuild/protobuf";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { CityInfo } from "../../gen/citygen/v1/city_service_pb";
import { CityRecipeSchema } from "../../gen/citygen/v1/recipe_pb";
import { uploadCity } from "../editor/city_file";
import { requestCity } from "../editor/create_city";
import { uploadModels } from "../editor/model_files";
import { addressOf, openCity, type Session } from "../editor/session";
import { ParamForm } from "../params/param_form";
import { valueAt } from "../params/values";
import { openDialog } from "../ui/dialog";
import { button, h, labelled } from "../ui/dom";
import { fileChooser } from "../ui/file_chooser";
import { randomId } from "../ui/random_id";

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

/** Imported roads are kept whole unless a size is given, and a small terrain makes a small city. */
function impliedInRecipe(values: JsonObject): JsonObject {
  const files = ["height_map", "contours", "contour_drawing"];
  return values.roads || files.some((name) => valueAt(values, ["terrain", name]))
    ? {}
    : { size: 2000 };
}

export function newCityDialog(session: Session): void {
  const attempt = randomId();
  const name = nameBox();
  const empty = h("input", { type: "checkbox" });
  const form = new ParamForm(
    CityRecipeSchema,
    session.formContext(() => name.value),
    { except: ["models"], moot: mootInRecipe, implied: impliedInRecipe },
  ).show({ seed: Math.floor(1e6 * Math.random()), layout: "LAYOUT_GRID" });
  const models = fileChooser(
    "Models",
    "Your own buildings, to stand on every lot, with the files that they name.",
  );
  form.element.querySelector('[data-path="preset"]')?.after(models.element);
  empty.onchange = () => (form.element.hidden = empty.checked);
  const legend = "A character to a square: . empty, # road, ~ water, P park, X blocked.";
  form.element.querySelector('[data-path="text_map.file"]')?.before(h("p.aside", {}, legend));
  openDialog("New city", [labelled("Name", name), labelled("Start empty", empty), form.element], {
    label: "Create",
    form,
    async run(signal) {
      const to = { client: session.client, cityId: name.value, signal };
      const value = fromJson(CityRecipeSchema, form.meant);
      if (models.files().length > 0 && !empty.checked)
        value.models = await uploadModels(to, models.files());
      const source = empty.checked ? undefined : ({ case: "recipe", value } as const);
      const { info, summary } = await requestCity(to, source, attempt);
      if (info) openCity(info.cityId, summary?.notes);
    },
  });
}

export function uploadDialog(session: Session): void {
  const attempt = randomId();
  const name = nameBox();
  const chooser = fileChooser("Files");
  const help = h(
    "p.aside",
    {},
    "Choose a city's zip or folder, or its .json with the files that it names.",
  );
  openDialog("Upload a city", [help, chooser.element, labelled("Name", name)], {
    label: "Upload",
    async run(signal) {
      const to = { client: session.client, cityId: name.value, signal };
      openCity(await uploadCity(to, chooser.files(), attempt));
    },
  });
}
