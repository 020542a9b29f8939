// The triangles of a shape by the squares of the plan that they touch, listed when first needed.

import type { Vector3 } from "three";
import type { Shape } from "./glb";

const SQUARE = 32;
const indexes = new WeakMap<Shape, Map<number, number[]>>();

/** Those that may cover a place, each as the first of its three indices. */
export function trianglesAt(shape: Shape, x: number, z: number): number[] {
  return indexOf(shape).get(square(step(shape, 0, x), step(shape, 2, z))) ?? [];
}

/** Those that may meet a segment, square by square. */
export function* trianglesAlong(shape: Shape, from: Vector3, to: Vector3): Generator<number[]> {
  const index = indexOf(shape);
  const [west, east] = from.x < to.x ? [from, to] : [to, from];
  const run = east.x - west.x;
  for (let i = step(shape, 0, west.x); i <= step(shape, 0, east.x); i++) {
    const rows = [0, 1].map((side) => {
      const along = run > 0 ? (shape.min[0] + (i + side) * SQUARE - west.x) / run : side;
      return step(shape, 2, west.z + Math.min(1, Math.max(0, along)) * (east.z - west.z));
    });
    for (let j = Math.min(...rows); j <= Math.max(...rows); j++)
      yield index.get(square(i, j)) ?? [];
  }
}

function indexOf(shape: Shape): Map<number, number[]> {
  let index = indexes.get(shape);
  if (index) return index;
  index = new Map();
  indexes.set(shape, index);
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
