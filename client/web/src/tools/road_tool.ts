// Draws roads, one or a chain of them. The preview is the server's own answer to the edit that a
// click would send, so it shows the true course and every junction that snapping would make.

import type { Edit } from "../editor/edit_steps";
import type { Editor } from "../editor/editor";
import type { EditResult } from "../../gen/citygen/v1/edit_pb";
import { oneAtATime, type PlanPoint } from "../mirror";
import { reasonOf } from "../ui/refusals";
import { INK, type Pen } from "../view/pen";
import { type Pointer, reachAt, type Tool } from "./tool";

/** A node, or a place for one. */
interface End extends PlanPoint {
  node?: bigint;
}

const LOOKS = {
  road: { name: "Road", key: "r", hint: "Click one end of a road, then the other." },
  chain: {
    name: "Chain",
    key: "c",
    hint: "Click to lay road after road. Close a loop to make a cell; Esc ends the chain.",
  },
};
const LEAST_SNAP_METRES = 10;

export class RoadTool implements Tool {
  readonly name: string;
  readonly key: string;
  readonly hint: string;
  readonly edits = true;
  /** What a click would do now, or why it would be refused. */
  preview?: EditResult | string;
  /** The clicks so far. The next road starts at the last. */
  private trail: End[] = [];
  /** Those that undo has taken off the trail. */
  private undone: End[] = [];
  private to?: End;
  private readonly askPreview = oneAtATime(() => this.fetchPreview());

  constructor(
    private readonly editor: Editor,
    readonly icon: keyof typeof LOOKS,
  ) {
    ({ name: this.name, key: this.key, hint: this.hint } = LOOKS[icon]);
  }

  private get from(): End | undefined {
    return this.trail.at(-1);
  }

  hover(pointer?: Pointer): void {
    this.to = pointer && this.endAt(pointer);
    this.askPreview();
  }

  click(pointer: Pointer): void {
    const { from, trail } = this;
    const to = this.endAt(pointer);
    if (!to) return;
    if (!from) return void trail.push(to);
    // A second click on one spot, as of a double click, ends the chain.
    if (this.near(from, to)) return void this.cancel();
    this.editor.edits.apply([this.edit(from, to)]).then(
      ([{ nodeIds }]) => {
        from.node = nodeIds.at(0);
        to.node = nodeIds.at(-1);
      },
      (error: unknown) => {
        if (this.from === to) this.trail.pop();
        this.editor.complain(error);
      },
    );
    // The next click may come before the reply, so the chain goes on from the place until then.
    const goesOn = this.icon === "chain" && !this.near(trail[0], to);
    this.cancel();
    if (goesOn) this.trail = [...trail, to];
  }

  /** The chain goes on from where its roads then end. */
  reverse(kind: "undo" | "redo"): boolean {
    if (kind === "undo" && this.trail.length === 1) return this.cancel();
    const [taken, given] = kind === "undo" ? [this.trail, this.undone] : [this.undone, this.trail];
    given.push(...taken.splice(-1));
    this.preview = undefined;
    this.askPreview();
    return false;
  }

  cancel(): boolean {
    const drawing = !!this.from;
    this.trail = [];
    this.undone = [];
    this.preview = undefined;
    return drawing;
  }

  draw(pen: Pen): void {
    const { mirror, stage } = this.editor;
    const { from, to, preview } = this;
    const mark = (place: PlanPoint | undefined, ink: string): void => {
      const pixel = place && stage.toScreen(mirror.onGround(place));
      if (pixel) pen.dot(pixel, ink, 5);
    };
    const ink = typeof preview === "string" ? INK.refused : INK.preview;
    if (typeof preview === "object") {
      const lines = preview.previews.map(({ points, heights }) =>
        points.map((p, i) => mirror.toScene(p, heights[i])),
      );
      pen.lines(lines, ink, { width: 4 });
      for (const { position } of preview.snaps) mark(position, INK.selected);
    } else if (from && to) {
      pen.lines([[mirror.onGround(from), mirror.onGround(to)]], ink, { width: 2, dashed: true });
    }
    mark(from, ink);
    mark(to, ink);
    const pixel = from && to && !this.near(from, to) && stage.toScreen(mirror.onGround(to));
    if (!pixel) return;
    if (typeof preview === "string") pen.tag(pixel, preview, ink, 120);
    else pen.tag(pixel, `${Math.hypot(to.x - from.x, to.y - from.y).toFixed(0)} m`);
  }

  private endAt({ handle, ground }: Pointer): End | undefined {
    return handle ? { x: handle.node.x, y: handle.node.y, node: handle.node.id } : ground;
  }

  private snapAt(place: PlanPoint): number {
    return Math.max(LEAST_SNAP_METRES, reachAt(this.editor, place, 10));
  }

  private near(a: End, b: End): boolean {
    return (!!a.node && a.node === b.node) || Math.hypot(a.x - b.x, a.y - b.y) < this.snapAt(b);
  }

  private edit(from: End, to: End): Edit {
    // An undo may have taken the node away since.
    const waypoint = ({ x, y, node }: End): End => ({
      x,
      y,
      node: this.editor.intended.nodes.some(({ id }) => id === node) ? node : undefined,
    });
    return {
      case: "addChain",
      value: { points: [from, to].map(waypoint), snapDistance: this.snapAt(to) },
    };
  }

  private async fetchPreview(): Promise<void> {
    const { from, to } = this;
    const asked =
      from && to && !this.near(from, to)
        ? this.editor.edits.preview(this.edit(from, to))
        : undefined;
    const preview = await asked?.catch(reasonOf);
    this.preview = this.from === from ? preview : undefined;
    this.editor.stage.tick();
  }
}
