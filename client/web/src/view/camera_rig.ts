// The camera and its controls: drag to pan, right- or middle-drag to orbit, scroll to zoom towards
// the pointer. It pivots on the ground, and never goes under it, or into a building.

import { MathUtils, MOUSE, PerspectiveCamera, Plane, Ray, Spherical, Vector3 } from "three";
import { MapControls } from "three/addons/controls/MapControls.js";
import type { CityMirror } from "../mirror";
import { around, boundsOf, heartOf, isSmall } from "./bounds";
import { Obstacles } from "./obstacles";
import { FIELD_OF_VIEW, FIRST_VIEW } from "./reach";
import type { View } from "./view";

export const EYE_HEIGHT = 1.7;
const LOWEST_PITCH = -25;
const STEEPEST_PITCH = 85;
/** Metres from a wall at which zooming stops. */
const CLEARANCE = 2;
const UP = new Vector3(0, 1, 0);
const USUAL_SIZE = 1500;
/** Metres from the plan's origin: the limit of coordinates, less what can be seen from there. */
export const FURTHEST = 19_900_000;

export class CameraRig {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly controls: MapControls;
  readonly obstacles: Obstacles;
  /** A view that was set before its ground had come, and must be set again when it has. */
  private landing?: { view: View; blind: boolean };
  private aiming = false;
  private held = false;
  /** Where the camera was before the controls last moved it. */
  private readonly last = { eye: new Vector3(), target: new Vector3() };

  constructor(
    private readonly mirror: CityMirror,
    surface: HTMLElement,
  ) {
    this.obstacles = new Obstacles(mirror);
    this.camera.position.set(0, 1000, 1000);
    this.controls = new MapControls(this.camera, surface);
    this.controls.mouseButtons.MIDDLE = MOUSE.ROTATE;
    this.controls.zoomToCursor = true;
    this.controls.zoomSpeed = 2;
    this.controls.minDistance = 4;
    this.controls.maxDistance = 100_000;
    this.controls.maxPolarAngle = MathUtils.degToRad(90 - LOWEST_PITCH);
    this.controls.addEventListener("change", () => {
      if (!this.aiming && this.controls.enabled) this.keepOutdoors();
      if (!this.aiming) this.landing = this.blind ? { view: this.view, blind: true } : undefined;
      this.settle();
    });
    this.controls.addEventListener("start", () => (this.held = true));
    this.controls.addEventListener("end", () => {
      this.held = false;
      this.pivotOnGround();
    });
    mirror.addEventListener("origin", ({ shift }) => {
      for (const point of [this.camera.position, this.controls.target, ...Object.values(this.last)])
        point.add(shift);
      this.camera.updateMatrixWorld();
    });
  }

  /** Whether the camera's height is a guess, since there is no ground yet where it looks. */
  get blind(): boolean {
    return !!this.landing?.blind;
  }

  get distance(): number {
    return this.controls.getDistance();
  }

  get view(): View {
    const { position } = this.camera;
    const { radius, phi, theta } = new Spherical().setFromVector3(
      position.clone().sub(this.controls.target),
    );
    return {
      ...this.mirror.toPlan(this.controls.target),
      distance: radius,
      heading: MathUtils.euclideanModulo(-MathUtils.radToDeg(theta), 360),
      pitch: 90 - MathUtils.radToDeg(phi),
    };
  }

  /** A view that looks upward does so from eye height. It gives the camera back to the controls. */
  set view(view: View) {
    const { mirror } = this;
    this.controls.enabled = true;
    const { x, z } = mirror.toScene(view, 0);
    const unsure = mirror.paged || !mirror.complete;
    const blind = mirror.ground.heightAt(x, z) === undefined;
    this.landing = unsure ? { view, blind } : undefined;
    this.aim(view);
  }

  /** To be called whenever the mirror holds all that it has asked for. */
  land(): void {
    if (!this.landing) return;
    const { view, blind } = this.landing;
    // The first ground to come is coarse, and the eye may be only a step above the true one.
    this.landing = blind && this.mirror.paged ? { view, blind: false } : undefined;
    this.aim(view);
  }

  /** Puts the eye and its pivot exactly there. */
  place(eye: Vector3, target: Vector3): void {
    this.camera.position.copy(eye);
    this.camera.lookAt(this.controls.target.copy(target));
    this.controls.dispatchEvent({ type: "change" });
  }

  /** Turns the eye where it is, by so many degrees to the right and downward. */
  turn(right: number, down: number): void {
    const { heading, pitch, distance } = this.view;
    const lowest = this.controls.enabled ? LOWEST_PITCH : -STEEPEST_PITCH;
    const back = backOf(
      distance,
      heading + right,
      MathUtils.clamp(pitch + down, lowest, STEEPEST_PITCH),
    );
    this.place(this.camera.position, back.negate().add(this.camera.position));
  }

