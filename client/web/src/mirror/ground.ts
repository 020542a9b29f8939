// Questions about the ground that a mirror holds: roads, footpaths, grass and water. Answers come
// from the triangles on show, so they are what the user sees, and need no call to the server.

import { Box3, Vector3 } from "three";
import type { Chunk } from "./chunk";
import type { Shape } from "./glb";
import { type EdgePoint, landEdge } from "./land_edge";
import { Surfaces } from "./surfaces";
import { trianglesAt } from "./triangle_index";

// In barycentric units, so that a point on an edge belongs to both sides.
const EDGE_SLACK = 1e-4;

export class Ground extends Surfaces {
  readonly bounds = new Box3();

  override set(chunks: Chunk[]): void {
    super.set(chunks);
    this.bounds.makeEmpty();
    for (const { objects } of chunks) {
      for (const { geometry } of objects) this.bounds.union(geometry.boundingBox ?? this.bounds);
    }
  }

  /** As much as is held of the rim of `land`. */
  edge(land: Box3): EdgePoint[] {
    return landEdge(
      this.chunks.flatMap(({ shapes }) => shapes),
      land,
    );
  }

  /** The highest ground at a place in the scene, if there is any. */
  heightAt(x: number, z: number): number | undefined {
    let highest = -Infinity;
    for (const { shapes } of this.chunks) {
      for (const shape of shapes) {
        if (x < shape.min[0] || x > shape.max[0] || z < shape.min[2] || z > shape.max[2]) continue;
        for (const first of trianglesAt(shape, x, z)) {
          highest = Math.max(highest, heightIn(shape, first, x, z));
        }
      }
    }
    return highest > -Infinity ? highest : undefined;
  }
}

const [a, b, c] = [new Vector3(), new Vector3(), new Vector3()];

function heightIn({ positions, indices }: Shape, first: number, x: number, z: number): number {
  a.fromArray(positions, 3 * indices[first]);
  b.fromArray(positions, 3 * indices[first + 1]).sub(a);
  c.fromArray(positions, 3 * indices[first + 2]).sub(a);
  const area = b.x * c.z - b.z * c.x;
  const s = ((x - a.x) * c.z - (z - a.z) * c.x) / area;
  const t = (b.x * (z - a.z) - b.z * (x - a.x)) / area;
  const inside = s >= -EDGE_SLACK && t >= -EDGE_SLACK && s + t <= 1 + EDGE_SLACK;
  return inside ? a.y + s * b.y + t * c.y : -Infinity;
}
