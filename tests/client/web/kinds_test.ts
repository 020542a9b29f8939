// Cities of imported roads, a user's models and a text map, made in the dialog, against the real server.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchBrowser, loaded } from "../../../client/web/tools/browser";
import { Server } from "../../../client/web/tools/server";
import { sitting, Tab } from "./tab";

const TENT =
  "v -5 0 -5\nv 5 0 -5\nv 5 0 5\nv -5 0 5\nv 0 9 0\nf 1 5 2\nf 2 5 3\nf 3 5 4\nf 4 5 1\n";
/** Three roads each way, about 220 m apart, in degrees. */
const STEPS = [0, 0.002, 0.004];
const ROADS = {
  type: "FeatureCollection",
  features: STEPS.flatMap((at) => [STEPS.map((x) => [x, at]), STEPS.map((y) => [at, y])]).map(
    (line) => ({
      type: "Feature",
      properties: { highway: "primary" },
      geometry: { type: "LineString", coordinates: line.map(([x, y]) => [30 + x, 1 + y]) },
    }),
  ),
};

const folder = mkdtempSync(join(tmpdir(), "citygen-kinds-"));
const server = await new Server(["--store", join(folder, "store.db")]).start();
const browser = await launchBrowser();
const tab = await Tab.create(browser, "Ana");
await tab.skipDrawing();
const { page } = tab;
const step = sitting([tab]);

const box = (path: string) => page.locator(`[data-path="${path}"] input:not([type=range])`).last();
const unfold = (title: string) => page.locator(`summary:text-is("${title}")`).click();
const file = (name: string, text: string) => ({ name, mimeType: "", buffer: Buffer.from(text) });

async function make(name: string, fill: () => Promise<void>, report?: RegExp): Promise<void> {
  if (page.url().startsWith(server.url)) await tab.press("File");
  else await page.goto(server.url);
  await tab.press("New city…");
  await page.getByRole("textbox", { name: "Name", exact: true }).fill(name);
  await box("seed").fill("1");
  await fill();
  await tab.press("Create");
  await page.waitForURL(new RegExp(`city=${name}`));
  if (report) await page.getByRole("status").getByText(report).waitFor();
  await tab.open(`${server.url}/?city=${name}&quality=low#view=0,0,700,0,81`);
}

async function editsResumesAndExports(): Promise<void> {
  await tab.dragsANodeAndUndoes();
  const before = await tab.geometry();
  const traffic = await tab.traffic();
  await server.kill();
  await page.getByText("Reconnecting").waitFor();
  await server.start();
  await page.getByText("Reconnecting").waitFor({ state: "hidden" });
  await loaded(page);
  assert.equal(await tab.geometry(), before);
  assert.ok(traffic.WatchCity < 20e3, `${traffic.WatchCity} bytes`);
  tab.forgetBrokenConnections();
  assert.ok((await tab.buildings()) > 20);
  assert.equal(await tab.exportedBuildings(), await tab.buildings());
}

await step("a city is made of imported roads", async () => {
  await make(
    "imported",
    async () => {
      await page.getByLabel("Network", { exact: true }).selectOption("roads");
      await box("roads.file").setInputFiles(file("roads.geojson", JSON.stringify(ROADS)));
      await page.getByText("roads.geojson").waitFor();
      assert.ok(await box("spacing").isHidden());
    },
    /Read \d+ ways/,
  );
  assert.equal((await tab.city()).cells.length, 4);
});

await step("it is edited, resumed and exported", editsResumesAndExports);

await step("a city is made of a model, which the inspector then packs", async () => {
  await make("models", async () => {
    await box("size").fill("400");
    await page.getByLabel("Models", { exact: true }).setInputFiles(file("tent.obj", TENT));
  });
  const { cellId } = await server.client.pick({ cityId: "models", x: 100, y: 100 });
  const plan = async () => (await server.client.getCellPlan({ cityId: "models", cellId })).plan;
  const onLots = await plan();
  assert.ok(onLots?.buildings.length && onLots.buildings.every(({ model }) => model === "tent"));
  assert.ok(onLots.lots.length >= onLots.buildings.length);

  for (const section of ["Buildings", "Packing"]) await unfold(section);
  assert.equal(await page.getByLabel("Weight", { exact: true }).inputValue(), "");
  await box("buildings.packing.share").fill("1");
  await tab.edits(() => box("buildings.packing.share").blur());
  const packed = await plan();
  assert.ok(packed && packed.buildings.length > 2 * packed.lots.length);
});

await step("that one too is edited, resumed and exported", editsResumesAndExports);

await step("a text map shows its warning, and only the parameters that it uses", async () => {
  await make("map", async () => {
    await page.getByLabel("Network", { exact: true }).selectOption("text_map");
    await box("text_map.file").setInputFiles(file("map.txt", `${"#.#P".repeat(50)}\n`));
    await page.getByText("map.txt").waitFor();
    await box("text_map.square_size").fill("4");
  });
  await unfold("Buildings");
  assert.ok(await page.locator('[data-path="buildings.models"]').isVisible());
  assert.ok(await box("buildings.height").isHidden());

  const written = await page.evaluateHandle(() => {
    const texts: string[] = [];
    CanvasRenderingContext2D.prototype.fillText = (text) => void texts.push(text);
    return texts;
  });
  await tab.press("Overlays");
  await page.getByLabel("Warnings").check();
  await page.waitForFunction(
    (texts) => texts.some((text) => /no model.*smaller$/.test(text)),
    written,
  );
});

await step("a reset takes away only its own value", async () => {
  const cityId = "sparse";
  const corners = [
    [-200, -150],
    [200, -150],
    [200, 150],
    [-200, 150],
  ];
  const ends = [
    [1, 2],
    [2, 3],
    [3, 4],
    [4, 1],
    [1, 3],
  ];
  const value = {
    terrain: { water: { level: -5 } },
    nodes: corners.map(([x, y], i) => ({ id: BigInt(i + 1), x, y })),
    roads: ends.map(([a, b]) => ({ nodeA: BigInt(a), nodeB: BigInt(b) })),
    cells: [
      { anchor: { x: 100, y: -60 }, params: { buildings: { height: 30 } } },
      { anchor: { x: -100, y: 60 }, params: { buildings: { height: 40, skipRate: 0.5 } } },
    ],
  };
  await server.client.createCity({ cityId, source: { case: "city", value } });
  await tab.open(`${server.url}/?city=${cityId}&quality=low#view=0,0,700,0,81`);
  const reset = (path: string) =>
    tab.edits(() => page.locator(`[data-path="${path}"] > button`).click());

  await reset("terrain.water.level");
  await tab.selects({ x: 100, y: -60 }, /^Cell 1/);
  await page.keyboard.down("Shift");
  await tab.selects({ x: -100, y: 60 }, /^2 cells/);
  await page.keyboard.up("Shift");
  await reset("buildings.height");

  const { city } = await server.client.getCity({ cityId });
  assert.ok(city);
  assert.equal(city.terrain, undefined);
  const own = city.cells.map(({ params }) => [
    params?.buildings?.height,
    params?.buildings?.skipRate,
  ]);
  assert.deepEqual(own, [
    [undefined, undefined],
    [undefined, 0.5],
  ]);
});

await Promise.all([browser.close(), server.kill()]);
rmSync(folder, { recursive: true });
