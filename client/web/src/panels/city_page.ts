// The page of the city's own settings, and of what its roads and cells inherit.

import { create, fromJson } from "@bufbuild/protobuf";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import { CellParamsSchema, RoadParamsSchema } from "../../gen/citygen/v1/params_pb";
import { tilesDialog } from "../dialogs/library_dialogs";
import { terrainDialog } from "../dialogs/terrain_dialog";
import type { Edit } from "../editor/edit_steps";
import type { Editor } from "../editor/editor";
import { type FormChange, ParamForm } from "../params/param_form";
import { valuesOf, withValue } from "../params/values";
import { button, h } from "../ui/dom";
import { Inheritance, layersOfAll } from "./inheritance";
import { type Page, paramsEdit, sending } from "./page";

function settingEdit({ path, value }: FormChange): Edit {
  const { seed, terrain, textMap } = fromJson(CitySchema, withValue({}, path.split("."), value));
  if (path === "seed") return { case: "setSeed", value: { seed } };
  const updateMask = { paths: [path.slice(path.indexOf(".") + 1)] };
  return path.startsWith("text_map")
    ? { case: "setTextMap", value: { textMap, updateMask } }
    : { case: "setTerrain", value: { terrain, updateMask } };
}

function mootSettings({ terrain, textMap }: City): string[] {
  if (textMap) return ["terrain"];
  // A pull at one of their sliders would put hills in the place of whatever land there is.
  return terrain?.source.case === "hills" ? ["text_map"] : ["text_map", "terrain.hills"];
}

export function cityPage(editor: Editor): Page {
  const { formContext, session } = editor;
  const inheritance = (): Inheritance => new Inheritance(session.presets, editor.intended);
  const settings = new ParamForm(CitySchema, formContext, {
    only: ["seed", "terrain.hills", "terrain.water.level", "text_map"],
    open: ["terrain", "terrain.water", "text_map"],
    moot: () => mootSettings(editor.intended),
    implied: () => ({ seed: 0 }),
    live: sending(editor, (change) => [settingEdit(change)]),
  });
  const roads = new ParamForm(RoadParamsSchema, formContext, {
    except: ["empty_lists"],
    live: sending(editor, (change) => [
      {
        case: "setRoadDefaults",
        value: paramsEdit(RoadParamsSchema, inheritance().ofRoadDefaults(), change),
      },
    ]),
  });
  const cells = new ParamForm(CellParamsSchema, formContext, {
    except: ["base_preset", "empty_lists"],
    live: sending(editor, (change) => [
      {
        case: "setCellDefaults",
        value: paramsEdit(CellParamsSchema, inheritance().ofCellDefaults(), change),
      },
    ]),
  });
  const section = (title: string, ...children: HTMLElement[]): HTMLElement =>
    h("details", { open: true }, h("summary", {}, title), ...children);
  const terrainButton = button("Terrain files…", () => terrainDialog(editor));
  const tilesButton = button("Facade tiles…", () => tilesDialog(editor));
  const roadDefaultsSection = section("Road defaults", roads.element);
  const element = h(
    "div",
    {},
    settings.element,
    h("div.actions", {}, terrainButton, tilesButton),
    roadDefaultsSection,
    section(
      "Cell defaults",
      h("p.aside", {}, "For cells with no preset of their own."),
      cells.element,
    ),
  );
  let shown: unknown[] = [];
  return {
    element,
    refresh() {
      const city = editor.intended;
      const { seed, terrain, textMap } = city;
      terrainButton.hidden = tilesButton.hidden = roadDefaultsSection.hidden = !!textMap;
      settings.show(valuesOf(CitySchema, create(CitySchema, { seed, terrain, textMap })));
      // The defaults are judged against every road and cell, which a drag seldom changes.
      const { roadDefaults, cellDefaults, models } = city;
      const inputs = [
        city.roads,
        city.cells,
        terrain,
        roadDefaults,
        cellDefaults,
        models,
        editor.mirror.facades.join(),
      ];
      if (inputs.some((input, i) => input !== shown[i])) {
        const levels = inheritance();
        roads.showLayers(layersOfAll(city.roads, (road) => levels.ofRoadDefaults(road)));
        cells.showLayers(layersOfAll(city.cells, (cell) => levels.ofCellDefaults(cell)));
      }
      shown = inputs;
      return "City";
    },
  };
}
