// The nodes as things to see and to take hold of.

import type { Vector2, Vector3 } from "three";
import type { Node } from "../../gen/citygen/v1/city_pb";
import type { CityMirror, Excerpt } from "../mirror";
import type { Stage } from "../view/stage";
import type { Paging } from "./paging";

const REACH_PIXELS = 12;

export interface Handle {
  node: Node;
  pixel: Vector2;
}

export class Handles {
  /** Finding the ground is costly, so a node's place is kept until it, or the ground, changes. */
  private places = new WeakMap<Node, Vector3>();

  constructor(
    private readonly mirror: CityMirror,
    private readonly stage: Stage,
    private readonly excerpt: Excerpt,
    private readonly paging: Paging,
  ) {
    mirror.addEventListener("origin", () => (this.places = new WeakMap()));
    mirror.addEventListener("commit", ({ changed }) => {
      for (const node of excerpt.records.nodes) {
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

  /** Those in the picture, and of a paged city only those that are near. */
  visible(): Handle[] {
    const { size } = this.stage;
    const { x, y } = this.stage.rig.view;
    if (this.stage.rig.blind) return [];
    return this.excerpt.records.nodes.flatMap((node) => {
      if (Math.hypot(node.x - x, node.y - y) > this.paging.handleReach) return [];
      const place = this.places.get(node) ?? this.mirror.onGround(node);
      this.places.set(node, place);
      const pixel = this.stage.toScreen(place);
      return pixel && pixel.x > 0 && pixel.y > 0 && pixel.x < size.x && pixel.y < size.y
        ? { node, pixel }
        : [];
    });
  }

  at(pixel: Vector2, { except = 0n, reach = REACH_PIXELS } = {}): Handle | undefined {
    const away = (handle: Handle): number => handle.pixel.distanceTo(pixel);
    const near = this.visible().filter(
      (handle) => handle.node.id !== except && away(handle) <= reach,
    );
    return near.sort((a, b) => away(a) - away(b)).at(0);
  }
}
