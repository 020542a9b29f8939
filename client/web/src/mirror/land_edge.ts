// The vertices along the rim of the land, which is a rectangle.

import { type Box3, Vector3 } from "three";
import type { Shape } from "./glb";

export interface EdgePoint {
  position: Vector3;
  /** The `paint` attribute of the mirror's material. */
  paint: number[];
  material: string;
}

/** In order round the rim, clockwise as seen from above. */
export function landEdge(shapes: Shape[], bounds: Box3): EdgePoint[] {
  const { min, max } = bounds;
  const onRim = (x: number, z: number): boolean =>
    x === min.x || x === max.x || z === min.z || z === max.z;
  const points: EdgePoint[] = [];
  for (const shape of shapes) {
    if (!onRim(shape.min[0], shape.min[2]) && !onRim(shape.max[0], shape.max[2])) continue;
    let vertex = 0;
    for (const { material, end } of shape.parts) {
      for (; vertex < end; vertex++) {
        if (!onRim(shape.positions[3 * vertex], shape.positions[3 * vertex + 2])) continue;
        points.push({
          position: new Vector3().fromArray(shape.positions, 3 * vertex),
          paint: [...shape.colours.subarray(4 * vertex, 4 * vertex + 4)],
          material,
        });
      }
    }
  }
  const centre = bounds.getCenter(new Vector3());
  const angle = ({ position }: EdgePoint): number =>
    Math.atan2(position.z - centre.z, position.x - centre.x);
  // Chunks share their corners, and land and water their shore, which counts as land.
  const wet = ({ material }: EdgePoint): number => Number(material === "water");
  points.sort((a, b) => angle(a) - angle(b) || wet(a) - wet(b) || b.position.y - a.position.y);
  return points.filter((point, i) => i === 0 || angle(point) !== angle(points[i - 1]));
}
