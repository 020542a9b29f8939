// Nothing that a user has done is lost, and nothing else is changed, whatever comes between.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loaded } from "../../../client/web/tools/browser";
import { Tab } from "./tab";
import { Bench, EAST, TOWN, townOf, WEST } from "./town";

const bench = await Bench.start();
const { tab, server, folder } = bench;
const { page } = tab;
const [FIRST, SECOND] = TOWN.nodes;
const TOKEN = "a-token-of-veras";
writeFileSync(join(folder, "tokens"), `${TOKEN} Вера editor\n`);

async function outage(): Promise<void> {
  await server.kill();
  await page.getByText("Reconnecting").waitFor();
}

bench.test(
  "edits in an outage are shown, and outlive a reload and a call for a token",
  async () => {
    await bench.open();
    await outage();
    await tab.selects(FIRST, /^Node 1/);
    await tab.type("x", "-230");
    await tab.selects(SECOND, /^Node 2/);
    await tab.selects({ x: -230, y: -100 }, /^Node 1/);
    assert.equal(await tab.box("x").inputValue(), "-230");
    await tab.type("y", "-120");
    await tab.selects(WEST, /^Cell 1/);
    await tab.type("buildings.height", "33");
    await tab.press("Delete");
    await tab.click({ x: 200, y: 20 });
    await page.getByText("4 to send").waitFor();
    // The road to be deleted is drawn in red.
    await page.waitForFunction(() => {
      const marks = document.querySelector<HTMLCanvasElement>(".marks");
      const bytes = marks?.getContext("2d")?.getImageData(0, 0, marks.width, marks.height).data;
      return bytes?.some(
        (red, i) => i % 4 === 0 && red > 200 && bytes[i + 1] < 110 && bytes[i + 3] > 200,
      );
    });

    await server.start("--tokens", join(folder, "tokens"));
    await page.locator("dialog").getByText("This server needs a token.").waitFor();
    await page.getByLabel("Token").fill(TOKEN);
    await tab.press("Continue");
    await page.getByRole("button", { name: "Вера" }).waitFor();
    await tab.reaches(5);
    const { nodes, roads, cells } = await tab.city();
    assert.deepEqual(
      [nodes[0].x, nodes[0].y, cells[0].params?.buildings?.height],
      [-230, -120, 33],
    );
    assert.deepEqual(
      roads.map(({ id }) => id),
      [1, 2, 4, 5, 6, 7],
    );

    await tab.press("Вера");
    await tab.press("Sign out");
    await page.locator("dialog").getByText("This server needs a token.").waitFor();
    assert.equal(await page.getByLabel("Token").inputValue(), "");
    await server.kill();
    await server.start();
  },
);

bench.test("the inspector follows a store that is restored", async () => {
  await bench.open();
  const copy = (from: string, to: string) => {
    const stores = (place: string) =>
      readdirSync(place).filter((name) => name.startsWith("store.db"));
    for (const name of stores(to)) rmSync(join(to, name));
    for (const name of stores(from)) cpSync(join(from, name), join(to, name));
  };
  mkdirSync(join(folder, "backup"));
  copy(folder, join(folder, "backup"));
  await tab.edits(() => tab.type("width", "20"));
  await outage();
  copy(join(folder, "backup"), folder);
  await server.start();
  await page.waitForFunction(() => window.citygen.editor.mirror.commit?.revision === 1n);
  assert.equal(await tab.box("width").inputValue(), "14");
});

bench.test("the Terrain dialog changes only what was changed in it", async () => {
  await bench.open({ ...TOWN, terrain: { hills: {}, water: { level: -5, rivers: {} } } });
  await tab.press("Terrain files…");
  await tab.unfold();
  await bench.meanwhile({ set_terrain: { terrain: { water: { level: -9 } } } });
  for (const width of ["30", ""]) {
    await tab.box("water.rivers.width").fill(width);
    await page.keyboard.press("Tab");
  }
  await tab.edits(() => tab.type("hills.height", "20"));
  const { source, water } = (await bench.document()).terrain ?? {};
  assert.deepEqual(
    [source?.case === "hills" && source.value.height, water?.level, !!water?.rivers],
    [20, -9, true],
  );
});

bench.test("trying values and clearing them gives back the city as it was", async () => {
  await bench.open({
    ...townOf(
      { base_preset: "downtown", buildings: { falloff_radius: 80 } },
      { base_preset: "european" },
    ),
    cell_defaults: { buildings: { centre_x: -100, centre_y: 20 } },
  });
  const before = await bench.document();
  for (const select of [() => tab.unfold(), () => tab.selects(WEST, /^Cell 1/)]) {
    await select();
    await tab.edits(() => tab.box("preset").selectOption("industrial"));
    await tab.edits(() => tab.type("buildings.height", "40"));
    await tab.edits(() =>
      tab.box("buildings.height_distribution").selectOption("HEIGHT_DISTRIBUTION_TABLE"),
    );
    for (const path of ["buildings.height", "buildings.height_distribution", "preset"])
      await tab.edits(() => tab.row(path).getByRole("button", { name: "Reset" }).click());
    assert.deepEqual(await bench.document(), before);
  }
});

bench.test(
  "a cancelled drag or pull leaves the document and the history as they were",
  async () => {
    await bench.open();
    await tab.selects(EAST, /^Cell 2/);
    await tab.edits(() => tab.type("buildings.height", "33"));
    await tab.edits(() => page.keyboard.press("Control+z"));
    const before = await bench.document();
    const slider = tab.row("buildings.height").locator("[type=range]");
    await slider.hover({ position: { x: 60, y: 8 } });
    await tab.edits(() => page.mouse.down());
    await tab.edits(() => page.keyboard.press("Escape"));
    await slider.hover({ position: { x: 70, y: 8 } });
    await page.mouse.up();
    assert.deepEqual(await bench.document(), before);

    await tab.hover(FIRST);
    await page.mouse.down();
    await tab.edits(() => tab.hover({ x: -40, y: 60 }, 3));
    assert.notDeepEqual((await bench.document()).cells, before.cells);
    await tab.edits(() => page.keyboard.press("Escape"));
    await page.mouse.up();
    assert.deepEqual(await bench.document(), before);
    await tab.edits(() => page.keyboard.press("Control+y"));
    assert.equal((await bench.document()).cells[1].params?.buildings?.height, 33);
  },
);

bench.test("two people of one name undo apart, and one who reloads is shown once", async () => {
  await bench.open();
  const name = "Zoë 美咲";
  await page.locator(".bar .user").click();
  await page.getByLabel("Name", { exact: true }).fill(name);
  await tab.press("Continue");
  await page.getByRole("button", { name }).waitFor();
  await loaded(page);
  const twin = await (await Tab.create(bench.browser, name)).skipDrawing();
  // Its farewells are lost.
  await twin.page.addInitScript(() =>
    addEventListener("pagehide", (event) => event.stopImmediatePropagation()),
  );
  await twin.open(bench.link());
  await tab.edits(() => tab.type("width", "20"));
  await twin.press("Undo");
  await twin.page.getByText("You have nothing to undo.").waitFor();

  await twin.page.reload();
  await loaded(twin.page);
  await twin.selects(WEST, /^Cell/);
  await page.waitForFunction(() =>
    window.citygen.editor.company.others.some(({ cellIds }) => cellIds.length > 0),
  );
  assert.deepEqual(await page.locator(".people span").allTextContents(), ["Z"]);
  await twin.page.close();
});
