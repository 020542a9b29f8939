// The panel on the right: whatever is selected, or else the city's own settings.

import type { Editor } from "../editor/editor";
import { fill, h } from "../ui/dom";
import { cityPage } from "./city_page";
import type { Page } from "./page";
import { cellPage, nodePage, roadPage } from "./selection_pages";

export function inspector(editor: Editor): HTMLElement {
  const pages = { nodes: nodePage(editor), roads: roadPage(editor), cells: cellPage(editor) };
  const city = cityPage(editor);
  const title = h("h2");
  const body = h("fieldset", { disabled: !editor.session.canEdit, hidden: true });
  const element = h(
    "aside.inspector",
    { ariaLabel: "Inspector" },
    title,
    h("div.scroll", {}, body),
  );
  let shown: Page | undefined;
  const refresh = (): void => {
    const first = editor.selection.items.at(0);
    const page = first ? pages[first.kind] : city;
    if (page !== shown) fill(body, page.element);
    shown = page;
    // Until the city has come, the controls would show values that are not its own.
    body.hidden = !editor.mirror.commit;
    title.textContent = page.refresh();
  };
  editor.selection.addEventListener("change", () => {
    for (const blamed of body.querySelectorAll(".blamed")) blamed.classList.remove("blamed");
    for (const problem of body.querySelectorAll<HTMLElement>(".problem")) problem.hidden = true;
    refresh();
  });
  editor.mirror.addEventListener("commit", refresh);
  editor.excerpt.addEventListener("change", refresh);
  editor.edits.addEventListener("change", refresh);
  // A value that is being typed belongs to what is selected now, not to what the press selects.
  editor.stage.canvas.parentElement?.addEventListener(
    "pointerdown",
    () => editor.stage.canvas.focus(),
    true,
  );
  refresh();
  return element;
}
