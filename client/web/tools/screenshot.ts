// The program behind ./screenshot.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CityRecipeSchema } from "../gen/citygen/v1/recipe_pb";
import { parseLooseJson } from "../src/editor/loose_json";
import { launchBrowser } from "./browser";
import { photograph } from "./camera";
import { Server } from "./server";

const USAGE = `Usage: screenshot (CITY.json | --recipe JSON) [--view VIEW]... [--out FOLDER]
                  [--size 1280x720] [--format png|jpg] [--panels] [--lod 0|1|2]

Starts a server, opens the city in the editor, and writes a picture of each view: by default of
air, district and street. A view is one of:
  air                           the whole city, or the middle of an endless one
  air@X,Y                       two kilometres or so of it
  district, district@X,Y        from above the roofs
  street, street@X,Y            from eye height, along the nearest street
  X,Y,DISTANCE,HEADING,PITCH    as in the editor's links; write --view=-5,... if X is negative

A large or endless city has less detail further off. --lod puts all of any city at one level.`;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      recipe: { type: "string" },
      view: { type: "string", multiple: true },
      out: { type: "string" },
      size: { type: "string" },
      format: { type: "string" },
      lod: { type: "string" },
      panels: { type: "boolean" },
      help: { type: "boolean" },
    },
  });
  if (values.help) return console.log(USAGE);
  const {
    recipe,
    view = ["air", "district", "street"],
    out = ".",
    size = "1280x720",
    format = "png",
  } = values;
  const [width, height] = size.split("x").map(Number);
  if (
    positionals.length !== (recipe ? 0 : 1) ||
    !(width > 0 && height > 0) ||
    !["0", "1", "2", undefined].includes(values.lod) ||
    !["png", "jpg"].includes(format)
  ) {
    throw new Error(USAGE);
  }
  const server = await new Server().start();
  if (recipe) {
    const value = parseLooseJson(CityRecipeSchema, recipe);
    await server.client.createCity({ cityId: "city", source: { case: "recipe", value } });
  } else {
    await server.load("city", positionals[0]);
  }
  mkdirSync(out, { recursive: true });
  const shots = view.map((each) => ({
    view: each,
    path: join(out, `${each.replace(/[@,]/g, "_")}.${format}`),
  }));
  const browser = await launchBrowser();
  await photograph(browser, server, "city", shots, {
    width,
    height,
    panels: values.panels,
    lod: values.lod ? Number(values.lod) : undefined,
  });
  await Promise.all([browser.close(), server.kill()]);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
