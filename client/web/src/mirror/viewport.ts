// The viewport to ask for, given a camera.

import { create } from "@bufbuild/protobuf";
import { MathUtils, type PerspectiveCamera, Vector3 } from "three";
import { type Viewport, ViewportSchema } from "../../gen/citygen/v1/viewport_pb";
import type { CityMirror } from "./city_mirror";

export interface Reach {
  /** Metres from the camera, in the plan, to the edge of what is shown. */
  radius: number;
  /** Metres from the camera at which levels of detail 1 and 2 start. With none, all is in full. */
  lodDistances?: number[];
  /** Metres that the camera moves before the viewport does. The default is 64. */
  step?: number;
}

/** Degrees that the camera can turn to either side, or tilt, before it sees past the viewport. */
const TURN = 27;
const TILT = 20;
const ANGLE_STEP = 10;
const WIDEST = 170;
/** In steps. It covers the rounding of the eye, and keeps what stands just behind the camera. */
const SETBACK = 4;

/**
 * It takes in all that the camera sees, and a margin. It changes only in steps, so it can be given
 * to `CityMirror.look` at every frame. The camera and the mirror's root must be in the same space.
 */
export function viewportOf(
  camera: PerspectiveCamera,
  mirror: Pick<CityMirror, "toPlan">,
  { radius, lodDistances = [], step = 64 }: Reach,
): Viewport {
  const snap = (value: number, unit: number): number => Math.round(value / unit) * unit + 0;
  const { degToRad, radToDeg } = MathUtils;
  const ahead = camera.getWorldDirection(new Vector3());
  // Looking straight down, only the picture's sides still say which way it faces.
  const right = new Vector3().setFromMatrixColumn(camera.matrixWorld, 0);
  const heading = (snap(radToDeg(Math.atan2(right.z, right.x)), ANGLE_STEP) + 360) % 360;
  const pitch = snap(radToDeg(Math.asin(MathUtils.clamp(-ahead.y, -1, 1))), ANGLE_STEP);
  const across = 2 * radToDeg(Math.atan(Math.tan(degToRad(camera.fov / 2)) * camera.aspect));
  const widened = (angle: number, margin: number): number =>
    Math.min(WIDEST, snap(angle + 2 * margin + ANGLE_STEP, ANGLE_STEP));

  const back = SETBACK * step;
  const eye = camera.getWorldPosition(new Vector3()).addScaledVector(ahead, -back);
  const { x, y } = mirror.toPlan(eye);
  return create(ViewportSchema, {
    eye: { x: snap(x, step), y: snap(y, step), z: snap(eye.y, step) },
    radius: radius + back + step,
    frustum: {
      heading,
      pitch,
      horizontalAngle: widened(across, TURN),
      verticalAngle: widened(camera.fov, TILT),
    },
    lodDistances: lodDistances.map((distance) => distance && distance + back),
  });
}
