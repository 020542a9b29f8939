// Tools whose whole work is one click.

import type { Editor } from "../editor/editor";
import { notifyError } from "../ui/notices";
import { itemAt } from "./pick";
import { type Pointer, reachAt, type Tool } from "./tool";

export function nodeTool(editor: Editor): Tool {
  return {
    name: "Add node",
    icon: "node",
    key: "n",
    edits: true,
    hint: "Click to add a node. On a road, it splits the road.",
    click({ ground }: Pointer): void {
      if (!ground) return;
      const value = { ...ground, snapDistance: reachAt(editor, ground, 12) };
      editor.edits.apply([{ case: "addNode", value }]).then(
        ([{ nodeIds }]) => editor.selection.set([{ kind: "nodes", id: nodeIds[0] }]),
        (error: unknown) => editor.complain(error),
      );
    },
  };
}

export function eraseTool(editor: Editor): Tool {
  return {
    name: "Delete",
    icon: "erase",
    key: "x",
    edits: true,
    hint: "Click a node or a road to delete it.",
    click(pointer: Pointer): void {
      itemAt(editor, pointer).then((item) => editor.delete(item ? [item] : []), notifyError);
    },
  };
}
