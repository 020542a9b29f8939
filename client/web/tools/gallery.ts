// Makes the pictures of docs/gallery.md, or those that are named:
//
//   npm --prefix client/web run gallery [NAME]...

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { type CityRecipeSchema, Layout } from "../gen/citygen/v1/recipe_pb";
import { launchBrowser } from "./browser";
import { type Framing, photograph } from "./camera";
import { PROJECT, Server } from "./server";

interface Picture extends Framing {
  name: string;
  recipe: MessageInitShape<typeof CityRecipeSchema>;
  view: string;
}

const SMALL = { width: 800, height: 450 };

function hills(height: number, wavelength: number) {
  return { source: { case: "hills", value: { height, wavelength } } } as const;
}

const CITIES: Picture[] = [
  { name: "city", recipe: { seed: 1n }, view: "60,-10,930,330,14", width: 1440, height: 680 },
  { name: "street", recipe: { seed: 1n }, view: "street", ...SMALL },
  {
    name: "lakes",
    recipe: {
      seed: 2n,
      size: 2200,
      network: { case: "layout", value: Layout.TENSOR },
      terrain: { ...hills(80, 1900), water: { level: 28 } },
    },
    view: "60,-100,1900,335,25",
    ...SMALL,
  },
  {
    name: "endless",
    recipe: { seed: 3n, network: { case: "layout", value: Layout.INFINITE } },
    view: "0,0,1300,335,22",
    ...SMALL,
  },
  {
    name: "editor",
    recipe: {},
    view: "100,-120,1500,335,30",
    width: 1280,
    height: 720,
    panels: true,
  },
];

function district(name: string): Picture {
  const terrain = name === "hillside" ? hills(170, 1800) : undefined;
  const view = name === "downtown" ? "-60,120,950,332,24" : "district";
  return { name, recipe: { seed: 1n, preset: name, size: 1500, terrain }, view, ...SMALL };
}

const folder = join(PROJECT, "docs/images");
mkdirSync(folder, { recursive: true });
const server = await new Server().start();
const { presets } = await server.client.listPresets({});
const pictures = [...CITIES, ...presets.map(({ name }) => district(name))];
const wanted = process.argv.slice(2);
const browser = await launchBrowser();
for (const { name, recipe, view, ...framing } of pictures) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  await server.client.createCity({ cityId: name, source: { case: "recipe", value: recipe } });
  await photograph(browser, server, name, [{ view, path: join(folder, `${name}.jpg`) }], framing);
}
await Promise.all([browser.close(), server.kill()]);
