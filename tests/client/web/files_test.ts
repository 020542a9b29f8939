// Files go in and come out whole, under names that lose nothing, and only when the user means them to.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { downloaded, loaded } from "../../../client/web/tools/browser";
import { BIN, Server } from "../../../client/web/tools/server";
import { Bench, file, PNG, stored, tent, TOWN, townOf } from "./town";

const WGS_84 =
  'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]';

const bench = await Bench.start();
const { tab, server, folder } = bench;
const { page } = tab;
const files = page.getByLabel("Files", { exact: true });
const name = page.getByRole("textbox", { name: "Name", exact: true });
const cityIds = async () => (await server.client.listCities({})).cities.map(({ cityId }) => cityId);

bench.test("a city is one zip, which a server with an empty store takes", async () => {
  const models = [];
  for (let i = 0; i < 13; i++)
    models.push({ name: `m${i}`, file: await stored(server.client, "model.obj", tent(6 + i)) });
  await bench.open({
    ...townOf({ buildings: { models: models.map(({ name }) => ({ name })) } }),
    models,
  });
  const before = await tab.geometry();
  const zip = await downloaded(page, folder, () => tab.menu("Download the city"));
  const entries = unzipSync(readFileSync(zip));
  assert.equal(Object.keys(entries).length, 14);

  const empty = await new Server().start();
  await page.goto(`${empty.url}/?quality=low`);
  await tab.press("Upload a city…");
  await files.setInputFiles(file("town.json", entries[`${bench.cityId}.json`]));
  await tab.press("Upload");
  await page
    .locator("dialog")
    .getByText("The city needs model.obj: choose that file too")
    .waitFor();
  await files.setInputFiles(zip);
  await name.fill("copy");
  await tab.press("Upload");
  await page.getByRole("heading", { name: "copy" }).waitFor();
  await loaded(page);
  assert.equal(await tab.geometry(), before);

  // The command line takes the editor's archive, and makes the same.
  const citygen = (...words: string[]) =>
    execFileSync(join(BIN, "citygen"), [...words, "-q", "--server", empty.grpc]);
  citygen("create", zip, "--id", bench.cityId);
  citygen("get", bench.cityId, "-o", join(folder, "again.zip"));
  const again = unzipSync(readFileSync(join(folder, "again.zip")));
  assert.deepEqual(Object.keys(again).sort(), Object.keys(entries).sort());
  await empty.kill();
});

bench.test("names take any script, and one that is taken is numbered", async () => {
  await bench.open();
  const add = async (...chosen: ReturnType<typeof file>[]) => {
    await files.setInputFiles(chosen);
    await tab.edits(() => tab.press("Add"));
  };
  await tab.menu("Models…");
  await add(file("Дом.obj", tent(8)), file("цех.obj", tent(9)));
  await tab.menu("Models…");
  await add(file("дом.obj", tent(10)));
  await page.getByText("Added дом_2.").waitFor();
  await tab.menu("Models…");
  await page.getByLabel("Replace").check();
  await add(file("ЦЕХ.obj", tent(11)));
  const { models } = await bench.document();
  assert.deepEqual(
    models.map(({ name, file }) => `${name} ${file?.path}`),
    ["дом Дом.obj", "цех ЦЕХ.obj", "дом_2 дом.obj"],
  );

  for (const picture of ["壁.png", "壁.png", "stone.png"]) {
    await tab.menu("Facade tiles…");
    await tab.box("colour").setInputFiles(file(picture, PNG));
    await tab.edits(() => tab.press("Add"));
  }
  const tiles = (await bench.document()).facadeTiles.map((tile) => tile.name);
  assert.deepEqual(tiles, ["壁", "壁_2", "stone_2"]);
});

bench.test("a kit comes as a folder or a zip, and what it lacks is said", async () => {
  await bench.open();
  const kit = {
    "hut/hut.obj": Buffer.from(tent(8, "mtllib paint.mtl\nusemtl a\n")),
    "hut/paint.mtl": Buffer.from("newmtl a\nmap_Kd ../textures/wall.png\n"),
    "shed/shed.obj": Buffer.from(tent(7, "mtllib paint.mtl\nusemtl a\n")),
    "shed/paint.mtl": Buffer.from("newmtl a\nmap_Kd lost.png\n"),
    "textures/wall.png": PNG,
    "licence.txt": Buffer.from("Free."),
  };
  for (const [path, bytes] of Object.entries(kit)) {
    mkdirSync(join(folder, "kit", path, ".."), { recursive: true });
    writeFileSync(join(folder, "kit", path), bytes);
  }
  for (const choose of [
    () => files.setInputFiles(file("kit.zip", zipSync(kit))),
    () => page.getByLabel("Files from a folder").setInputFiles(join(folder, "kit")),
  ]) {
    await tab.menu("Models…");
    await choose();
    await tab.edits(() => tab.press("Add"));
  }
  await page.getByText('The model shed_2 names "lost.png", which is not with it.').waitFor();
  const { models } = await bench.document();
  const companions = models.map(
    ({ name, file }) => `${name} ${file?.companions.map(({ path }) => path).join()}`,
  );
  assert.deepEqual(companions.sort(), [
    "hut paint.mtl,wall.png",
    "hut_2 paint.mtl,wall.png",
    "shed paint.mtl",
    "shed_2 paint.mtl",
  ]);
});

