// Where a city is, whether or not its geometry has come.

import type { CityMirror } from "../mirror";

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

/** Even a single road has land on either side. */
export function areaOf({ minX, minY, maxX, maxY }: Bounds): number {
  return Math.max(1000, maxX - minX) * Math.max(1000, maxY - minY);
}

/** A square. */
export function around(x: number, y: number, size: number): Bounds {
  return { minX: x - size / 2, minY: y - size / 2, maxX: x + size / 2, maxY: y + size / 2 };
}
