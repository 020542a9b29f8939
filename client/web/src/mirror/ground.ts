// Questions about the ground that a mirror holds: roads, footpaths, grass and water. Answers come
// from the triangles on show, so they are what the user sees, and need no call to the server.

import { Box3, type Ray, Raycaster, Vector3 } from "three";
import type { Chunk } from "./chunk";
import type { Shape } from "./glb";
import { type EdgePoint, landEdge } from "./land_edge";

const SQUARE = 32;
// In barycentric units, so that a point on an edge belongs to both sides.
const EDGE_SLACK = 1e-4;

export class Ground {
  readonly bounds = new Box3();
  private chunks: Chunk[] = [];
  private readonly indexes = new WeakMap<Shape, Map<number, number[]>>();

  set(chunks: Chunk[]): void {
    this.chunks = chunks;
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
        const here = square(step(shape, 0, x), step(shape, 2, z));
        for (const first of this.index(shape).get(here) ?? []) {
          highest = Math.max(highest, heightIn(shape, first, x, z));
        }
      }
    }
    return highest > -Infinity ? highest : undefined;
  }

  /** Where a ray first meets the ground, whether or not its layer is shown. */
  hit(ray: Ray): Vector3 | undefined {
    const objects = this.chunks.flatMap((chunk) => chunk.objects);
    return new Raycaster(ray.origin, ray.direction).intersectObjects(objects, false).at(0)?.point;
  }

  /** The triangles of a shape by the squares that they touch, made when first needed. */
  private index(shape: Shape): Map<number, number[]> {
    let index = this.indexes.get(shape);
    if (index) return index;
    index = new Map();
    this.indexes.set(shape, index);
    for (let first = 0; first < shape.indices.length; first += 3) {
      const [left, right] = extent(shape, first, 0);
      const [back, front] = extent(shape, first, 2);
      for (let i = left; i <= right; i++) {
        for (let j = back; j <= front; j++) {
          const triangles = index.get(square(i, j));
          if (triangles) triangles.push(first);
          else index.set(square(i, j), [first]);
        }
      }
    }
    return index;
  }
}

function square(i: number, j: number): number {
  return i * 0x10000 + j;
}

/** Squares are counted from the shape's own corner, so they hold when the scene's origin moves. */
function step({ min }: Shape, axis: number, coordinate: number): number {
  return Math.floor((coordinate - min[axis]) / SQUARE);
}

function extent(shape: Shape, first: number, axis: number): [number, number] {
  const { positions, indices } = shape;
  const a = positions[3 * indices[first] + axis];
  const b = positions[3 * indices[first + 1] + axis];
  const c = positions[3 * indices[first + 2] + axis];
  return [step(shape, axis, Math.min(a, b, c)), step(shape, axis, Math.max(a, b, c))];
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
