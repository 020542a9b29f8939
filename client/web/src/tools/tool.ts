// What the pointer does over the city.

import type { Vector2 } from "three";
import type { Editor } from "../editor/editor";
import type { Handle } from "../editor/handles";
import type { Item } from "../editor/selection";
import type { PlanPoint } from "../mirror";
import type { IconName } from "../ui/icons";
import type { Pen } from "../view/pen";

export interface Pointer {
  pixel: Vector2;
  /** Absent over the sky. */
  ground?: PlanPoint;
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
  click(pointer: Pointer): void;
  /** A press that the tool does not take moves the camera. */
  grab?(pointer: Pointer): Drag | undefined;
  hover?(pointer?: Pointer): void;
  /** Gives up what is half done, and says whether there was any. */
  cancel?(): boolean;
  draw?(pen: Pen): void;
}

/** So many pixels at a place, as metres that the server accepts for a snap or a pick. */
export function reachAt({ stage, mirror }: Editor, place: PlanPoint, pixels: number): number {
  return Math.min(200, pixels * stage.pixelSizeAt(mirror.onGround(place)));
}

/** A node before a road, and a road before a cell. */
export async function itemAt(
  editor: Editor,
  { handle, ground }: Pointer,
): Promise<Item | undefined> {
  if (handle) return { kind: "nodes", id: handle.node.id };
  if (!ground) return undefined;
  const request = { cityId: editor.mirror.cityId, ...ground, radius: reachAt(editor, ground, 4) };
  const { roadId, cellId } = await editor.session.client.pick(request);
  if (!roadId && !cellId) return undefined;
  const item: Item = roadId ? { kind: "roads", id: roadId } : { kind: "cells", id: cellId };
  const { mirror, excerpt } = editor;
  if (mirror.endless && !excerpt.records[item.kind].some(({ id }) => id === item.id)) {
    throw new Error("that is too far off to edit: move nearer");
  }
  return item;
}
