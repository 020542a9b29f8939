// Carries the camera over the ground at eye height, and not through walls.

import { Ray, Vector3 } from "three";
import { type CityMirror, Layer, type PlanPoint } from "../mirror";
import { backOf, type CameraRig, EYE_HEIGHT } from "./camera_rig";

/** Metres kept from a wall. */
const SHOULDER = 0.8;
/** Metres from the eye to the camera's pivot. */
const AHEAD = 10;
/** The view that a walk ends in. */
const ABOVE = { distance: 220, pitch: 40 };
const LONG_SIGHT = 200;
const GOLDEN_ANGLE = 2.39996;
const PLACES_TRIED = 400;

export class Walker {
  constructor(
    private readonly mirror: CityMirror,
    private readonly rig: CameraRig,
  ) {}

  /** Giving the rig a view ends a walk. */
  get walking(): boolean {
    return !this.rig.controls.enabled;
  }

  /** Starts in a street near the point looked at, and looks along it. Returns false if there is no ground. */
  start(): boolean {
    const { rig } = this;
    const { view } = rig;
    const eye = this.find(view, (at) => this.inStreet(at)) ?? this.find(view, () => true);
    if (!eye) return false;
    const sight = (heading: number): number =>
      rig.obstacles.freeShare(eye, eye.clone().sub(backOf(LONG_SIGHT, heading, 0)), 0);
    const headings = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6].map(
      (turns) => view.heading + 15 * turns,
    );
    this.stand(
      eye,
      headings.reduce((best, next) => (sight(next) > sight(best) ? next : best)),
      0,
    );
    return true;
  }

  /** To the open ground nearest to a place. */
  goTo(place: PlanPoint): void {
    const eye = this.find(place, () => true);
    const { heading, pitch } = this.rig.view;
    if (eye) this.stand(eye, heading, pitch);
  }

  /** In metres. At a wall, it slides along. */
  step(forward: number, right: number): void {
    const { camera, controls, obstacles, view } = this.rig;
    const ahead = backOf(1, view.heading, 0).negate().setY(0);
    const move = new Vector3(-ahead.z, 0, ahead.x)
      .multiplyScalar(right)
      .addScaledVector(ahead, forward);
    for (const angle of [0, 0.6, -0.6, 1.2, -1.2]) {
      const way = move.clone().applyAxisAngle(camera.up, angle).multiplyScalar(Math.cos(angle));
      const eye = this.eyeOver(way.add(camera.position));
      if (!eye || obstacles.freeShare(camera.position, eye, SHOULDER) < 1) continue;
      return this.rig.place(eye, controls.target.clone().sub(camera.position).add(eye));
    }
  }

  /** Gives the camera back to its controls, above where the walk ended. */
  stop(): void {
    const { mirror, rig } = this;
    if (this.walking) rig.view = { ...rig.view, ...mirror.toPlan(rig.camera.position), ...ABOVE };
  }

  private stand(eye: Vector3, heading: number, pitch: number): void {
    this.rig.controls.enabled = false;
    this.rig.place(eye, eye.clone().sub(backOf(AHEAD, heading, pitch)));
  }

  /** The first place for an eye, on a spiral outward, that suits and has room round it. */
  private find(place: PlanPoint, suits: (eye: Vector3) => boolean): Vector3 | undefined {
    for (let i = 0; i < PLACES_TRIED; i++) {
      const spiral = new Vector3().setFromCylindricalCoords(4 * Math.sqrt(i), i * GOLDEN_ANGLE, 0);
      const eye = this.eyeOver(spiral.add(this.mirror.toScene(place, 0)));
      if (eye && suits(eye) && this.hasRoom(eye)) return eye;
    }
    return undefined;
  }

  private inStreet(eye: Vector3): boolean {
    const layer = this.mirror.ground.meet(new Ray(eye, new Vector3(0, -1, 0)))?.chunk.layer;
    return layer === Layer.STREETS || layer === Layer.PRIMARY_ROADS;
  }

  private eyeOver({ x, z }: Vector3): Vector3 | undefined {
    const height = this.mirror.ground.heightAt(x, z);
    return height === undefined ? undefined : new Vector3(x, height + EYE_HEIGHT, z);
  }

  private hasRoom(eye: Vector3): boolean {
    const around = [0, 90, 180, 270].map((heading) => backOf(3, heading, 0).add(eye));
    return [eye, ...around].every((point) => !this.rig.obstacles.covers(point));
  }
}
