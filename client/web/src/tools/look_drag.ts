import type { Stage } from "../view/stage";
import type { Drag, Pointer } from "./tool";

/** Turns the camera where it stands, so that the picture follows the pointer. */
export function lookDrag({ rig, size }: Stage, start: Pointer): Drag {
  let last = start.pixel;
  return {
    move({ pixel }) {
      const degrees = rig.camera.fov / size.y;
      rig.turn((last.x - pixel.x) * degrees, (last.y - pixel.y) * degrees);
      last = pixel;
    },
    drop: () => undefined,
    cancel: () => undefined,
  };
}
