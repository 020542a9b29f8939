// Decides how much of the city the page follows. A small city comes whole. Of any other, it asks for
// what the camera sees, with less detail further off, and keeps the scene's origin near the camera.

import { create } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { ViewportSchema, WindowSchema } from "../../gen/citygen/v1/viewport_pb";
import { type CityMirror, type Excerpt, type Scope, viewportOf } from "../mirror";
import { notifyError } from "../ui/notices";
import { around, boundsOf, isSmall } from "../view/bounds";
import type { Quality } from "../view/quality";
import { reachOf } from "../view/reach";
import type { Stage } from "../view/stage";

const USUAL_SPACING = 500;
/** Of an endless city, in spacings of its roads: the furthest that one sees, and draws back. */
const FURTHEST_SEEN = 24;
const FURTHEST_BACK = 12;
/** The same, for the nodes that are fetched; and in metres, which a server's window allows. */
const FURTHEST_HANDLE = 10;
const FURTHEST_HANDLE_METRES = 6000;
const WINDOW_STEP = 1000;

export class Paging {
  /** Metres from the camera's pivot within which nodes are shown. */
  handleReach = Infinity;
  /** A radius that the server has not refused. */
  private allowed = Infinity;
  private radius = 0;
  private whole = true;

  /** With `lod`, all that is in view is at that level. */
  constructor(
    private readonly mirror: CityMirror,
    private readonly stage: Stage,
    private readonly excerpt: Excerpt,
    private readonly quality: Quality,
    private readonly lod?: number,
  ) {
    // The document says how large the city is, and where.
    mirror.look("document");
    mirror.addEventListener("refusal", ({ error }) => {
      if (error.code !== Code.ResourceExhausted || this.radius < 200) return notifyError(error);
      this.allowed = 0.7 * this.radius;
      this.refresh();
    });
  }

  /** To be called once the document has come and the camera has been aimed. */
  start(): void {
    const { mirror, stage } = this;
    // A city that comes whole keeps this origin for good.
    const { minX = 0, minY = 0, maxX = 0, maxY = 0 } = boundsOf(mirror) ?? {};
    mirror.recentre({ x: (minX + maxX) / 2, y: (minY + maxY) / 2 });
    const reconsider = (): void => {
      this.whole = isSmall(mirror) && !this.lod;
      this.refresh();
    };
    mirror.addEventListener("commit", reconsider);
    for (const type of ["change", "end"] as const)
      stage.rig.controls.addEventListener(type, () => this.refresh());
    new ResizeObserver(() => this.refresh()).observe(stage.canvas);
    reconsider();
  }

  private refresh(): void {
    const { mirror, stage } = this;
    mirror.look(this.whole ? this.everything() : this.inView());
    if (mirror.complete) stage.rig.land();
  }

  private everything(): Scope {
    this.handleReach = this.stage.sight = Infinity;
    return "all";
  }

  private inView(): Scope {
    const { mirror, stage, lod } = this;
    const { rig } = stage;
    rig.keepNearOrigin();
    const { x, y, distance } = rig.view;
    const layout = mirror.document.infiniteLayout;
    const spacing = layout ? (layout.spacing ?? USUAL_SPACING) : Infinity;
    if (layout) rig.controls.maxDistance = FURTHEST_BACK * spacing;
    const reach = reachOf(distance, this.quality);
    this.handleReach = reach.radius / 2;
    reach.radius = Math.min(reach.radius, FURTHEST_SEEN * spacing, this.allowed);
    if (lod !== undefined) reach.lodDistances = Array<number>(lod).fill(0);
    this.radius = stage.sight = reach.radius;
    if (layout) this.fetchHandles(Math.min(FURTHEST_HANDLE * spacing, FURTHEST_HANDLE_METRES));

    // What the camera sees depends on the height of the ground, so that is asked for first.
    if (rig.blind)
      return create(ViewportSchema, { eye: { x, y }, radius: 1, lodDistances: [0, 0] });
    return viewportOf(rig.camera, mirror, reach);
  }

  private fetchHandles(furthest: number): void {
    this.handleReach = Math.min(this.handleReach, furthest);
    const { x, y } = this.stage.rig.view;
    const size = (2 * Math.ceil(this.handleReach / WINDOW_STEP) + 1) * WINDOW_STEP;
    const [east, north] = [x, y].map((value) => Math.round(value / WINDOW_STEP) * WINDOW_STEP);
    this.excerpt.cover(create(WindowSchema, around(east, north, size)));
  }
}
