// How far the editor sees into a paged city, and in what detail.

import type { Reach } from "../mirror";
import type { Quality } from "./quality";

export const FIELD_OF_VIEW = 42;
/** With the distances below, the densest city sends less than 15 MB for this view. */
export const FIRST_VIEW = { distance: 800, heading: 335, pitch: 25 };

const LOD_DISTANCES: Record<Quality, number[]> = {
  low: [700, 2000],
  auto: [1100, 2700],
  high: [1600, 4200],
};

/** For a camera that is `distance` from the point looked at. It changes in steps. */
export function reachOf(distance: number, quality: Quality): Required<Reach> {
  const scale = 1.2 ** Math.ceil(Math.log(Math.max(400, distance)) / Math.log(1.2));
  return {
    radius: Math.round((quality === "high" ? 5000 : 3500) + 2.5 * scale),
    lodDistances: LOD_DISTANCES[quality],
    step: 2 ** Math.max(6, Math.floor(Math.log2(distance / 32))),
  };
}
