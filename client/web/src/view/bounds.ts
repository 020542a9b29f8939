// Where a city is, whether or not its geometry has come.

import type { CityMirror, PlanPoint } from "../mirror";

/** Square metres: about 80,000 buildings at the densest, or 12 MB. */
const LARGEST_SMALL = 20e6;

export interface Bounds {
  minX: number;
  minY: number;
  maxX: number;
  maxY: number;
}

/** Of its nodes, or of its land if it has fewer than two. An endless city has none. */
export function boundsOf({ document: { nodes }, endless, commit }: CityMirror): Bounds | undefined {
  if (endless) return undefined;
  if (nodes.length < 2) return commit?.extent;
  const bounds = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  for (const { x, y } of nodes) {
    bounds.minX = Math.min(bounds.minX, x);
    bounds.minY = Math.min(bounds.minY, y);
    bounds.maxX = Math.max(bounds.maxX, x);
    bounds.maxY = Math.max(bounds.maxY, y);
  }
  return bounds;
}

/** Whether all of it can be held in full detail. */
export function isSmall(mirror: CityMirror): boolean {
  const bounds = boundsOf(mirror);
  if (!bounds) return !mirror.endless && !mirror.document.textMap;
  const { minX, minY, maxX, maxY } = bounds;
  // Even a single road has land on either side.
  return Math.max(1000, maxX - minX) * Math.max(1000, maxY - minY) <= LARGEST_SMALL;
}

/** The node nearest to the mean of them all, since the middle of the bounds may be sea or waste. */
export function heartOf({ document: { nodes }, endless }: CityMirror): PlanPoint {
  if (endless || nodes.length === 0) return { x: 0, y: 0 };
  const mean = (axis: "x" | "y"): number =>
    nodes.reduce((sum, node) => sum + node[axis], 0) / nodes.length;
  const [x, y] = [mean("x"), mean("y")];
  const away = (node: PlanPoint): number => Math.hypot(node.x - x, node.y - y);
  return nodes.reduce((a, b) => (away(b) < away(a) ? b : a));
}

/** A square. */
export function around(x: number, y: number, size: number): Bounds {
  return { minX: x - size / 2, minY: y - size / 2, maxX: x + size / 2, maxY: y + size / 2 };
}
