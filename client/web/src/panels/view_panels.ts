// What floats over the picture: the tools, the hint for the one in hand, and the progress of loading.

import { goToDialog } from "../dialogs/user_dialogs";
import type { Editor } from "../editor/editor";
import type { Toolbox } from "../tools/toolbox";
import { h, iconButton } from "../ui/dom";
import { formatBytes, formatCount } from "../ui/format";

/** An update that takes longer than this to come shows its progress. */
const PATIENCE_MS = 400;

export function toolPalette(editor: Editor, toolbox: Toolbox): HTMLElement[] {
  const { tools } = toolbox;
  const buttons = tools.map((tool) =>
    iconButton(tool.icon, tool.name, () => toolbox.choose(tool), tool.key.toUpperCase()),
  );
  const frame = iconButton("frame", "Show the whole city", () => editor.stage.rig.frame(), "F");
  const goTo = iconButton("pin", "Go to coordinates", () => goToDialog(editor), "G");
  const hint = h("p.hint");
  const refresh = (): void => {
    // A text map has no nodes or roads to work on.
    const mapped = !!editor.mirror.document.textMap;
    buttons.forEach((each, index) => {
      each.ariaPressed = String(tools[index] === toolbox.tool);
      each.hidden = mapped && !!tools[index].edits;
    });
    hint.textContent = toolbox.tool.hint;
    hint.hidden = toolbox.tool === tools[0] && (mapped || !editor.session.canEdit);
  };
  editor.excerpt.addEventListener("change", refresh);
  toolbox.addEventListener("change", refresh);
  refresh();
  return [
    h("div.tools", { role: "toolbar", ariaLabel: "Tools" }, ...buttons, h("hr"), frame, goTo),
    hint,
  ];
}

/** Over an empty picture it is in the middle. Once there is land to look at, it keeps to a corner. */
export function loadingPanel({ mirror }: Editor): HTMLElement {
  const text = h("span", {}, "Building the city…");
  const element = h("div.loading", {}, text, h("progress", { ariaLabel: "Loading" }));
  let since: number | undefined;
  let committed = { chunks: 0, bytes: 0 };
  const show = (chunks: number, bytes: number): void => {
    since ??= performance.now();
    if (chunks > 0)
      text.textContent = `Loading ${formatCount(chunks)} chunks, ${formatBytes(bytes)}`;
    if (performance.now() - since > PATIENCE_MS) element.hidden = false;
  };
  const finish = (): void => {
    since = undefined;
    committed = { chunks: 0, bytes: 0 };
    element.hidden = true;
  };
  mirror.addEventListener("progress", ({ chunks, bytes }) =>
    show(committed.chunks + chunks, committed.bytes + bytes),
  );
  mirror.addEventListener("commit", ({ changed, bytes }) => {
    element.classList.toggle("cornered", !mirror.ground.bounds.isEmpty());
    if (mirror.complete) return finish();
    committed = { chunks: committed.chunks + changed.length, bytes: committed.bytes + bytes };
    show(committed.chunks, committed.bytes);
  });
  mirror.addEventListener("state", ({ state }) => state === "failed" && finish());
  return element;
}
