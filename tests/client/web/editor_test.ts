// Two users in one city, against the real server. The tests are steps of one sitting, since opening
// a page is what takes the time.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Mesh } from "three";
import { Layer } from "../../../client/web/gen/citygen/v1/chunk_pb";
import {
  downloaded,
  drawn,
  IN_FIREFOX,
  launchBrowser,
  loaded,
} from "../../../client/web/tools/browser";
import { Server } from "../../../client/web/tools/server";
import { Replicas } from "./replicas";
import { sitting, Tab } from "./tab";
import { PNG } from "./town";

const CORNERS = [
  { x: -300, y: -150 },
  { x: 0, y: -150 },
  { x: 0, y: 150 },
  { x: -300, y: 150 },
];
const INSIDE = { x: -150, y: 0 };
const LOOP = [
  { x: 100, y: -120 },
  { x: 340, y: -120 },
  { x: 320, y: 140 },
  { x: 110, y: 130 },
];
const MARKUP = "<img src=x onerror=alert(1)>";
const DRAG_MOVES = 12;
/** A longer drag than the suite can afford: see docs/editor.md. */
const DRAG_SECONDS = Number(process.env.CITYGEN_DRAG_SECONDS ?? 0);

const folder = mkdtempSync(join(tmpdir(), "citygen-editor-"));
const server = process.argv.includes("--replicas")
  ? await Replicas.start(folder)
  : await new Server(["--store", join(folder, "store.db")]).start();
const nodes = CORNERS.map((corner, i) => ({ id: BigInt(i + 1), ...corner }));
const roads = nodes.map(({ id }) => ({ id, nodeA: id, nodeB: (id % 4n) + 1n }));
const city = {
  seed: 7n,
  nodes,
  roads,
  cellDefaults: { blocks: { avenueTreeSpacing: 60, lampSpacing: 0 } },
};
await server.client.createCity({ cityId: "town", source: { case: "city", value: city } });
const browser = await launchBrowser();
const link = `${server.url}/?city=town&quality=low#view=0,0,950,0,75`;
const ana = await (await Tab.create(browser, "Ana")).open(link);
const ben = await (await Tab.create(browser, MARKUP)).skipDrawing();
await ben.open(link);

const step = sitting([ana, ben]);
const undo = (): Promise<number> => ana.edits(() => ana.page.keyboard.press("Control+z"));

if (server instanceof Replicas) {
  await step("the page comes over HTTP/2", async () => {
    const protocol = await ana.page.evaluate(
      () =>
        (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming)
          .nextHopProtocol,
    );
    assert.equal(protocol, "h2");
  });
}

await step(
  "a drag in one page changes the geometry in another, and is one step to undo",
  async () => {
    const before = await ben.geometry();
    await ben.reaches(await ana.edits(() => ana.drag(CORNERS[2], { x: 40, y: 190 })));
    const { x, y } = (await ben.city()).nodes[2];
    assert.ok(Math.hypot(x - 40, y - 190) < 5, `the node is at ${x}, ${y}`);
    const moved = await ben.geometry();
    assert.notEqual(moved, before);
    assert.equal(await ana.geometry(), moved);
    await ana.page.getByText("your last edit").waitFor();

    await ben.reaches(await undo());
    assert.equal(await ben.geometry(), before);
    await ana.edits(() => ana.page.keyboard.press("Control+Shift+z"));
    assert.equal(await ana.geometry(), moved);
    await undo();
  },
);

await step("a preset changes a cell, and undo restores it", async () => {
  const before = await ana.geometry();
  await ana.selects(INSIDE, /^Cell/);
  await ana.edits(() => ana.page.getByLabel("Preset", { exact: true }).selectOption("suburbia"));
  assert.equal((await ana.city()).cells[0].params?.preset, "suburbia");
  assert.notEqual(await ana.geometry(), before);
  await undo();
  assert.equal(await ana.geometry(), before);
});

await step("a slider changes the city while it is held", async () => {
  const before = await ana.geometry();
  const slider = ana.page.locator('[data-path="buildings.height"] input[type=range]');
  await slider.hover({ position: { x: 8, y: 8 } });
  await ana.edits(() => ana.page.mouse.down());
  const low = (await ana.city()).cells[0].params?.buildings?.height ?? NaN;
  await ana.edits(() => slider.hover({ position: { x: 60, y: 8 } }));
  assert.ok(((await ana.city()).cells[0].params?.buildings?.height ?? NaN) > 2 * low);
  await ana.page.mouse.up();
  await undo();
  assert.equal(await ana.geometry(), before);
});

