// Draws a mirror under sun and sky, and only when something has changed.
//
// A frame is not begun before the GPU has finished the last, so input never queues behind pictures.
// Where frames are slow, quick drafts are drawn while things move, and a fine frame when they stop.

import {
  InstancedMesh,
  ACESFilmicToneMapping,
  MathUtils,
  Plane,
  Ray,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { SunLight } from "three/addons/lights/SunLight.js";
import { type CityMirror, Layer, type PlanPoint } from "../mirror";
import { Atmosphere } from "./atmosphere";
import { CameraRig, rayOf } from "./camera_rig";
import { Horizon } from "./horizon";
import type { Quality } from "./quality";
import { skyDome, skyLight, TO_SUN } from "./sky";

const SLOW_FRAME_MS = 70;
const REST_MS = 350;
const SHADOW_TEXELS = 2048;
/** Trees and lamps are left out where they would be thinner than this, in pixels. */
const THINNEST_DETAIL = 0.8;

export class Stage {
  readonly renderer: WebGLRenderer;
  readonly rig: CameraRig;
  /** In CSS pixels. */
  readonly size = new Vector2(1, 1);
  /** Called at the screen's rate while anything changes, however slow the 3D picture is. */
  onTick = (): void => undefined;

  /** Metres from the camera, in the plan, past which the city may not have been asked for. */
  sight = Infinity;
  /** Rises whenever the camera or the city changes. */
  picture = 0;
  /** Draws nothing until the whole view has come. For pictures, where a frame may take a minute. */
  patient = false;

  private readonly scene = new Scene();
  private readonly sky = skyDome();
  private readonly sun = new SunLight(0xffeecd, 4.1);
  private readonly atmosphere = new Atmosphere();
  private readonly horizon: Horizon;
  private wanted: "nothing" | "any" | "fine" = "nothing";
  private changedAt = 0;
  private scheduled = false;
  private inFlight?: { fence: WebGLSync; since: number; fine: boolean };
  private fineFrameMs = 0;

  private readonly effects: boolean;

  constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly mirror: CityMirror,
    private readonly quality: Quality,
  ) {
    const effects = quality !== "low";
    this.effects = effects;
    this.renderer = new WebGLRenderer({ canvas, antialias: effects });
    this.renderer.toneMapping = ACESFilmicToneMapping;
    this.renderer.toneMappingExposure = 0.9;
    this.renderer.shadowMap.enabled = effects;
    this.renderer.shadowMap.autoUpdate = false;
    this.sun.position.copy(TO_SUN);
    this.sun.castShadow = true;
    this.sun.shadow.mapSize.setScalar(SHADOW_TEXELS);
    this.scene.environment = skyLight(this.renderer);
    this.horizon = new Horizon(mirror);
    this.scene.add(this.sky, this.sun, this.horizon.root, mirror.root);
    for (const material of Object.values(mirror.materials)) this.atmosphere.affect(material);

    this.rig = new CameraRig(mirror, canvas);
    this.rig.controls.addEventListener("change", () => this.redraw());
    mirror.addEventListener("origin", ({ shift }) => {
      this.atmosphere.shift(shift);
      this.cityChanged();
    });
    new ResizeObserver(() => this.fit()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => {
      this.inFlight = undefined;
      this.scene.environment = skyLight(this.renderer);
      this.cityChanged();
    });
    this.fit();
  }

  /** Whether the picture on show is the finished one. */
  get settled(): boolean {
    return this.idle && this.mirror.complete;
  }

  private get idle(): boolean {
    return this.wanted === "nothing" && !this.inFlight;
  }

  private get drawable(): boolean {
    const { complete, ground } = this.mirror;
    return !this.rig.blind && (complete || (!this.patient && !ground.bounds.isEmpty()));
  }

  cityChanged(): void {
    this.atmosphere.invalidate();
    this.horizon.update();
    this.redraw();
  }

  /** Asks for onTick, with no new 3D picture. */
  tick(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    requestAnimationFrame(() => this.step());
  }

  /** Pixels from the canvas's top left corner; nothing if the point is behind the camera. */
  toScreen(point: Vector3): Vector2 | undefined {
    const seen = point.clone().applyMatrix4(this.rig.camera.matrixWorldInverse);
    if (seen.z > -0.1) return undefined;
    const { x, y } = seen.applyMatrix4(this.rig.camera.projectionMatrix);
    return new Vector2(((1 + x) * this.size.x) / 2, ((1 - y) * this.size.y) / 2);
  }

  rayAt({ x, y }: Vector2): Ray {
    return rayOf(this.rig.camera, (2 * x) / this.size.x - 1, 1 - (2 * y) / this.size.y);
  }

  /** A place just inside the building that is seen at a pixel, if one is. */
  buildingAt(pixel: Vector2): PlanPoint | undefined {
    const ray = this.rayAt(pixel);
    const wall = this.rig.obstacles.wall(ray);
    if (!wall || this.mirror.ground.hit(ray, wall.distanceTo(ray.origin))) return undefined;
    return this.placeOf(wall.addScaledVector(ray.direction, 0.1));
  }

  /** Whether a building or a hill stands between the camera and a point. */
  hides(point: Vector3): boolean {
    const eye = this.rig.camera.position;
    const [ray, far] = [new Ray(eye, point.clone().sub(eye).normalize()), point.distanceTo(eye)];
    return !!(this.rig.obstacles.wall(ray, far) ?? this.mirror.ground.hit(ray, far));
  }

  /** The ground under a pixel, whatever stands on it. Past the land's edge, the level of the camera's pivot serves. */
  groundAt(pixel: Vector2): PlanPoint | undefined {
    const ray = this.rayAt(pixel);
    const level = new Plane(new Vector3(0, 1, 0), -this.rig.controls.target.y);
    const hit = this.mirror.ground.hit(ray) ?? ray.intersectPlane(level, new Vector3());
    if (!hit || hit.distanceTo(ray.origin) > this.rig.camera.far) return undefined;
    return this.placeOf(hit);
  }

  /** Metres that a pixel covers at a point. */
  pixelSizeAt(point: Vector3): number {
    const { position, projectionMatrix } = this.rig.camera;
    return (2 * point.distanceTo(position)) / (projectionMatrix.elements[5] * this.size.y);
  }

  /** To the centimetre, since people read these numbers. */
  private placeOf(point: Vector3): PlanPoint {
    const { x, y } = this.mirror.toPlan(point);
    return { x: Math.round(100 * x) / 100, y: Math.round(100 * y) / 100 };
  }

  private fit(): void {
    this.size.set(this.canvas.clientWidth || 1, this.canvas.clientHeight || 1);
    this.rig.camera.aspect = this.size.x / this.size.y;
    this.rig.settle();
    this.redraw();
  }

  private redraw(): void {
    this.picture++;
    this.wanted = "any";
    this.changedAt = performance.now();
    this.tick();
  }

  private step(): void {
    this.scheduled = false;
    if (this.gpuIsFree() && this.wanted !== "nothing" && this.drawable) {
      const fine =
        this.quality === "high" ||
        this.fineFrameMs < SLOW_FRAME_MS ||
        performance.now() - this.changedAt > REST_MS;
      if (fine || this.wanted === "any") this.draw(fine);
    }
    this.onTick();
    if (!this.idle && this.drawable) this.tick();
  }

  private gpuIsFree(): boolean {
    if (!this.inFlight) return true;
    const gl = this.renderer.getContext() as WebGL2RenderingContext;
    const { fence, since, fine } = this.inFlight;
    if (gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED) return false;
    gl.deleteSync(fence);
    if (fine) this.fineFrameMs = performance.now() - since;
    this.inFlight = undefined;
    return true;
  }

  private draw(fine: boolean): void {
    const since = performance.now();
    const { renderer, rig, sun, size } = this;
    const ratio = fine ? Math.min(devicePixelRatio, 2) : 0.5;
    const [width, height] = [size.x, size.y].map((side) => Math.ceil(side * ratio));
    if (this.canvas.width !== width || this.canvas.height !== height) {
      renderer.setSize(width, height, false);
    }
    rig.settle();
    this.dropThinDetails(fine ? THINNEST_DETAIL : 6 * THINNEST_DETAIL);
    // The eye adapts to the shade of a street.
    this.scene.environmentIntensity = 1.15 - 0.4 * MathUtils.smoothstep(rig.distance, 60, 700);
    this.atmosphere.setView(this.horizon.land, rig.distance, this.sight);
    if (fine && this.effects) {
      // In steps, so that the shadows' texels hold still while the camera zooms.
      const range = 1.25 ** Math.ceil(Math.log(400 + 2.2 * rig.distance) / Math.log(1.25));
      sun.shadow.camera.far = range;
      sun.shadow.normalBias = (0.5 * range) / SHADOW_TEXELS;
      this.atmosphere.survey(renderer, this.scene, this.sky, rig.controls.target, rig.distance);
      renderer.shadowMap.needsUpdate = true;
    }
    renderer.render(this.scene, rig.camera);

    const gl = renderer.getContext() as WebGL2RenderingContext;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    this.inFlight = fence ? { fence, since, fine } : undefined;
    this.wanted = fine ? "nothing" : "fine";
  }

  private dropThinDetails(pixels: number): void {
    const [extent, nearest] = [new Vector3(), new Vector3()];
    this.mirror.layer(Layer.DETAILS).traverse((object) => {
      if (!(object instanceof InstancedMesh)) return;
      const mesh = object as InstancedMesh;
      if (!mesh.boundingSphere) mesh.computeBoundingSphere();
      mesh.boundingSphere?.clampPoint(this.rig.camera.position, nearest);
      mesh.geometry.boundingBox?.getSize(extent);
      const scale = mesh.instanceMatrix.array[5];
      mesh.visible = scale * Math.min(extent.x, extent.z) > pixels * this.pixelSizeAt(nearest);
    });
  }
}
