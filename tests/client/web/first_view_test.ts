// What the editor's first view of a million buildings costs, without the browser that
// tests/bench/editor/million.ts needs to draw it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { toBinary } from "@bufbuild/protobuf";
import { MathUtils, PerspectiveCamera, type Vector3 } from "three";
import { Encoding } from "../../../client/web/gen/citygen/v1/chunk_pb";
import { WatchCityResponseSchema } from "../../../client/web/gen/citygen/v1/watch_pb";
import { viewportOf } from "../../../client/web/src/mirror/viewport";
import { FIELD_OF_VIEW, FIRST_VIEW, reachOf } from "../../../client/web/src/view/reach";
import { Server } from "../../../client/web/tools/server";

/** The page and the built-in materials take the rest of 15 MB. */
const MOST_STREAMED = 12.8e6;

const server = await new Server().start();

await test("the first view of a million buildings is at most 15 MB, at three levels", async () => {
  const cityId = "million";
  const value = { seed: 1n, size: 17_000, preset: "manhattan" };
  const { summary } = await server.client.createCity({ cityId, source: { case: "recipe", value } });
  const { distance, heading, pitch } = FIRST_VIEW;
  const camera = new PerspectiveCamera(FIELD_OF_VIEW, 16 / 9);
  const [polar, azimuth] = [90 - pitch, -heading].map(MathUtils.degToRad);
  camera.position.setFromSphericalCoords(distance, polar, azimuth);
  camera.lookAt(0, 0, 0);
  const plan = { toPlan: ({ x, z }: Vector3) => ({ x, y: -z }) };
  const viewport = viewportOf(camera, plan, reachOf(distance, "auto"));

  let bytes = 0;
  let buildingsPerCell = 0;
  const levels = new Set<number>();
  const request = { cityId, viewport, encoding: Encoding.COMPACT };
  for await (const message of server.client.watchCity(request)) {
    bytes += toBinary(WatchCityResponseSchema, message).length;
    for (const { info } of message.chunks) levels.add(info?.lod ?? 0);
    const { counts, complete } = message.commit ?? {};
    buildingsPerCell = Number(counts?.buildings) / Number(counts?.cells);
    if (complete) break;
  }
  console.log(`${bytes} bytes`);
  assert.ok(buildingsPerCell * Number(summary?.cells) >= 1e6);
  assert.equal(levels.size, 3);
  assert.ok(bytes <= MOST_STREAMED);
});

await server.kill();
