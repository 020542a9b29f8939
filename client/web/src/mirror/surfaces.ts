// Where rays meet some of the chunks that a mirror holds, whether or not their layers are shown.

import { Box3, Ray, Raycaster, Vector3 } from "three";
import type { ChunkInfo } from "../../gen/citygen/v1/chunk_pb";
import type { Chunk } from "./chunk";
import type { Shape } from "./glb";
import { trianglesAlong } from "./triangle_index";

/** Metres by which boxes are grown, so that a flat one has an inside. */
const BOX_SLACK = 0.01;

export interface Meeting {
  point: Vector3;
  chunk: ChunkInfo;
}

export class Surfaces {
  protected chunks: Chunk[] = [];

  set(chunks: Chunk[]): void {
    this.chunks = chunks;
  }

  /** Where a ray first meets one, within `far` metres. */
  hit(ray: Ray, far?: number): Vector3 | undefined {
    return this.meet(ray, far)?.point;
  }

  meet(ray: Ray, far = Infinity): Meeting | undefined {
    const caster = new Raycaster(ray.origin, ray.direction, 0, far);
    let met: ChunkInfo | undefined;
    for (const { info, shapes, copies } of this.chunks) {
      let nearest = caster.intersectObjects(copies, false).at(0)?.distance ?? Infinity;
      for (const shape of shapes) nearest = Math.min(nearest, distanceTo(shape, ray, caster.far));
      if (nearest < caster.far) [caster.far, met] = [nearest, info];
    }
    return met && { point: ray.at(caster.far, new Vector3()), chunk: met };
  }
}

const box = new Box3();
const [a, b, c, entry, point] = Array.from({ length: 5 }, () => new Vector3());

function distanceTo(shape: Shape, ray: Ray, far: number): number {
  box.min.fromArray(shape.min);
  box.max.fromArray(shape.max);
  box.expandByScalar(BOX_SLACK);
  if (box.containsPoint(ray.origin)) entry.copy(ray.origin);
  else if (!ray.intersectBox(box, entry)) return Infinity;
  const start = entry.distanceTo(ray.origin);
  if (shape.lines || start > far) return Infinity;
  // From inside, a ray meets a box where it leaves.
  const inside = new Ray(ray.at(start + BOX_SLACK / 2, new Vector3()), ray.direction);
  const exit = inside.intersectBox(box, new Vector3()) ?? entry.clone();
  if (exit.distanceTo(ray.origin) > far) ray.at(far, exit);
  const { positions, indices } = shape;
  let nearest = Infinity;
  for (const triangles of trianglesAlong(shape, entry, exit)) {
    for (const first of triangles) {
      a.fromArray(positions, 3 * indices[first]);
      b.fromArray(positions, 3 * indices[first + 1]);
      c.fromArray(positions, 3 * indices[first + 2]);
      if (ray.intersectTriangle(a, b, c, false, point))
        nearest = Math.min(nearest, point.distanceTo(ray.origin));
    }
  }
  return nearest;
}