await step("the chain tool previews each road, closes a loop, and a district appears", async () => {
  const before = await ana.buildings();
  await ana.press("Chain");
  await ana.click(LOOP[0]);
  await ana.hover({ x: -100, y: -60 });
  // The way there crosses a road, which the preview knows and the city does not.
  await ana.page.waitForFunction(() => {
    const { preview } = window.citygen.toolbox.tool as { preview?: { snaps?: unknown[] } };
    return preview?.snaps?.length === 1;
  });
  assert.equal((await ana.city()).roads.length, 4);
  for (const corner of [...LOOP.slice(1), LOOP[0]]) await ana.edits(() => ana.click(corner));
  await ben.reaches(await ana.revision());
  const { nodes, roads, cells } = await ben.city();
  assert.deepEqual([nodes.length, roads.length, cells.length], [8, 8, 2]);
  assert.ok((await ben.buildings()) > before + 20);
  await ana.page.keyboard.press("Escape");
});

await step("a refusal shows its reason, and changes nothing", async () => {
  const before = await ana.revision();
  await ana.selects(CORNERS[1], /^Node 2/);
  await ana.page.getByLabel("X", { exact: true }).fill("200");
  await ana.page.keyboard.press("Enter");
  assert.match(await ana.page.getByRole("alert").innerText(), /cross/i);
  assert.equal(await ana.page.getByLabel("X", { exact: true }).inputValue(), "0");
  assert.equal(await ana.revision(), before);
});

await step("others' names, selections and labels arrive, as text", async () => {
  await ana.page.getByLabel("Label", { exact: true }).fill(MARKUP);
  await ben.reaches(await ana.edits(() => ana.page.keyboard.press("Enter")));
  await ben.selects(CORNERS[1], /^Node 2/);
  assert.equal(await ben.page.getByLabel("Label", { exact: true }).inputValue(), MARKUP);
  await ana.page.waitForFunction(() =>
    window.citygen.editor.company.others.some((o) => o.cursor && o.nodeIds[0] === 2n),
  );
  assert.equal(await ana.page.locator(".people span").getAttribute("title"), MARKUP);
  for (const { page } of [ana, ben]) assert.equal(await page.locator("img").count(), 0);
});

await step("nodes and roads are added and deleted", async () => {
  await ana.selects({ x: 330, y: 10 }, /^Road/);
  await ana.edits(() => ana.page.keyboard.press("Delete"));
  assert.equal((await ana.city()).cells.length, 1);
  await ana.page.keyboard.press("n");
  await ana.edits(() => ana.click({ x: -150, y: -150 }));
  assert.equal((await ana.city()).roads.length, 8);
  await undo();
  await ana.page.keyboard.press("x");
  for (const corner of LOOP) await ana.edits(() => ana.click(corner));
  assert.equal((await ana.city()).nodes.length, 4);
  await ana.page.keyboard.press("v");
});

await step("a debug overlay is streamed only while it is on", async () => {
  const before = await ana.geometry();
  await ana.press("Overlays");
  for (const on of [true, false]) {
    await ana.page.getByLabel("Lot outlines").setChecked(on);
    await ana.page.waitForFunction(
      (on) =>
        window.citygen.editor.mirror.root.getObjectsByProperty("isLine", true).length > 0 === on,
      on,
    );
  }
  await ana.page.keyboard.press("Escape");
  assert.equal(await ana.geometry(), before);
});

await step(
  "both pages recover from a crash of the server, and an edit made meanwhile is kept",
  async () => {
    const before = await ana.geometry();
    const alone = server instanceof Server;
    await (alone ? server.kill() : server.crash());
    // With another replica to go to, that may be over too soon to see.
    if (alone) for (const { page } of [ana, ben]) await page.getByText("Reconnecting").waitFor();
    await ana.edits(async () => {
      await ana.drag(CORNERS[0], { x: -330, y: -180 });
      if (alone) await server.start();
    });
    await ben.reaches(await ana.revision());
    const { x, y } = (await ben.city()).nodes[0];
    assert.ok(Math.hypot(x + 330, y + 180) < 5, `the node is at ${x}, ${y}`);
    assert.notEqual(await ben.geometry(), before);
    assert.equal(await ben.geometry(), await ana.geometry());
    await undo();
    assert.equal(await ana.geometry(), before);
    for (const tab of [ana, ben]) tab.forgetBrokenConnections();
  },
);

