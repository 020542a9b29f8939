// An endless city, against the real server.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { PlanPoint } from "../../../client/web/src/mirror";
import { launchBrowser, loaded } from "../../../client/web/tools/browser";
import { Server } from "../../../client/web/tools/server";
import { sitting, Tab } from "./tab";

const FAR = { x: -1e7, y: 1e7 };

const folder = mkdtempSync(join(tmpdir(), "citygen-paging-"));
const server = await new Server(["--store", join(folder, "store.db")]).start();
const browser = await launchBrowser();
const tab = await Tab.create(browser, "Ana");
await tab.skipDrawing();
const { page } = tab;
const step = sitting([tab]);

const undo = (): Promise<number> => tab.edits(() => page.keyboard.press("Control+z"));

async function look(place: PlanPoint): Promise<void> {
  await page.evaluate((place) => {
    window.citygen.editor.stage.rig.view = { ...place, distance: 900, heading: 0, pitch: 81 };
  }, place);
  await loaded(page);
}

await step("an endless city is made in the dialog", async () => {
  await page.goto(`${server.url}/?quality=low`);
  await tab.press("New city…");
  await page.getByRole("textbox", { name: "Name", exact: true }).fill("endless");
  await page.locator('[data-path="seed"] input').fill("3");
  await page.locator('[data-path="layout"] select').selectOption("LAYOUT_INFINITE");
  assert.ok(await page.locator('[data-path="size"]').isHidden());
  await tab.press("Create");
  await page.waitForURL(/city=endless/);
  await tab.open(`${server.url}/?city=endless&quality=low#view=0,0,900,0,81`);
  assert.ok((await tab.buildings()) > 100);
});

await step("going 10,000 km out moves the origin, and drops what was held", async () => {
  await page.keyboard.press("g");
  await page.getByLabel("Metres east").fill(String(FAR.x));
  await page.getByLabel("Metres north").fill(String(FAR.y));
  await tab.press("Go");
  await page.waitForURL(/view=-10000000,10000000,900/);
  await loaded(page);
  const { eye, furthest } = await page.evaluate((far) => {
    const { mirror, stage } = window.citygen.editor;
    const placed = mirror.chunkInfos.filter(({ id }) => !id.startsWith("prototype/"));
    const away = placed.map(({ min }) => Math.hypot((min?.x ?? 0) - far.x, (min?.y ?? 0) - far.y));
    return { eye: stage.rig.camera.position.length(), furthest: Math.max(...away) };
  }, FAR);
  assert.ok(eye < 5000 && furthest > 0 && furthest < 10_000, `${eye}, ${furthest}`);
});

await step("a generated node is dragged, and undo restores it", () => tab.dragsANodeAndUndoes());

await step("a generated cell takes a preset, and a generated node is deleted", async () => {
  const before = await tab.geometry();
  const node = await tab.middleNode();
  const { cellId } = await server.client.pick({ cityId: "endless", ...FAR });
  await tab.selects(FAR, new RegExp(`^Cell ${cellId}`));
  await tab.edits(() => page.getByLabel("Preset", { exact: true }).selectOption("park"));
  const { cells, roads } = await tab.city();
  assert.equal(cells.find(({ id }) => id === Number(cellId))?.params?.preset, "park");
  assert.notEqual(await tab.geometry(), before);

  await tab.selects(node, /^Node/);
  await tab.edits(() => page.keyboard.press("Delete"));
  assert.ok((await tab.city()).roads.length <= roads.length - 2);
  await undo();
  await undo();
  assert.equal((await tab.city()).roads.length, roads.length);
  assert.equal(await tab.geometry(), before);
});

await step("chunks that stay as the origin moves equal those that come afresh", async () => {
  const origin = () =>
    page.evaluate(() => window.citygen.editor.mirror.toScene({ x: 0, y: 0 }, 0).x);
  const edge = { x: 4000 - (await origin()), y: FAR.y };
  await look(edge);
  const first = await origin();
  await tab.drag({ x: edge.x + 200, y: edge.y }, edge);
  await loaded(page);
  const { x } = await page.evaluate(() => window.citygen.editor.stage.rig.view);
  assert.ok(Math.abs(x - edge.x - 200) < 20, `the pan went ${x - edge.x} m`);
  assert.equal(await origin(), first - 4096);
  await page.waitForURL(new RegExp(`view=${Number(x.toFixed(1))},`));
  const shifted = await tab.geometry();
  await page.reload();
  await loaded(page);
  assert.equal(await tab.geometry(), shifted);
});

await step("after a crash of the server, no chunk that is held is sent again", async () => {
  const before = await tab.geometry();
  const traffic = await tab.traffic();
  await server.kill();
  await page.getByText("Reconnecting").waitFor();
  await server.start();
  await loaded(page);
  assert.equal(await tab.geometry(), before);
  assert.ok(traffic.WatchCity > 0 && traffic.WatchCity < 20e3, `${traffic.WatchCity} bytes`);
  tab.forgetBrokenConnections();
});

await step("a view that a server refuses is narrowed until it is served", async () => {
  const cells = () =>
    page.evaluate(() => Number(window.citygen.editor.mirror.commit?.counts?.cells));
  assert.ok((await cells()) > 12);
  await server.kill();
  await page.getByText("Reconnecting").waitFor();
  await server.start("--max-view-cells", "12");
  await loaded(page);
  assert.ok((await cells()) > 0 && (await cells()) <= 12);
  tab.forgetBrokenConnections();
});

await Promise.all([browser.close(), server.kill()]);
rmSync(folder, { recursive: true });
