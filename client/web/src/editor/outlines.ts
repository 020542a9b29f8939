// The courses of roads and the boundaries of cells, fetched for those that somebody has selected.

import type { Vector3 } from "three";
import { type CityClient, type CityMirror, oneAtATime, type PlanPoint } from "../mirror";
import type { Item } from "./selection";

type Outline = Vector3[][];

export class Outlines {
  private readonly known = new Map<string, { outline?: Outline; fresh: boolean }>();
  private wanted: Item[] = [];
  private readonly refresh = oneAtATime(() => this.fetchStale());

  constructor(
    private readonly client: CityClient,
    private readonly mirror: CityMirror,
    private readonly onChange: () => void,
  ) {
    mirror.addEventListener("origin", ({ shift }) => {
      for (const { outline = [] } of this.known.values())
        for (const point of outline.flat()) point.add(shift);
    });
    let revision = 0n;
    mirror.addEventListener("commit", ({ commit, revisions }) => {
      const moved = commit.revision !== revision;
      revision = commit.revision;
      const onlyCells = revisions.every(
        ({ change }) =>
          change && change.nodes.length + change.roads.length === 0 && !change.settings,
      );
      if (onlyCells && revisions.length > 0) return;
      for (const entry of this.known.values()) if (moved || !entry.outline) entry.fresh = false;
      this.refresh();
    });
  }

  /** Forgets all others. */
  want(items: Item[]): void {
    this.wanted = items.filter(({ kind }) => kind !== "nodes");
    const keys = new Set(this.wanted.map(keyOf));
    for (const key of this.known.keys()) if (!keys.has(key)) this.known.delete(key);
    this.refresh();
  }

  /** The last one known, which may be a revision behind. */
  of(item: Item): Outline | undefined {
    return this.known.get(keyOf(item))?.outline;
  }

  private async fetchStale(): Promise<void> {
    for (const item of this.wanted) {
      const entry = this.known.get(keyOf(item)) ?? { fresh: false };
      if (entry.fresh) continue;
      entry.fresh = true;
      this.known.set(keyOf(item), entry);
      // It may just have been deleted. After a broken connection, the next commit asks again.
      entry.outline = await this.fetch(item).catch(() => undefined);
      this.onChange();
    }
  }

  private async fetch({ kind, id }: Item): Promise<Outline> {
    const { cityId } = this.mirror;
    if (kind === "roads") {
      const { plan } = await this.client.getRoadPlan({ cityId, roadId: id });
      return [(plan?.points ?? []).map((point) => this.mirror.onGround(point))];
    }
    const { plan } = await this.client.getCellPlan({ cityId, cellId: id });
    const drape = (points: PlanPoint[]): Vector3[] =>
      [...points, points[0]].map((p) => this.mirror.onGround(p));
    return (plan?.boundary?.rings ?? []).map(({ points }) => drape(points));
  }
}

function keyOf({ kind, id }: Item): string {
  return `${kind}/${id}`;
}
