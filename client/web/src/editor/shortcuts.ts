// The keyboard.

import { goToDialog, helpDialog } from "../dialogs/user_dialogs";
import type { Toolbox } from "../tools/toolbox";
import { VIEW_MODES } from "./display";
import type { Editor } from "./editor";

export function listenToKeys(editor: Editor, toolbox: Toolbox): void {
  const remove = (): void => editor.delete(editor.selection.items);
  const actions = new Map<string, () => void>([
    ["escape", () => toolbox.escape()],
    ["f", () => editor.stage.rig.frame()],
    ["g", () => goToDialog(editor)],
    ["?", helpDialog],
    ["delete", remove],
    ["backspace", remove],
    ["control+z", () => editor.reverse("undo")],
    ["control+shift+z", () => editor.reverse("redo")],
    ["control+y", () => editor.reverse("redo")],
  ]);
  for (const tool of toolbox.tools) actions.set(tool.key, () => toolbox.choose(tool));
  VIEW_MODES.forEach((mode, index) =>
    actions.set(String(index + 1), () => editor.display.setMode(mode)),
  );

  addEventListener("keydown", (event) => {
    const { target } = event;
    const command = event.ctrlKey || event.metaKey;
    const typing =
      target instanceof HTMLInputElement && !["range", "checkbox"].includes(target.type);
    const choosing = target instanceof HTMLSelectElement && !command;
    if (typing || choosing || event.altKey || document.querySelector("dialog[open], :popover-open"))
      return;
    const modifiers = command ? `control+${event.shiftKey ? "shift+" : ""}` : "";
    const action = actions.get(modifiers + event.key.toLowerCase());
    if (!action) return;
    event.preventDefault();
    action();
  });
}
