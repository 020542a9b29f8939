// What the user has selected: some nodes, some roads or some cells.

import { EventDispatcher } from "three";
import type { Records } from "../mirror";

export type Kind = "nodes" | "roads" | "cells";

export interface Item {
  kind: Kind;
  id: bigint;
}

export function itemsOf({
  nodeIds,
  roadIds,
  cellIds,
}: Record<"nodeIds" | "roadIds" | "cellIds", bigint[]>): Item[] {
  const items = (kind: Kind, ids: bigint[]): Item[] => ids.map((id) => ({ kind, id }));
  return [...items("nodes", nodeIds), ...items("roads", roadIds), ...items("cells", cellIds)];
}

/** As many as presence can carry. */
const MOST_SELECTED = 256;

export class Selection extends EventDispatcher<{ change: object }> {
  items: Item[] = [];

  ids(kind: Kind): bigint[] {
    return this.items.filter((item) => item.kind === kind).map(({ id }) => id);
  }

  set(items: Item[]): void {
    this.items = items.slice(-MOST_SELECTED);
    this.dispatchEvent({ type: "change" });
  }

  /** Adds an item to those of its kind, or takes it out. */
  toggle(item: Item): void {
    const others = this.items.filter(({ kind, id }) => kind === item.kind && id !== item.id);
    this.set(this.ids(item.kind).includes(item.id) ? others : [...others, item]);
  }

  /** Drops what has gone from the city, or from the part of it that is held. What has not arrived yet stays. */
  prune(before: Records, after: Records): void {
    const has = (city: Records, { kind, id }: Item): boolean =>
      city[kind].some((record) => record.id === id);
    const left = this.items.filter((item) => has(after, item) || !has(before, item));
    if (left.length < this.items.length) this.set(left);
  }
}
