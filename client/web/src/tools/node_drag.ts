// Drags a node. Every position on the way is an edit, so that everyone sees it; together they are
// one step to undo. Dropped on a node or a road, it joins that.

import { MathUtils, type Vector2 } from "three";
import type { Edit } from "../editor/edit_steps";
import type { Editor } from "../editor/editor";
import type { Handle } from "../editor/handles";
import type { PlanPoint } from "../mirror";
import { randomId } from "../ui/random_id";
import { reasonOf } from "../ui/refusals";
import { INK, type Pen } from "../view/pen";
import { type Drag, type Pointer, reachAt } from "./tool";

const ON_NODE_METRES = 1;
/** From a road's centre line: the least covers a road of the usual width. */
const ON_ROAD_METRES = [8, 20] as const;
/** How long the pointer rests before the server is asked whether a drop there would join. */
const REST_MS = 120;

export class NodeDrag implements Drag {
  private readonly gesture = randomId();
  private readonly offset: Vector2;
  private to?: PlanPoint;
  private onNode = false;
  private joins = false;
  private refusal?: string;
  private last: Promise<unknown> = Promise.resolve();
  private resting?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly editor: Editor,
    private readonly handle: Handle,
    grabbed: Vector2,
  ) {
    this.offset = handle.pixel.clone().sub(grabbed);
  }

  move({ pixel }: Pointer): void {
    const { handles, stage, selection, edits } = this.editor;
    const { id } = this.handle.node;
    if (!this.to) selection.set([{ kind: "nodes", id }]);
    const at = pixel.clone().add(this.offset);
    const other = handles.at(at, { except: id })?.node;
    const to = other ?? stage.groundAt(at);
    if (!to) return;
    this.to = to;
    this.onNode = this.joins = !!other;
    clearTimeout(this.resting);
    if (other) return;
    this.last = edits.apply([this.edit(to)], this.gesture);
    this.last.then(
      () => this.show(undefined),
      (error: unknown) => this.show(reasonOf(error)),
    );
    this.resting = setTimeout(() => void this.foresee(to), REST_MS);
  }

  drop(): void {
    const { editor, gesture, last, onNode } = this;
    const to = this.end();
    if (!to) return;
    const outcome = onNode
      ? editor.edits.apply([this.edit(to, ON_NODE_METRES)], gesture)
      : editor.edits.join(this.joining(to), gesture).then((results) => results.length > 0 || last);
    outcome.catch((error: unknown) => editor.complain(error));
  }

  cancel(): void {
    if (this.end()) this.editor.cancel(this.gesture);
  }

  draw(pen: Pen): void {
    const { stage, mirror } = this.editor;
    const pixel = this.to && stage.toScreen(mirror.onGround(this.to));
    if (!pixel) return;
    const refusal = this.joins ? undefined : this.refusal;
    pen.dot(pixel, refusal ? INK.refused : INK.selected, 7);
    if (refusal) pen.tag(pixel, refusal, INK.refused, 120);
    else if (this.joins) pen.tag(pixel, "Join", INK.selected);
  }

  /** Returns where it had got to. */
  private end(): PlanPoint | undefined {
    const { to } = this;
    this.to = undefined;
    clearTimeout(this.resting);
    return to;
  }

  private async foresee(to: PlanPoint): Promise<void> {
    const result = await this.editor.edits.preview(this.joining(to)).catch(() => undefined);
    if (to !== this.to) return;
    this.joins = !!result?.snaps.length;
    this.editor.stage.tick();
  }

  private show(refusal?: string): void {
    this.refusal = refusal;
    this.editor.stage.tick();
  }

  private joining(to: PlanPoint): Edit {
    return this.edit(to, MathUtils.clamp(reachAt(this.editor, to, 6), ...ON_ROAD_METRES));
  }

  private edit({ x, y }: PlanPoint, snapDistance?: number): Edit {
    return { case: "moveNode", value: { id: this.handle.node.id, x, y, snapDistance } };
  }
}
