// A control shows what is so, and a refusal speaks of the editor's own controls and things.

import assert from "node:assert/strict";
import { CellParamsSchema } from "../../../client/web/gen/citygen/v1/params_pb";
import { inactivityOf, parametersOf } from "../../../client/web/src/params/in_force";
import { overlay, valuesOf } from "../../../client/web/src/params/values";
import { Bench, file, PNG, stored, tent, TOWN, townOf, WEST } from "./town";

const bench = await Bench.start();
const { tab, server } = bench;
const { page } = tab;
const dialog = page.locator("dialog");
const marked = () =>
  page.evaluate(() => window.citygen.editor.trouble.items.map(({ kind, id }) => `${kind} ${id}`));

bench.test("a control that is not in force is disabled, and says why", async () => {
  await bench.open(townOf({ base_preset: "terraces" }, { base_preset: "european" }));
  await tab.unfold();
  assert.equal(await tab.box("preset").inputValue(), "");
  assert.equal(await tab.box("lots.width").getAttribute("placeholder"), "varies");
  await tab.box("buildings.height").focus();
  await tab
    .row("buildings.height")
    .getByText(/In force in 1 of 2.*height table/)
    .waitFor();

  await tab.selects(WEST, /^Cell 1/);
  await tab.row("buildings.height").getByText("Heights come from the height table.").waitFor();
  // in_force_test.ts shows that the declarations are true.
  const { presets, cellDefaults } = await server.client.listPresets({});
  for (const { name, params } of presets) {
    await tab.box("preset").selectOption(name);
    const values = overlay(
      ...[cellDefaults, params].map((each) => valuesOf(CellParamsSchema, each)),
    );
    const expected = parametersOf(CellParamsSchema).filter((path) =>
      inactivityOf(CellParamsSchema, path)(values),
    );
    const disabled = await page
      .locator(".row:has(> fieldset:disabled):has(> .reason:not(:empty))")
      .evaluateAll((rows) => rows.map((row) => row.dataset.path));
    assert.deepEqual(disabled.sort(), expected.sort(), name);
  }
  await tab.settles();
});

bench.test("defaults are shown as they are, and an inherited list can be emptied", async () => {
  await bench.open({
    ...townOf({ preset: "suburbia" }),
    terrain: { hills: {} },
    road_defaults: { deviation: 0, cross_section: [{ width: 0.2, height: 0.2 }] },
  });
  assert.equal(await tab.box("terrain.hills.height").inputValue(), "70");
  await tab.edits(() =>
    tab.row("terrain.hills.height").locator("[type=range]").press("ArrowRight"),
  );
  const height = Number(await tab.box("terrain.hills.height").inputValue());
  assert.ok(height > 70 && height < 80, `${height} m`);

  const hashes = () =>
    page.evaluate(() =>
      window.citygen.editor.mirror.chunkInfos
        .map(({ hash }) => hash)
        .sort()
        .join(),
    );
  for (const [place, title, path] of [
    [{ x: -100, y: 100 }, /^Road/, "cross_section"],
    [WEST, /^Cell/, "buildings.facades"],
  ] as const) {
    const before = await hashes();
    await tab.selects(place, title);
    const remove = tab.row(path).getByRole("button", { name: "Remove" });
    await tab.edits(() => remove.click());
    assert.equal(await remove.count(), 0);
    assert.notEqual(await hashes(), before);
    await tab.edits(() => tab.row(path).getByRole("button", { name: "Reset" }).click());
    assert.equal(await remove.count(), 1);
    assert.equal(await hashes(), before);
  }

  await tab.menu("New city…");
  assert.equal(await tab.box("size").inputValue(), "2000");
  await page.getByLabel("Network", { exact: true }).selectOption("roads");
  assert.equal(await tab.box("size").inputValue(), "");
});

bench.test("a number is taken however it is written, or refused beside its box", async () => {
  await bench.open();
  const seed = page.locator('[data-path="seed"]').first();
  const enter = async (text: string) => {
    await seed.locator("input").fill(text);
    await page.keyboard.press("Enter");
    const stored = String((await bench.document()).seed);
    assert.equal(await seed.locator("input").inputValue(), stored);
    return (await seed.getByRole("alert").isVisible()) ? `still ${stored}` : stored;
  };
  assert.equal(await enter("1e3"), "1000");
  assert.equal(await enter("18446744073709551615"), "18446744073709551615");
  assert.equal(await enter("5.0"), "5");
  for (const text of ["-1", "2.5", "18446744073709551616"])
    assert.equal(await enter(text), "still 5");
  await tab.type("width", "400");
  await tab.row("width").getByText("400 is not allowed: enter a number from 4 to 40 m.").waitFor();
  assert.equal(await tab.box("width").inputValue(), "14");

  // A dialog keeps the text, and is not sent.
  await tab.menu("New city…");
  await tab.box("size").fill("5");
  await tab.press("Create");
  await dialog.getByText("5 is not allowed").waitFor();
  assert.equal(await dialog.locator("input:focus").inputValue(), "5");
});

bench.test(
  "a refusal is in the editor's words, where the user is, and marks its cause",
  async () => {
    const models = [{ name: "tent", file: await stored(server.client, "tent.obj", tent()) }];
    await bench.open({ ...townOf({}, { buildings: { models: [{ name: "tent" }] } }), models });
    await tab.selects(TOWN.nodes[0], /^Node 1/);
    await tab.type("x", "100");
    assert.match(await page.getByRole("alert").innerText(), /^Node 1 would lie on road 2/);
    assert.deepEqual(await marked(), ["nodes 1", "roads 2"]);

    await tab.menu("Models…");
    await tab.press("Delete tent");
    await dialog.getByText('The model "tent" is used by cell 2').waitFor();
    assert.deepEqual(await marked(), ["cells 2"]);
    await tab.press("Cancel");

    await page.keyboard.press("Escape");
    await tab.press("Terrain files…");
    await page.getByLabel("Source", { exact: true }).selectOption("height_map");
    await tab.box("height_map.file").setInputFiles(file("land.png", PNG));
    await tab.press("Apply");
    const problem = await dialog.getByText(/“(Size|Encoding)”/).innerText();
    assert.doesNotMatch(problem, /--|edits\[|heightMap/i);
    assert.ok((await dialog.locator(".blamed").count()) > 0);
  },
);

bench.test("the whole top bar can be reached in a narrow window", async () => {
  await bench.open();
  for (const width of [390, 700, 900]) {
    await page.setViewportSize({ width, height: 480 });
    const edges = await page
      .locator(".bar > *")
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
    assert.ok(Math.max(...edges) <= width, `at ${width}: ${edges.join()}`);
  }
});
