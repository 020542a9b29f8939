// What the reference city costs on the wire, as the browser counts it.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { launchBrowser } from "../../../client/web/tools/browser";
import { PROJECT, Server } from "../../../client/web/tools/server";
import { Tab } from "./tab";

const server = await new Server().start();
await server.load("reference", join(PROJECT, "tests/bench/reference_city.json"));
const browser = await launchBrowser();
const tab = await Tab.create(browser, "Ana");

await tab.skipDrawing();
const received = await tab.traffic();

await test("the reference city's stream is at most 10 MB", async () => {
  // From close above, so that little has to be drawn.
  await tab.open(`${server.url}/?city=reference&quality=low#view=0,0,30,0,89`);
  const buildings = await tab.buildings();
  console.log(
    `${buildings} buildings: ${received.WatchCity} bytes, and ${received.GetMaterials} of materials`,
  );
  assert.ok(buildings >= 57_000);
  assert.ok(received.WatchCity > 10 * buildings && received.GetMaterials > 0);
  assert.ok(received.WatchCity <= 10e6);
  // The built-in materials are the same for every city, and have a budget of their own.
  assert.ok(received.GetMaterials <= 1.5e6);
});

await test("a 10 m move of an inner node costs at most 300 KB", async () => {
  const { nodes } = await tab.city();
  const costs: number[] = [];
  for (const index of [20, 24, 30, 40, 50, 56, 60]) {
    const { id, x, y } = nodes[index];
    const before = received.WatchCity;
    const to = { x: x + 10 * Math.cos(index), y: y + 10 * Math.sin(index) };
    await tab.edits(() =>
      server.client.moveNode({ cityId: "reference", nodeId: BigInt(id), ...to }),
    );
    costs.push(received.WatchCity - before);
  }
  costs.sort((a, b) => a - b);
  console.log(`bytes of each move: ${costs.join(", ")}`);
  assert.ok(costs[0] > 1000);
  assert.ok(Math.max(...costs) <= 300e3);
  assert.deepEqual(tab.errors, []);
});

await Promise.all([browser.close(), server.kill()]);