  /** Whether a drag that starts on a ray has anything to pan by. Near the horizon it has not. */
  canPanBy(ray: Ray): boolean {
    const level = ray.distanceToPlane(new Plane(UP, -this.controls.target.y));
    return ray.direction.y < -0.02 && level !== null;
  }

  /** Not during a gesture, since the controls remember where in the scene it began. */
  keepNearOrigin(): void {
    if (!this.held) this.mirror.recentre(this.view);
  }

  /** The first view. All of a large city would be slow to come, and too coarse to work on. */
  welcome(): void {
    if (isSmall(this.mirror)) return this.frame();
    const { x, y } = heartOf(this.mirror);
    this.view = { x, y, ...FIRST_VIEW };
  }

  /** Shows the whole of a finite city, and a good stretch of an endless one. */
  frame(): void {
    const { x, y } = this.view;
    const { minX, minY, maxX, maxY } = boundsOf(this.mirror) ?? around(x, y, USUAL_SIZE);
    const size = Math.max(maxX - minX, maxY - minY, 600);
    // The near side of a city looks the larger.
    const lean = this.mirror.endless ? 0 : size;
    this.view = {
      x: (minX + maxX) / 2 + 0.04 * lean,
      y: (minY + maxY) / 2 - 0.08 * lean,
      distance: 1.1 * size * Math.max(1, 1.3 / this.camera.aspect),
      heading: 335,
      pitch: 27,
    };
  }

  private aim({ distance, heading, pitch, ...place }: View): void {
    const [x, y] = [place.x, place.y].map((value) => MathUtils.clamp(value, -FURTHEST, FURTHEST));
    const back = backOf(distance, heading, MathUtils.clamp(pitch, LOWEST_PITCH, 90));
    const target = this.controls.target.copy(this.mirror.onGround({ x, y }));
    const eye = this.camera.position.addVectors(target, back);
    if (pitch <= 0) {
      const lift = (this.mirror.ground.heightAt(eye.x, eye.z) ?? target.y) + EYE_HEIGHT - eye.y;
      eye.y += lift;
      target.y += lift;
    }
    // It tells of the change even if the camera has not moved, since `blind` may have changed.
    const outer = this.aiming;
    this.aiming = true;
    if (!this.controls.update()) this.controls.dispatchEvent({ type: "change" });
    this.aiming = outer;
  }

  /** Keeps the camera above the ground, and its depth range as tight as its height allows. */
  settle(): void {
    const eye = this.camera.position;
    const { ground } = this.mirror;
    const floor = ground.heightAt(eye.x, eye.z) ?? this.lowest;
    const lift = floor + EYE_HEIGHT - eye.y;
    if (lift > 0) {
      eye.y += lift;
      this.camera.lookAt(this.controls.target);
    }
    this.camera.near = MathUtils.clamp(0.08 * Math.min(eye.y - floor, this.distance), 0.4, 2000);
    this.camera.far = 20_000 + 10 * this.distance;
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
    this.last.eye.copy(eye);
    this.last.target.copy(this.controls.target);
  }

  /** A zoom stops short of a wall. Other moves may pass through a building, but not end in one. */
  private keepOutdoors(): void {
    const { camera, controls, last, obstacles } = this;
    const nearer = this.distance < 0.999 * last.eye.distanceTo(last.target);
    let share = nearer ? obstacles.freeShare(last.eye, camera.position, CLEARANCE) : 1;
    if (share === 1 && obstacles.covers(camera.position)) share = 0;
    if (share === 1 || obstacles.covers(last.eye)) return;
    camera.position.lerp(last.eye, 1 - share);
    camera.lookAt(controls.target.lerp(last.target, 1 - share));
  }

  private get lowest(): number {
    const { bounds } = this.mirror.ground;
    return bounds.isEmpty() ? this.controls.target.y - EYE_HEIGHT : bounds.min.y;
  }

  /** Slides the pivot along the line of sight, which does not move the picture. */
  private pivotOnGround(): void {
    const hit = this.mirror.ground.hit(rayOf(this.camera, 0, 0));
    if (!hit) return;
    const distance = hit.distanceTo(this.camera.position);
    if (distance > this.controls.minDistance && distance < 3 * this.distance + 50) {
      this.last.target.copy(this.controls.target.copy(hit));
    }
  }
}

/** From the point looked at to the eye. */
export function backOf(distance: number, heading: number, pitch: number): Vector3 {
  const [polar, azimuth] = [90 - pitch, -heading].map((degrees) => MathUtils.degToRad(degrees));
  return new Vector3().setFromSpherical(
    new Spherical(Math.max(distance, 1), polar, azimuth).makeSafe(),
  );
}

/** The ray through a point of the picture, whose x and y run from -1 to 1. */
export function rayOf(camera: PerspectiveCamera, x: number, y: number): Ray {
  const direction = new Vector3(x, y, 0.5).unproject(camera).sub(camera.position).normalize();
  return new Ray(camera.position.clone(), direction);
}
