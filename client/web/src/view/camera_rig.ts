// The camera and its controls: drag to pan, right- or middle-drag to orbit, scroll to zoom towards
// the pointer. It pivots on the ground, and never goes under it.

import { MathUtils, MOUSE, PerspectiveCamera, Ray, Spherical, Vector3 } from "three";
import { MapControls } from "three/addons/controls/MapControls.js";
import type { CityMirror } from "../mirror";
import type { View } from "./view";

const EYE_HEIGHT = 1.7;
const LOWEST_PITCH = -25;

export class CameraRig {
  readonly camera = new PerspectiveCamera(42);
  readonly controls: MapControls;

  constructor(
    private readonly mirror: CityMirror,
    surface: HTMLElement,
  ) {
    this.camera.position.set(0, 1000, 1000);
    this.controls = new MapControls(this.camera, surface);
    this.controls.mouseButtons.MIDDLE = MOUSE.ROTATE;
    this.controls.zoomToCursor = true;
    this.controls.zoomSpeed = 2;
    this.controls.keyPanSpeed = 40;
    this.controls.minDistance = 4;
    this.controls.maxDistance = 100_000;
    this.controls.maxPolarAngle = MathUtils.degToRad(90 - LOWEST_PITCH);
    this.controls.listenToKeyEvents(surface);
    this.controls.addEventListener("change", () => this.settle());
    this.controls.addEventListener("end", () => this.pivotOnGround());
  }

  get distance(): number {
    return this.controls.getDistance();
  }

  get view(): View {
    return {
      ...this.mirror.toPlan(this.controls.target),
      distance: this.distance,
      heading: MathUtils.euclideanModulo(
        -MathUtils.radToDeg(this.controls.getAzimuthalAngle()),
        360,
      ),
      pitch: 90 - MathUtils.radToDeg(this.controls.getPolarAngle()),
    };
  }

  /** A view that looks upward does so from eye height. */
  set view({ x, y, distance, heading, pitch }: View) {
    const polar = MathUtils.degToRad(90 - MathUtils.clamp(pitch, LOWEST_PITCH, 90));
    const back = new Vector3().setFromSpherical(
      new Spherical(Math.max(distance, 1), polar, -MathUtils.degToRad(heading)).makeSafe(),
    );
    const target = this.controls.target.copy(this.mirror.onGround({ x, y }));
    const eye = this.camera.position.addVectors(target, back);
    if (pitch <= 0) {
      const lift = (this.mirror.ground.heightAt(eye.x, eye.z) ?? target.y) + EYE_HEIGHT - eye.y;
      eye.y += lift;
      target.y += lift;
    }
    this.controls.update();
    this.settle();
  }

  /** Shows the whole of the city. */
  frame(): void {
    const { nodes } = this.mirror.document;
    const { x, y } = this.mirror.toPlan(this.mirror.ground.bounds.getCenter(new Vector3()));
    const [xs, ys] = nodes.length > 1 ? [nodes.map((n) => n.x), nodes.map((n) => n.y)] : [[x], [y]];
    const span = (values: number[]): [number, number] => [
      values.reduce((a, b) => Math.min(a, b)),
      values.reduce((a, b) => Math.max(a, b)),
    ];
    const [[west, east], [south, north]] = [span(xs), span(ys)];
    const size = Math.max(east - west, north - south, 600);
    this.view = {
      x: (west + east) / 2 + 0.04 * size,
      y: (south + north) / 2 - 0.08 * size,
      distance: 1.1 * size * Math.max(1, 1.3 / this.camera.aspect),
      heading: 335,
      pitch: 27,
    };
  }

  /** Keeps the camera above the ground, and its depth range as tight as its height allows. */
  settle(): void {
    const eye = this.camera.position;
    const { ground } = this.mirror;
    const floor = ground.heightAt(eye.x, eye.z) ?? Math.min(ground.bounds.min.y, eye.y);
    const lift = floor + EYE_HEIGHT - eye.y;
    if (lift > 0) {
      eye.y += lift;
      this.camera.lookAt(this.controls.target);
    }
    this.camera.near = MathUtils.clamp(0.08 * Math.min(eye.y - floor, this.distance), 0.4, 2000);
    this.camera.far = 20_000 + 10 * this.distance;
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }

  /** Slides the pivot along the line of sight, which does not move the picture. */
  private pivotOnGround(): void {
    const hit = this.mirror.ground.hit(rayOf(this.camera, 0, 0));
    if (!hit) return;
    const distance = hit.distanceTo(this.camera.position);
    if (distance > this.controls.minDistance && distance < 3 * this.distance + 50) {
      this.controls.target.copy(hit);
    }
  }
}

/** The ray through a point of the picture, whose x and y run from -1 to 1. */
export function rayOf(camera: PerspectiveCamera, x: number, y: number): Ray {
  const direction = new Vector3(x, y, 0.5).unproject(camera).sub(camera.position).normalize();
  return new Ray(camera.position.clone(), direction);
}
