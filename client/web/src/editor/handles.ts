// The nodes as things to see and to take hold of. One that is behind a wall or a hill is neither,
// unless it is selected.

import type { Vector2, Vector3 } from "three";
import type { Node } from "../../gen/citygen/v1/city_pb";
import type { CityMirror } from "../mirror";
import type { Stage } from "../view/stage";
import type { Paging } from "./paging";
import type { Selection } from "./selection";

const REACH_PIXELS = 12;
/** Metres above a node that must be in sight, so that a kerb or a hump does not hide it. */
const SEEN_HEIGHT = 2;

export interface Handle {
  node: Node;
  pixel: Vector2;
}

export class Handles {
  /** Finding the ground is costly, so a node's place is kept until it, or the ground, changes. */
  private places = new WeakMap<Node, Vector3>();
  /** Whether each was hidden, and in which of the stage's pictures. */
  private readonly sightings = new Map<bigint, { hidden: boolean; picture: number }>();

  constructor(
    private readonly mirror: CityMirror,
    private readonly stage: Stage,
    private readonly paging: Paging,
    private readonly selection: Selection,
    private readonly nodes: () => Node[],
  ) {
    mirror.addEventListener("origin", () => {
      this.places = new WeakMap();
      this.sightings.clear();
    });
    mirror.addEventListener("commit", ({ changed }) => {
      for (const node of nodes()) {
        if (!this.places.has(node)) continue;
        const { x, y } = node;
        if (
          changed.some(
            ({ min, max }) => min && max && x >= min.x && x <= max.x && y >= min.y && y <= max.y,
          )
        ) {
          this.places.delete(node);
        }
      }
    });
  }

  /**
   * After `ms` milliseconds it goes by what it found before, and asks the stage for another tick in
   * which to go on.
   */
  visible(ms = Infinity): Handle[] {
    const until = performance.now() + ms;
    return this.framed().filter(({ node }) => this.isSeen(node, until));
  }

  at(pixel: Vector2, { except = 0n, reach = REACH_PIXELS } = {}): Handle | undefined {
    const away = (handle: Handle): number => handle.pixel.distanceTo(pixel);
    const near = this.framed().filter(
      (handle) => handle.node.id !== except && away(handle) <= reach,
    );
    return near.sort((a, b) => away(a) - away(b)).find(({ node }) => this.isSeen(node));
  }

  /** Those within the picture's edges, and of a paged city only those that are near. */
  private framed(): Handle[] {
    const { size } = this.stage;
    const { x, y } = this.stage.rig.view;
    if (this.stage.rig.blind) return [];
    return this.nodes().flatMap((node) => {
      if (Math.hypot(node.x - x, node.y - y) > this.paging.handleReach) return [];
      const pixel = this.stage.toScreen(this.placeOf(node));
      return pixel && pixel.x > 0 && pixel.y > 0 && pixel.x < size.x && pixel.y < size.y
        ? { node, pixel }
        : [];
    });
  }

  private placeOf(node: Node): Vector3 {
    const place = this.places.get(node) ?? this.mirror.onGround(node);
    this.places.set(node, place);
    return place;
  }

  private isSeen(node: Node, until = Infinity): boolean {
    const { stage, sightings } = this;
    if (this.selection.items.some(({ kind, id }) => kind === "nodes" && id === node.id))
      return true;
    if (sightings.get(node.id)?.picture !== stage.picture) {
      const place = this.placeOf(node);
      const top = place.clone().setY(place.y + SEEN_HEIGHT);
      if (performance.now() >= until) stage.tick();
      else sightings.set(node.id, { hidden: stage.hides(top), picture: stage.picture });
    }
    return sightings.get(node.id)?.hidden === false;
  }
}