await step("dragging leaks no GPU buffers", async () => {
  await ben.page.close();
  const buffers = async (): Promise<Window["buffers"]> => (
    await drawn(ana.page),
    ana.page.evaluate(() => window.buffers)
  );
  const before = await buffers();
  await ana.hover(CORNERS[3]);
  await ana.page.mouse.down();
  const end = Date.now() + 1000 * DRAG_SECONDS;
  let moves = 0;
  for (; moves < DRAG_MOVES || Date.now() < end; moves++) {
    await ana.edits(() =>
      ana.hover({ x: -300 + 40 * Math.cos(moves), y: 150 + 40 * Math.sin(moves) }),
    );
  }
  await ana.page.mouse.up();
  await undo();
  const after = await buffers();
  console.log(
    `${moves} moves made ${after.made - before.made} buffers; live: ${before.live}, then ${after.live}`,
  );
  assert.ok(after.made > before.made + DRAG_MOVES);
  assert.equal(after.live, before.live);
});

await step("a user's facade tile is uploaded, and a cell is built with it", async () => {
  await ana.press("File");
  await ana.press("Facade tiles…");
  await ana.page.getByRole("textbox", { name: "Name", exact: true }).fill("mine");
  await ana.page
    .getByLabel("Colour", { exact: true })
    .setInputFiles({ name: "wall.png", mimeType: "image/png", buffer: PNG });
  await ana.page.getByText("wall.png").waitFor();
  await ana.edits(() => ana.press("Add"));
  await ana.selects(INSIDE, /^Cell/);
  await ana.edits(() => ana.page.getByLabel("Add to the list").selectOption("mine"));
  // A vertex names its material by slot, and the first tile of a city follows the built-in ones.
  const slots = await ana.page.evaluate(() => {
    const used = new Set<number>();
    window.citygen.editor.mirror.root.traverse((object) => {
      const { geometry } = object as {
        geometry?: { attributes: { paint: { array: Uint8Array } } };
      };
      geometry?.attributes.paint.array.forEach((byte, i) => i % 4 === 3 && used.add(byte));
    });
    return [...used];
  });
  const builtIn: unknown[] = [];
  for await (const material of server.client.getMaterials({})) builtIn.push(material);
  assert.ok(slots.includes(builtIn.length));
});

await step("a user's model is uploaded, and stands on a cell's lots", async () => {
  const corners = ["-4 0 -4", "4 0 -4", "4 0 4", "-4 0 4", "0 9 0"].map(
    (corner) => `v ${corner}\n`,
  );
  const buffer = Buffer.from(`${corners.join("")}f 1 5 2\nf 2 5 3\nf 3 5 4\nf 4 5 1\n`);
  await ana.press("File");
  await ana.press("Models…");
  await ana.page
    .getByLabel("Files", { exact: true })
    .setInputFiles({ name: "Red Tent.OBJ", mimeType: "text/plain", buffer });
  await ana.edits(() => ana.press("Add"));
  const before = await ana.geometry();
  await ana.selects(INSIDE, /^Cell/);
  await ana.edits(() =>
    ana.page.locator('[data-path="buildings.models"]').getByText("Add a row").click(),
  );
  assert.notEqual(await ana.geometry(), before);
  const { name, meshes, geometries } = await ana.page.evaluate((buildings) => {
    const { mirror } = window.citygen.editor;
    const copies = mirror.layer(buildings).getObjectsByProperty("isInstancedMesh", true) as Mesh[];
    const geometries = new Set(copies.map(({ geometry }) => geometry)).size;
    return { name: mirror.document.models[0].name, meshes: copies.length, geometries };
  }, Layer.BUILDINGS);
  assert.deepEqual([name, meshes > 1, geometries], ["red_tent", true, 1]);
});

await step("a city that is downloaded and uploaded is the same, and it exports", async () => {
  const before = await ana.geometry();
  assert.equal(await ana.exportedBuildings(), await ana.buildings());

  await ana.press("File");
  const file = await downloaded(ana.page, folder, () => ana.press("Download the city"));
  await ana.press("File");
  await ana.press("Upload a city…");
  await ana.page.getByLabel("Files", { exact: true }).setInputFiles(file);
  await ana.page.getByRole("textbox", { name: "Name", exact: true }).fill("copy");
  await ana.press("Upload");
  await ana.page.getByRole("heading", { name: "copy" }).waitFor();
  await loaded(ana.page);
  assert.equal(await ana.geometry(), before);
});

