// What the pointer does over the city.

import type { Vector2 } from "three";
import type { Editor } from "../editor/editor";
import type { Handle } from "../editor/handles";
import type { PlanPoint } from "../mirror";
import type { IconName } from "../ui/icons";
import type { Pen } from "../view/pen";

export interface Pointer {
  pixel: Vector2;
  /** The place of what is seen there. Absent over the sky. */
  ground?: PlanPoint;
  /** Whether that is a building. */
  building?: boolean;
  handle?: Handle;
  shift: boolean;
}

export interface Drag {
  move(pointer: Pointer): void;
  drop(): void;
  cancel(): void;
}

export interface Tool {
  readonly name: string;
  readonly icon: IconName;
  readonly key: string;
  readonly hint: string;
  /** Whether it works on nodes and roads. */
  readonly edits?: boolean;
  click(pointer: Pointer): void;
  /** A press that the tool does not take moves the camera. */
  grab?(pointer: Pointer): Drag | undefined;
  hover?(pointer?: Pointer): void;
  /** Gives up what is half done, and says whether there was any. */
  cancel?(): boolean;
  /** Hears of an undo or a redo, and says whether it has dealt with it, so that none is to be sent. */
  reverse?(kind: "undo" | "redo"): boolean;
  /** Called as it is taken in hand. Returns false if it cannot be used now. */
  enter?(): boolean;
  leave?(): void;
  /** Says whether it takes the key. */
  keydown?(event: KeyboardEvent): boolean;
  draw?(pen: Pen): void;
}

/** So many pixels at a place, as metres that the server accepts for a snap or a pick. */
export function reachAt({ stage, mirror }: Editor, place: PlanPoint, pixels: number): number {
  return Math.min(200, pixels * stage.pixelSizeAt(mirror.onGround(place)));
}
