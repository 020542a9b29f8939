// A model's alpha and sides, as the editor draws them.

import assert from "node:assert/strict";
import { upload } from "../../../client/web/src/editor/transfer";
import { drawn, launchBrowser } from "../../../client/web/tools/browser";
import { Server } from "../../../client/web/tools/server";
import { sitting, Tab } from "./tab";

/** A TGA of one row: four magenta pixels and four that are clear. */
const PICTURE = Buffer.from([
  ...[0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 1, 0, 32, 8],
  ...[255, 255, 255, 255, 0, 0, 0, 0].flatMap((alpha) => [255, 0, 255, alpha]),
]);
/** A gently sloping card, 10 m square, that faces the ground. */
const CORNERS = [0, 0, 0, 10, 0, 0, 10, 1, 10, 0, 0, 0, 10, 1, 10, 0, 1, 10];
const UVS = [0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1];

const server = await new Server().start();
const browser = await launchBrowser();
const tab = await Tab.create(browser, "Ana");
await tab.page.setViewportSize({ width: 800, height: 500 });
const step = sitting([tab]);

/** How many pixels are magenta, in a town of such cards seen from above. */
async function showing(cityId: string, material: object, quality = "low"): Promise<number> {
  const numbers = Buffer.from(new Float32Array([...CORNERS, ...UVS]).buffer);
  const gltf = JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, ...material }],
    textures: [{ source: 0 }],
    images: [{ uri: "a.tga" }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 6, type: "VEC3" },
      { bufferView: 0, componentType: 5126, count: 6, type: "VEC2", byteOffset: 72 },
    ],
    bufferViews: [{ buffer: 0, byteLength: numbers.length }],
    buffers: [{ byteLength: numbers.length, uri: `data:;base64,${numbers.toString("base64")}` }],
  });
  const { client } = server;
  const sent = async (path: string, bytes: Buffer) => ({
    path,
    sha256: await upload({ client, cityId }, new Blob([new Uint8Array(bytes)])),
  });
  const file = {
    ...(await sent("a.gltf", Buffer.from(gltf))),
    companions: [await sent("a.tga", PICTURE)],
  };
  const value = { size: 200, flat: true, preset: "industrial", models: [{ name: "card", file }] };
  await client.createCity({ cityId, source: { case: "recipe", value } });
  await tab.open(`${server.url}/?city=${cityId}&quality=${quality}#view=0,0,200,0,85`);
  await drawn(tab.page);
  const shot = (await tab.page.screenshot()).toString("base64");
  return tab.page.evaluate(async (png) => {
    const bytes = Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0));
    const picture = await createImageBitmap(new Blob([bytes]));
    const canvas = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
    canvas?.drawImage(picture, 0, 0);
    const data = canvas?.getImageData(0, 0, picture.width, picture.height).data ?? [];
    let count = 0;
    for (let i = 0; i < data.length; i += 4)
      if (Math.min(data[i], data[i + 2]) > data[i + 1] + 50) count++;
    return count;
  }, shot);
}

let whole = 0;

await step("a face shows from behind only if it has two sides", async () => {
  whole = await showing("both", { doubleSided: true });
  assert.ok(whole > 2000, `${whole} pixels`);
  assert.equal(await showing("one", {}), 0);
});

await step("what is clear is cut out, with shadows on", async () => {
  const share = (await showing("cut", { doubleSided: true, alphaMode: "MASK" }, "high")) / whole;
  assert.ok(share > 0.4 && share < 0.7, `${share}`);
});

await Promise.all([browser.close(), server.kill()]);
