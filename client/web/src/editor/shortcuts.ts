// The keyboard.

import { goToDialog, helpDialog } from "../dialogs/user_dialogs";
import { isTyping } from "../params/text_box";
import type { Toolbox } from "../tools/toolbox";
import { VIEW_MODES } from "./display";
import type { Editor } from "./editor";

const PAN_PIXELS = 40;

/** Whether a key belongs to the control that has the focus. `name` is as the actions have it. */
function isForControl(target: EventTarget | null, name: string): boolean {
  if (!(target instanceof HTMLElement)) return false;
  const box =
    target instanceof HTMLInputElement && !["range", "checkbox", "file"].includes(target.type);
  if (name.startsWith("control+")) return box && isTyping(target);
  if (box || target instanceof HTMLSelectElement) return true;
  if (name.startsWith("arrow")) return target instanceof HTMLInputElement;
  return ["delete", "backspace"].includes(name) && !!target.closest(".inspector");
}

export function listenToKeys(editor: Editor, toolbox: Toolbox): void {
  const { rig } = editor.stage;
  const remove = (): void => editor.delete(editor.selection.items);
  const actions = new Map<string, () => void>([
    ["escape", () => toolbox.escape()],
    ["f", () => rig.frame()],
    ["g", () => goToDialog(editor)],
    ["?", helpDialog],
    ["delete", remove],
    ["backspace", remove],
    ["arrowup", () => rig.controls.pan(0, PAN_PIXELS)],
    ["arrowdown", () => rig.controls.pan(0, -PAN_PIXELS)],
    ["arrowleft", () => rig.controls.pan(PAN_PIXELS, 0)],
    ["arrowright", () => rig.controls.pan(-PAN_PIXELS, 0)],
    ["control+z", () => toolbox.reverse("undo")],
    ["control+shift+z", () => toolbox.reverse("redo")],
    ["control+y", () => toolbox.reverse("redo")],
  ]);
  for (const tool of toolbox.tools) actions.set(tool.key, () => toolbox.choose(tool));
  VIEW_MODES.forEach((mode, index) =>
    actions.set(String(index + 1), () => editor.display.setMode(mode)),
  );
  addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey;
    // On a keyboard of another script, a letter's place stands for it.
    const key = /^[^ -~]$/.test(event.key) ? event.code.replace(/^Key/, "") : event.key;
    const name = (command ? `control+${event.shiftKey ? "shift+" : ""}` : "") + key.toLowerCase();
    const covered = document.querySelector("dialog[open], :popover-open");
    if (event.altKey || covered || isForControl(event.target, name)) return;
    if (!command && toolbox.tool.keydown?.(event)) return event.preventDefault();
    const action = actions.get(name);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
