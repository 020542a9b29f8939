// The buildings that are on show, as things that stop an eye or a line of sight.

import { Ray, Vector3 } from "three";
import { type CityMirror, Layer } from "../mirror";

const DOWN = new Vector3(0, -1, 0);
/** Metres: more than any building's height. */
const OVERHEAD = 1000;

export class Obstacles {
  constructor(private readonly mirror: CityMirror) {}

  /** Where a ray first meets a wall or a roof, within `far` metres. */
  wall(ray: Ray, far?: number): Vector3 | undefined {
    const { mirror } = this;
    return mirror.layer(Layer.BUILDINGS).visible ? mirror.buildings.hit(ray, far) : undefined;
  }

  /** Whether there is a roof over a point. */
  covers(point: Vector3): boolean {
    return !!this.wall(new Ray(point.clone().addScaledVector(DOWN, -OVERHEAD), DOWN), OVERHEAD);
  }

  /** The share of the way from one point to another that keeps `clearance` metres from walls. */
  freeShare(from: Vector3, to: Vector3, clearance: number): number {
    const length = from.distanceTo(to);
    if (length === 0) return 1;
    const wall = this.wall(new Ray(from, to.clone().sub(from).normalize()), length + clearance);
    return wall ? Math.max(0, wall.distanceTo(from) - clearance) / length : 1;
  }
}
