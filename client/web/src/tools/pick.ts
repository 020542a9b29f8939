// What the pointer is on.

import { Line3, Ray, Vector3 } from "three";
import { OwnerKind } from "../../gen/citygen/v1/chunk_pb";
import type { Editor } from "../editor/editor";
import type { Item } from "../editor/selection";
import { isTransient, Layer, type PlanPoint } from "../mirror";
import { type Pointer, reachAt } from "./tool";

const PICK = { timeoutMs: 10_000 };

/** A node before a road, and a road before a cell. A building stands for its cell. */
export async function itemAt(editor: Editor, pointer: Pointer): Promise<Item | undefined> {
  const { handle, ground, building } = pointer;
  if (handle) return { kind: "nodes", id: handle.node.id };
  if (!ground) return undefined;
  const { mirror, excerpt, session } = editor;
  const radius = building ? 0 : reachAt(editor, ground, 4);
  const { roadId, cellId } =
    mirror.state !== "live"
      ? guess(editor, ground, radius)
      : await session.client
          .pick({ cityId: mirror.cityId, ...ground, radius }, PICK)
          .catch((error: unknown) => {
            if (!isTransient(error)) throw error;
            return guess(editor, ground, radius);
          });
  const [kind, id] =
    roadId && !building ? (["roads", roadId] as const) : (["cells", cellId] as const);
  if (!id) return undefined;
  if (mirror.endless && !excerpt.records[kind].some((record) => record.id === id))
    throw new Error("that is too far off to edit: move nearer");
  return { kind, id };
}

/**
 * Without the server. The picture says whether there is a primary road, and in which cell; that
 * road is taken to be the one whose straight or fixed course is nearest.
 */
function guess(
  { mirror, excerpt }: Editor,
  place: PlanPoint,
  radius: number,
): { roadId?: bigint; cellId?: bigint } {
  const above = mirror.onGround(place).add(new Vector3(0, 1, 0));
  const { layer, ownerKind, ownerId } =
    mirror.ground.meet(new Ray(above, new Vector3(0, -1, 0)))?.chunk ?? {};
  const here = mirror.toScene(place, 0);
  const nodes = new Map(excerpt.records.nodes.map((node) => [node.id, node]));
  let nearest = { roadId: 0n, away: layer === Layer.PRIMARY_ROADS ? Infinity : radius };
  for (const { id, nodeA, nodeB, course } of excerpt.records.roads) {
    const line = [nodes.get(nodeA), ...(course?.points ?? []), nodes.get(nodeB)].flatMap((point) =>
      point ? mirror.toScene(point, 0) : [],
    );
    for (let i = 1; i < line.length; i++) {
      const away = new Line3(line[i - 1], line[i])
        .closestPointToPoint(here, true, new Vector3())
        .distanceTo(here);
      if (away < nearest.away) nearest = { roadId: id, away };
    }
  }
  return { roadId: nearest.roadId, cellId: ownerKind === OwnerKind.CELL ? ownerId : undefined };
}