bench.test("a dialog waits for its files, and Cancel stops it", async () => {
  await bench.open();
  await tab.menu("Facade tiles…");
  await tab.box("colour").setInputFiles(file("wall.png", PNG));
  await page.getByText("wall.png").waitFor();
  const upload = await tab.hold("UploadAsset");
  await tab.box("relief").setInputFiles(file("relief.png", PNG));
  await page.getByText("Uploading…").waitFor();
  await tab.press("Add");
  await tab.edits(() => Promise.resolve(upload.release()));
  const before = await bench.document();
  assert.equal(before.facadeTiles[0].relief?.path, "relief.png");

  // Even an edit that has left is taken back.
  for (const method of ["UploadAsset", "ApplyEdits"]) {
    const call = await tab.hold(method);
    await tab.menu("Models…");
    await files.setInputFiles(file("tent.obj", tent()));
    await tab.press("Add");
    await call.asked;
    await tab.press("Cancel");
    call.release();
    assert.deepEqual(await bench.document(), before);
  }

  const create = await tab.hold("CreateCity");
  await tab.menu("New city…");
  await name.fill("unwanted");
  await tab.press("Create");
  await create.asked;
  await Promise.all([
    page.waitForEvent("requestfailed", (call) => call.url().endsWith("CreateCity")),
    tab.press("Cancel"),
  ]);
  create.release();
  await tab.edits(() => page.keyboard.press("Control+z"));
  assert.deepEqual((await bench.document()).facadeTiles, []);
  assert.ok(!(await cityIds()).includes("unwanted"));
});

bench.test("several tiles that are chosen at once make one terrain", async () => {
  await bench.open();
  await tab.press("Terrain files…");
  await page.getByLabel("Source", { exact: true }).selectOption("height_map");
  const tiles = ["west", "east"].flatMap((stem, i) => {
    const head = `ncols 4\nnrows 4\nxllcorner ${9 + 0.008 * i}\nyllcorner 45\ncellsize 0.002\n`;
    return [file(`${stem}.asc`, head + "4 1 2 3\n".repeat(4)), file(`${stem}.prj`, WGS_84)];
  });
  await tab.box("height_map.file").setInputFiles(tiles);
  await tab.row("height_map.more_tiles").getByText("east.asc").waitFor();
  await tab.edits(() => tab.press("Apply"));
  const { source } = (await bench.document()).terrain ?? {};
  assert.ok(source?.case === "heightMap");
  assert.deepEqual(
    [source.value, ...source.value.moreTiles].map(({ file }) => file?.path),
    ["west.asc", "east.asc"],
  );
});

bench.test("a Create whose reply is lost opens its city, and makes only one", async () => {
  await bench.open();
  const before = await cityIds();
  await page.route("**/CreateCity", async (route) => (await route.fetch(), route.abort()));
  await tab.menu("New city…");
  await page.getByLabel("Start empty").check();
  await tab.press("Create");
  await page.locator("dialog").getByText("The server cannot be reached.").waitFor();
  await page.unrouteAll();
  await tab.press("Create");
  await page.waitForURL(/city=city-/);
  assert.equal((await cityIds()).length, before.length + 1);
});

bench.test("each format that comes as a zip has a name of its own", async () => {
  await bench.open({ nodes: TOWN.nodes.slice(0, 2), roads: TOWN.roads.slice(0, 1) });
  for (const format of ["OBJ", "COLLADA"]) {
    await tab.menu("Export…");
    await tab.box("format").selectOption(`EXPORT_FORMAT_${format}`);
    const saved = await downloaded(page, folder, () => tab.press("Export"));
    assert.equal(saved, join(folder, `${bench.cityId}_${format.toLowerCase()}.zip`));
  }
});
