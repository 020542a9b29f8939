// What is drawn over the city whichever tool is in hand: nodes, selections, other people, and the
// overlays that need no geometry.

import type { ChunkInfo } from "../../gen/citygen/v1/chunk_pb";
import type { Warning } from "../../gen/citygen/v1/watch_pb";
import { INK, type Pen } from "../view/pen";
import { colourOf } from "./company";
import type { Editor } from "./editor";
import { type Item, itemsOf } from "./selection";
import { drawWaiting } from "./waiting_marks";

/** Of nodes that fall in one square of the picture this wide, only one is drawn. */
const CROWDED_PIXELS = 14;
/** Of each frame, for finding which nodes are behind walls. */
const SIGHTING_MS = 4;

export class Markings {
  private changed: ChunkInfo[] = [];
  /** Those of the revision on show, which a paged city brings in many commits. */
  private readonly warnings = new Map<string, Warning>();

  constructor(private readonly editor: Editor) {
    let shown = 0n;
    editor.mirror.addEventListener("commit", ({ commit, changed, revisions }) => {
      if (revisions.length > 0) this.changed = changed;
      if (commit.revision !== shown) this.warnings.clear();
      shown = commit.revision;
      for (const each of commit.warnings)
        this.warnings.set([each.stage, each.position?.x, each.position?.y].join(), each);
    });
  }

  draw(pen: Pen): void {
    const { company, selection, trouble, edits, display, mirror, stage } = this.editor;
    if (display.overlays.has("Changed chunks")) this.drawChanged(pen);
    const inks = new Map<bigint, string>();
    const highlight = (items: Item[], ink: string): void => {
      for (const item of items) {
        if (item.kind === "nodes") inks.set(item.id, ink);
        else pen.lines(this.editor.outlines.of(item) ?? [], ink, { wash: item.kind === "cells" });
      }
    };
    for (const other of company.others) highlight(itemsOf(other), colourOf(other));
    highlight(selection.items, INK.selected);
    highlight(trouble.items, INK.refused);
    if (edits.stalled) drawWaiting(pen, this.editor);
    this.drawNodes(pen, inks);
    const fault = trouble.place && stage.toScreen(mirror.onGround(trouble.place));
    if (fault) pen.dot(fault, INK.refused, 7);

    const warnings = display.overlays.has("Warnings") ? this.warnings.values() : [];
    for (const { position, stage: step, message } of warnings) {
      const pixel = position && stage.toScreen(mirror.onGround(position));
      if (!pixel) continue;
      pen.dot(pixel, INK.refused, 4);
      pen.tag(pixel, `${step}: ${message}`, undefined, Infinity);
    }
    for (const other of company.others) {
      const pixel = other.cursor && stage.toScreen(mirror.toScene(other.cursor, other.cursor.z));
      if (!pixel) continue;
      pen.arrow(pixel, colourOf(other));
      pen.tag(pixel.addScalar(4), other.author, colourOf(other));
    }
  }

  private drawNodes(pen: Pen, inks: Map<bigint, string>): void {
    const all = this.editor.display.overlays.has("Nodes");
    const taken = new Set<string>();
    // In a drag, the buildings nearby are new at every step, and the time is better spent on that.
    const ms = this.editor.edits.caughtUp || this.editor.edits.stalled ? SIGHTING_MS : 0;
    for (const { node, pixel } of this.editor.handles.visible(ms)) {
      const ink = inks.get(node.id);
      const square = pixel.clone().divideScalar(CROWDED_PIXELS).floor().toArray().join();
      if (!ink && (!all || (taken.has(square) && !node.label))) continue;
      taken.add(square);
      pen.dot(pixel, ink ?? INK.plain, ink ? 6 : 4);
      if (node.label) pen.tag(pixel, node.label);
    }
  }

  private drawChanged(pen: Pen): void {
    const boxes = this.changed.map(({ min, max }) => {
      if (!min || !max) return [];
      const corners = [min, { x: max.x, y: min.y }, max, { x: min.x, y: max.y }, min];
      return corners.map((corner) => this.editor.mirror.toScene(corner, min.z));
    });
    pen.lines(boxes, INK.preview, { width: 1 });
  }
}
