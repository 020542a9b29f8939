// The ground answers for the chunks as they now lie.

import assert from "node:assert/strict";
import { test } from "node:test";
import { create } from "@bufbuild/protobuf";
import { Vector3 } from "three";
import { ChunkInfoSchema, Layer } from "../../../client/web/gen/citygen/v1/chunk_pb";
import { Chunk, type ChunkMaterials } from "../../../client/web/src/mirror/chunk";
import type { Shape } from "../../../client/web/src/mirror/glb";
import { Ground } from "../../../client/web/src/mirror/ground";

/** A triangle that rises by a metre in every ten to the east. */
function slope() {
  const shape: Shape = {
    lines: false,
    positions: new Float32Array([-50, 0, -50, 50, 10, -50, -50, 0, 50]),
    normals: new Int8Array(12),
    uvs: new Float32Array(6),
    colours: new Uint8Array(12),
    indices: new Uint16Array([0, 2, 1]),
    parts: [],
    min: [-50, 0, -50],
    max: [50, 10, 50],
  };
  const info = create(ChunkInfoSchema, { layer: Layer.TERRAIN });
  return new Chunk(info, { shapes: [shape], placements: [] }, {} as ChunkMaterials);
}

test("heights move with the scene's origin", () => {
  const chunk = slope();
  const ground = new Ground();
  ground.set([chunk]);
  assert.equal(ground.heightAt(0, -25), 5);
  assert.equal(ground.heightAt(40, 40), undefined);

  assert.ok(chunk.shift(new Vector3(-4096, 0, 8192)));
  ground.set([chunk]);
  assert.equal(ground.heightAt(-4096, 8192 - 25), 5);
  assert.equal(ground.heightAt(0, -25), undefined);
});
