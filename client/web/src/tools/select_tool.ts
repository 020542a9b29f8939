// Selects nodes, roads and cells, and drags nodes.

import type { Vector2 } from "three";
import type { Editor } from "../editor/editor";
import type { Handle } from "../editor/handles";
import { randomId } from "../editor/random_id";
import type { PlanPoint } from "../mirror";
import { notifyError, reasonOf } from "../ui/notices";
import { INK, type Pen } from "../view/pen";
import { type Drag, itemAt, type Pointer, type Tool } from "./tool";

const JOIN_METRES = 1;

export class SelectTool implements Tool {
  readonly name = "Select";
  readonly icon = "select";
  readonly key = "v";
  readonly hint = "Drag a node to move it. Click a road or a cell to change it.";
  private drag?: NodeDrag;
  private clicks = 0;

  constructor(private readonly editor: Editor) {}

  click(pointer: Pointer): void {
    const { selection } = this.editor;
    const click = ++this.clicks;
    itemAt(this.editor, pointer).then((item) => {
      if (!pointer.shift && click === this.clicks) selection.set(item ? [item] : []);
      else if (pointer.shift && item) selection.toggle(item);
    }, notifyError);
  }

  grab({ handle, pixel }: Pointer): Drag | undefined {
    if (!handle || !this.editor.session.canEdit) return undefined;
    this.clicks++;
    return (this.drag = new NodeDrag(this.editor, handle, pixel));
  }

  draw(pen: Pen): void {
    this.drag?.draw(pen);
  }
}

/** Every position on the way is an edit, so that everyone sees it; together they are one step to undo. */
class NodeDrag implements Drag {
  private readonly gesture = randomId();
  private readonly offset: Vector2;
  private to?: PlanPoint;
  private joins = false;
  private refusal?: string;
  private last: Promise<unknown> = Promise.resolve();
  private ended = false;

  constructor(
    private readonly editor: Editor,
    private readonly handle: Handle,
    grabbed: Vector2,
  ) {
    this.offset = handle.pixel.clone().sub(grabbed);
  }

  move({ pixel }: Pointer): void {
    const { handles, stage, selection } = this.editor;
    const { id } = this.handle.node;
    if (!this.to) selection.set([{ kind: "nodes", id }]);
    const at = pixel.clone().add(this.offset);
    const other = handles.at(at, { except: id })?.node;
    const to = other ?? stage.groundAt(at);
    if (!to) return;
    this.to = to;
    this.joins = !!other;
    if (!other) this.send(to);
  }

  drop(): void {
    this.ended = true;
    if (this.to && this.joins) this.send(this.to, JOIN_METRES);
    this.last.catch(notifyError);
  }

  cancel(): void {
    this.joins = false;
    if (this.to) this.send(this.handle.node);
    this.drop();
  }

  draw(pen: Pen): void {
    const { stage, mirror } = this.editor;
    const pixel = !this.ended && this.to && stage.toScreen(mirror.onGround(this.to));
    if (!pixel) return;
    const refusal = this.joins ? undefined : this.refusal;
    pen.dot(pixel, refusal ? INK.refused : INK.selected, 7);
    if (refusal) pen.tag(pixel, refusal, INK.refused, 120);
    else if (this.joins) pen.tag(pixel, "Join", INK.selected);
  }

  private send({ x, y }: PlanPoint, snapDistance?: number): void {
    const value = { id: this.handle.node.id, x, y, snapDistance };
    const show = (refusal?: string): void => {
      this.refusal = refusal;
      this.editor.stage.tick();
    };
    this.last = this.editor.edits.apply([{ case: "moveNode", value }], this.gesture);
    this.last.then(
      () => show(),
      (error: unknown) => show(reasonOf(error)),
    );
  }
}
