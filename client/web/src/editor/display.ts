// How much of the city is shown, and the debug overlays.

import { EventDispatcher } from "three";
import { type CityMirror, Layer } from "../mirror";
import type { Stage } from "../view/stage";

export const VIEW_MODES = ["Primary roads", "All roads", "Everything"] as const;
export type ViewMode = (typeof VIEW_MODES)[number];

export const OVERLAYS = [
  "Nodes",
  "Block outlines",
  "Lot outlines",
  "Road samples",
  "Changed chunks",
  "Warnings",
] as const;
export type OverlayName = (typeof OVERLAYS)[number];

const CITY_LAYERS = [
  Layer.TERRAIN,
  Layer.PRIMARY_ROADS,
  Layer.STREETS,
  Layer.BLOCKS,
  Layer.BUILDINGS,
  Layer.DETAILS,
];
const DEBUG_LAYERS: [OverlayName, Layer][] = [
  ["Block outlines", Layer.DEBUG_BLOCKS],
  ["Lot outlines", Layer.DEBUG_LOTS],
  ["Road samples", Layer.DEBUG_ROAD_SAMPLES],
];

export class Display extends EventDispatcher<{ change: object }> {
  mode: ViewMode = "Everything";
  readonly overlays = new Set<OverlayName>(["Nodes"]);

  constructor(
    private readonly mirror: CityMirror,
    private readonly stage: Stage,
  ) {
    super();
  }

  setMode(mode: ViewMode): void {
    this.mode = mode;
    for (const layer of [Layer.BUILDINGS, Layer.DETAILS])
      this.mirror.layer(layer).visible = mode === "Everything";
    this.mirror.bareCells = mode === "Primary roads";
    this.stage.cityChanged();
    this.dispatchEvent({ type: "change" });
  }

  /** A debug layer is streamed only while it is on. */
  setOverlay(name: OverlayName, on: boolean): void {
    if (on) this.overlays.add(name);
    else this.overlays.delete(name);
    const debug = DEBUG_LAYERS.filter(([overlay]) => this.overlays.has(overlay)).map(
      ([, layer]) => layer,
    );
    this.mirror.start(debug.length > 0 ? [...CITY_LAYERS, ...debug] : []);
    this.stage.tick();
  }
}
