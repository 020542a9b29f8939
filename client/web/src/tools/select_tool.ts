// Selects nodes, roads and cells, and drags nodes.

import type { Editor } from "../editor/editor";
import { notifyError } from "../ui/notices";
import type { Pen } from "../view/pen";
import { NodeDrag } from "./node_drag";
import { itemAt } from "./pick";
import type { Drag, Pointer, Tool } from "./tool";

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
