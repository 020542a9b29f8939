// The mouse and the keys act on what the user sees and means, and move the camera wherever it is.

import assert from "node:assert/strict";
import { Bench, TOWN, townOf, WEST } from "./town";

const bench = await Bench.start();
const { tab } = bench;
const { page } = tab;
const [FIRST, SECOND, , , FIFTH, SIXTH] = TOWN.nodes;
const TOWER = {
  streets: { pattern: "STREET_PATTERN_NONE" },
  lots: { width: 300, depth: 300, deviance: 0 },
  buildings: { style: "BUILDING_STYLE_PLAIN", height: 100, height_deviance: 0 },
};
/** Each cell is filled by buildings 100 m high. */
const TOWERS = townOf(TOWER, TOWER);

const eye = () =>
  page.evaluate(() => {
    const { mirror, stage } = window.citygen.editor;
    const { position } = stage.rig.camera;
    return { ...mirror.toPlan(position), height: position.y };
  });
const seenNodes = () =>
  page.evaluate(() => window.citygen.editor.handles.visible().map(({ node }) => Number(node.id)));

bench.test("a click lands on the building that is seen, not on what is behind it", async () => {
  await bench.open(TOWERS, "0,0,800,0,25");
  const before = await bench.document();
  assert.deepEqual(await seenNodes(), [1, 2, 3, 5]);
  const hiddenRoad = { x: -100, y: 100 };
  await tab.press("Delete");
  for (const place of [hiddenRoad, SIXTH]) {
    await tab.click(place);
    await page.getByText("To remove a cell").waitFor();
    await tab.press("Dismiss");
  }
  assert.deepEqual(await bench.document(), before);
  await tab.press("Select");
  await tab.selects(hiddenRoad, /^Cell 1/);

  await tab.press("All roads");
  assert.equal((await seenNodes()).length, 6);
  await tab.selects(hiddenRoad, /^Road 5/);
});

bench.test("keys go to what has the focus, and Ctrl-drag only orbits", async () => {
  await bench.open();
  const before = await bench.document();
  const start = await tab.view();
  await page.keyboard.press("ArrowRight");
  assert.ok((await tab.view()).x > start.x + 10);

  await tab.selects({ x: 100, y: 100 }, /^Road 4/);
  await page.getByLabel("Width slider").focus();
  for (const key of ["Backspace", "Delete"]) await page.keyboard.press(key);
  await page.keyboard.down("Control");
  await tab.drag(SECOND, { x: 60, y: -100 });
  await page.keyboard.up("Control");
  assert.notEqual((await tab.view()).heading, start.heading);
  assert.deepEqual(await bench.document(), before);
});

bench.test("a box undoes the city's edit, and edits all that is selected", async () => {
  await bench.open();
  const before = await bench.document();
  await tab.selects(WEST, /^Cell 1/);
  await tab.edits(() => tab.type("buildings.height", "80"));
  await tab.edits(() => page.keyboard.press("Control+z"));
  assert.equal(await tab.box("buildings.height").inputValue(), "18");
  await tab.selects(SECOND, /^Node 2/);
  await tab.type("y", "");
  assert.equal(await tab.box("y").inputValue(), "-100");
  assert.deepEqual(await bench.document(), before);

  await page.keyboard.down("Shift");
  await tab.selects(FIFTH, /^2 nodes/);
  await page.keyboard.up("Shift");
  assert.equal(await tab.box("y").getAttribute("placeholder"), "varies");
  await tab.edits(() => tab.type("x", "30"));
  const places = (await bench.document()).nodes.map(({ x, y }) => `${x} ${y}`);
  assert.deepEqual([places[1], places[4]], ["30 -100", "30 100"]);
});

bench.test("a chain goes on from where undo leaves it, and a dead end joins a road", async () => {
  await bench.open();
  const chain = async () =>
    (await bench.document()).roads.slice(7).map(({ nodeA, nodeB }) => `${nodeA}-${nodeB}`);
  const end = { x: -60, y: -200 };
  await tab.press("Chain");
  await tab.click(FIRST);
  await tab.edits(() => tab.click({ x: -200, y: -200 }));
  await tab.edits(() => tab.click({ x: -120, y: -240 }));
  await tab.edits(() => page.keyboard.press("Control+z"));
  await tab.edits(() => tab.click(end));
  assert.deepEqual(await chain(), ["1-7", "7-9"]);

  await tab.press("Select");
  // Short of the road's centre line, and past it.
  for (const y of [-105, -96]) {
    await tab.edits(() => tab.drag(end, { x: -60, y }));
    const { roads, cells } = await bench.document();
    assert.equal(roads.filter(({ nodeA, nodeB }) => nodeA === 9n || nodeB === 9n).length, 3);
    assert.equal(cells.length, 3);
    await tab.edits(() => page.keyboard.press("Control+z"));
    assert.deepEqual(await chain(), ["1-7", "7-9"]);
  }
});

bench.test("in a street, the sky turns the camera, and zooming stops at a wall", async () => {
  await bench.open(TOWERS, "-100,0,200,0,1");
  await page.mouse.move(285, 255);
  for (let i = 0; i < 12; i++) await page.mouse.wheel(0, -500);
  await page.waitForFunction(() => window.citygen.editor.stage.rig.camera.position.z < 95);
  const near = await eye();
  assert.ok(near.y < -90, `the eye is at ${near.y}`);

  await page.mouse.move(300, 100);
  await page.mouse.down();
  await page.mouse.move(200, 100, { steps: 3 });
  await page.mouse.up();
  const { heading } = await tab.view();
  assert.ok(heading > 5 && heading < 20, `the heading is ${heading}`);
  assert.deepEqual(await eye(), near);
});

bench.test("a walk keeps to eye height, and out of the buildings", async () => {
  await bench.open(TOWERS, "-25,0,600,0,60");
  await page.keyboard.press("w");
  const start = await eye();
  assert.ok(start.height > 1.5 && start.height < 2.2);
  assert.ok(Math.abs(start.x) < 10, "it starts in the road, not in the building looked at");
  await page.keyboard.down("w");
  await page.waitForFunction(
    (y) => -window.citygen.editor.stage.rig.camera.position.z > y + 1,
    start.y,
  );
  await page.keyboard.up("w");
  for (let i = 0; i < 25; i++) await page.keyboard.press("Shift+KeyA");
  const atWall = await eye();
  assert.ok(atWall.x < -8 && atWall.x > -10.2 && atWall.height < 2.2, JSON.stringify(atWall));

  await page.keyboard.press("Escape");
  assert.ok((await eye()).height > 100);
  await page.keyboard.press("w");
  await page.keyboard.press("f");
  assert.equal(
    await page.getByRole("button", { name: "Select" }).getAttribute("aria-pressed"),
    "true",
  );
});