await step("the road tool joins two nodes, and the road can be deleted", async () => {
  const { roads, cells } = await ana.city();
  await ana.press("Road");
  await ana.click(CORNERS[1]);
  await ana.edits(() => ana.click(CORNERS[3]));
  assert.equal((await ana.city()).cells.length, cells.length + 1);
  await ana.press("Delete");
  await ana.edits(() => ana.click(INSIDE));
  assert.equal((await ana.city()).roads.length, roads.length);
  await ana.press("Select");
});

await step("a node that is dropped on another joins it", async () => {
  const before = await ana.geometry();
  await ana.edits(() => ana.drag(CORNERS[2], CORNERS[1]));
  assert.equal((await ana.city()).nodes.length, 3);
  await undo();
  assert.equal(await ana.geometry(), before);
});

await step("a tap selects, and a pinch only zooms", async (context) => {
  if (IN_FIREFOX) return context.skip("only Chromium can be given several fingers");
  const touch = await ana.page.context().newCDPSession(ana.page);
  const fingers = (type: "touchStart" | "touchMove" | "touchEnd", ...xs: number[]) =>
    touch.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: xs.map((x, id) => ({ x, y: 260, id })),
    });
  const distance = () => ana.page.evaluate(() => window.citygen.editor.stage.rig.distance);
  const picks: string[] = [];
  ana.page.on("request", (request) => request.url().endsWith("/Pick") && picks.push("pick"));
  await ana.page.keyboard.press("Escape");
  const before = await distance();
  await fingers("touchStart", 210);
  await fingers("touchStart", 210, 400);
  await fingers("touchMove", 210, 420);
  await fingers("touchEnd");
  await fingers("touchStart", 210);
  await fingers("touchEnd");
  await ana.page.getByRole("heading", { name: /^Cell/ }).waitFor();
  assert.ok((await distance()) < 0.95 * before);
  assert.equal(picks.length, 1);
});

await step("the mouse pans, orbits and zooms, and a shared link opens that view", async () => {
  const view = (tab: Tab) => tab.page.evaluate(() => ({ ...window.citygen.editor.stage.rig.view }));
  const start = await view(ana);
  await ana.drag({ x: 50, y: 250 }, { x: -50, y: 250 });
  await ana.page.waitForFunction((x) => window.citygen.editor.stage.rig.view.x > x + 20, start.x);
  await ana.page.mouse.down({ button: "right" });
  await ana.page.mouse.move(200, 200, { steps: 4 });
  await ana.page.mouse.up({ button: "right" });
  await ana.page.mouse.wheel(0, -400);
  await ana.page.waitForFunction(({ heading, distance }) => {
    const now = window.citygen.editor.stage.rig.view;
    return now.heading !== heading && now.distance < distance;
  }, start);
  await drawn(ana.page);

  await ana.press("Share");
  const shared = await ana.page.getByLabel("Link").inputValue();
  await ana.page.keyboard.press("Escape");
  const guest = await (await Tab.create(browser, "Guest")).skipDrawing();
  await guest.open(shared);
  const [sent, received] = [await view(ana), await view(guest)];
  assert.ok(Math.hypot(sent.x - received.x, sent.distance - received.distance) < 1);
  assert.equal(await guest.geometry(), await ana.geometry());
  await guest.page.close();
});

await step("a city is made from a recipe, and another opened from the list", async () => {
  await ana.press("File");
  await ana.press("New city…");
  await ana.page.getByRole("textbox", { name: "Name", exact: true }).fill("fresh");
  await ana.page.locator('[data-path="size"] input:not([type=range])').fill("400");
  await ana.press("Create");
  await ana.page.getByRole("heading", { name: "fresh" }).waitFor();
  await loaded(ana.page);
  assert.ok((await ana.buildings()) > 0);
  await ana.press("File");
  await ana.press("Open…");
  await ana.page.getByRole("link", { name: /^town/ }).click();
  await ana.page.getByRole("heading", { name: "town" }).waitFor();
});

await step("a server with tokens asks for one, and refuses a wrong one", async () => {
  const token = randomBytes(24).toString("hex");
  writeFileSync(join(folder, "tokens"), `${token} vera editor\n`);
  const guarded = await new Server([
    "--store",
    ":memory:",
    "--tokens",
    join(folder, "tokens"),
  ]).start();
  await ana.page.goto(guarded.url);
  await ana.page.getByLabel("Token").fill("wrong");
  await ana.press("Continue");
  await ana.page.getByRole("alert").getByText(/token/i).waitFor();
  await ana.page.getByLabel("Token").fill(token);
  await ana.press("Continue");
  await ana.page.getByText("This server has no city yet.").waitFor();
  await guarded.kill();
});

await Promise.all([browser.close(), server.kill()]);
rmSync(folder, { recursive: true });
