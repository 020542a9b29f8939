// Takes pictures of a city through the editor.

import { create } from "@bufbuild/protobuf";
import { WindowSchema } from "../gen/citygen/v1/viewport_pb";
import type { CityClient } from "../src/mirror";
import { readCity } from "../src/mirror/document";
import { around } from "../src/view/bounds";
import { formatView, parseView, type View } from "../src/view/view";
import { type Browser, drawn, loaded, type Page, PATIENCE_MS } from "./browser";
import type { Server } from "./server";

export interface Shot {
  /** "air", "district" or "street", each optionally with "@X,Y"; or a view's five numbers. */
  view: string;
  /** A .png or .jpg. */
  path: string;
}

export interface Framing {
  width: number;
  height: number;
  /** Whether the editor's panels and marks are in the picture. */
  panels?: boolean;
  /** One level of detail for all that is in view. */
  lod?: number;
}

const JPEG_QUALITY = 80;

export async function photograph(
  browser: Browser,
  server: Server,
  cityId: string,
  shots: Shot[],
  { panels, lod, ...viewport }: Framing,
): Promise<void> {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("console", (message) => message.type() === "error" && console.error(message.text()));
  page.on("pageerror", (error) => console.error(error));
  const views = await Promise.all(shots.map(({ view }) => findView(server.client, cityId, view)));
  // The first view is in the address, so that no frame is drawn for nothing.
  const first = `#view=${views[0] ? formatView(views[0]) : "all"}`;
  const options = `${panels ? "" : "&panels=off"}${lod === undefined ? "" : `&lod=${lod}`}`;
  await page.goto(`${server.url}/?city=${cityId}&quality=high${options}${first}`);
  await page.waitForFunction(
    () => "citygen" in window && (window.citygen.editor.stage.patient = true),
  );
  await loaded(page);
  for (const [index, { path }] of shots.entries()) {
    if (index > 0) await aim(page, views[index]);
    await drawn(page);
    await page.screenshot({ path, quality: /\.jpe?g$/i.test(path) ? JPEG_QUALITY : undefined });
    const view = await page.evaluate(() => window.citygen.editor.stage.rig.view);
    console.log(`${path} --view=${formatView(view)}`);
  }
  await page.close();
}

function aim(page: Page, view?: View): Promise<void> {
  return page.evaluate((view) => {
    const { rig } = window.citygen.editor.stage;
    if (view) rig.view = view;
    else rig.frame();
  }, view);
}

/** Nothing for "air", which the editor finds for itself. */
async function findView(
  client: CityClient,
  cityId: string,
  text: string,
): Promise<View | undefined> {
  if (text === "air") return undefined;
  const explicit = parseView(text);
  if (explicit) return explicit;
  const match = /^(air|district|street)(?:@(-?[\d.]+),(-?[\d.]+))?$/.exec(text);
  if (!match) throw new Error(`unknown view "${text}"`);
  const endless = (await client.getCity({ cityId })).city?.infiniteLayout;
  const window = endless && create(WindowSchema, around(0, 0, 1));
  const { cells } = (await readCity(client, { cityId, window })).city;
  const anchors = cells.flatMap(({ anchor }) => (anchor ? [anchor] : []));
  const mean = (axis: "x" | "y"): number =>
    anchors.reduce((sum, a) => sum + a[axis], 0) / anchors.length;
  const near = match[2]
    ? { x: Number(match[2]), y: Number(match[3]) }
    : nearest(anchors, { x: mean("x"), y: mean("y") });
  if (match[1] === "air" && near) return { ...near, distance: 1650, heading: 335, pitch: 27 };
  if (match[1] === "district")
    return { x: near?.x ?? 0, y: near?.y ?? 0, distance: 380, heading: 332, pitch: 32 };
  if (!near) throw new Error("the city has no cell");

  const { cellId } = await client.pick({ cityId, x: near.x, y: near.y });
  const streets = (await client.getCellPlan({ cityId, cellId })).plan?.streets ?? [];
  const views = streets.map(({ points }): View => {
    // Northward, to have the sun behind.
    const [a, b] = [points[0], points[points.length - 1]].sort((p, q) => p.y - q.y);
    const heading = (180 / Math.PI) * Math.atan2(b.x - a.x, b.y - a.y);
    return { x: b.x, y: b.y, distance: Math.hypot(b.x - a.x, b.y - a.y), heading, pitch: -4 };
  });
  const view = nearest(
    views.filter(({ distance }) => distance > 30),
    near,
  );
  if (!view) throw new Error("there is no street there");
  return view;
}

function nearest<T extends { x: number; y: number }>(
  places: T[],
  to: { x: number; y: number },
): T | undefined {
  const away = ({ x, y }: T): number => Math.hypot(x - to.x, y - to.y);
  return [...places].sort((a, b) => away(a) - away(b)).at(0);
}
