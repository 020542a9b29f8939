// Opens a city of a million buildings in the editor, at its usual quality, and drags a node. Drawing
// that in software takes too long for the test suite:
//
//   npm --prefix client/web run bench

import assert from "node:assert/strict";
import { launchBrowser, loaded } from "../../../client/web/tools/browser";
import { Server } from "../../../client/web/tools/server";
import { Tab } from "../../client/web/tab";

const server = await new Server().start();
const value = { seed: 1n, size: 17_000, preset: "manhattan" };
await server.client.createCity({ cityId: "million", source: { case: "recipe", value } });
const browser = await launchBrowser();
const tab = await Tab.create(browser, "Ana", { width: 1920, height: 1080 });
const received = await tab.traffic();

await tab.open(`${server.url}/?city=million`);
const first = { ...received };
console.log(
  `first view: ${await tab.buildings()} buildings, ${first.WatchCity} bytes streamed, ` +
    `${first.all} with the page and its materials`,
);

await tab.dragsANodeAndUndoes();
console.log(`a drag and its undo: ${received.WatchCity - first.WatchCity} bytes`);

await tab.page.keyboard.press("f");
await loaded(tab.page);
const buildings = await tab.buildings();
console.log(`the whole city: ${buildings} buildings`);

await Promise.all([browser.close(), server.kill()]);
assert.ok(buildings >= 1e6);
assert.ok(first.all <= 15e6);
assert.deepEqual(tab.errors, []);
