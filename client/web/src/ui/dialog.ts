// Modal dialogs, and the menus of the top bar.

import { button, type Child, h, iconButton } from "./dom";
import { reasonOf } from "./notices";

export interface Submission {
  label: string;
  /** The dialog closes when this succeeds, and shows the reason when it fails. */
  run(): Promise<void> | void;
}

export function openDialog(
  title: string,
  body: Child[],
  submission?: Submission,
): HTMLDialogElement {
  const close = (): void => dialog.close();
  const problem = h("p.problem", { role: "alert" });
  const submit = h("button.primary", {}, submission?.label);
  const run = async (): Promise<void> => {
    submit.disabled = true;
    problem.textContent = "";
    try {
      await submission?.run();
      close();
    } catch (error) {
      problem.textContent = reasonOf(error);
    }
    submit.disabled = false;
  };
  const form = h(
    "form",
    { onsubmit: (event) => (event.preventDefault(), void run()) },
    h("div.body", {}, ...body),
    submission && h("footer", {}, problem, button("Cancel", close), submit),
    // Last, so that it is not the first to get the focus.
    h("header", {}, h("h2", {}, title), iconButton("close", "Close", close)),
  );
  const dialog = h("dialog", { ariaLabel: title, onclose: () => dialog.remove() }, form);
  document.body.append(dialog);
  dialog.showModal();
  // Left to the browser, a body that scrolls would take the focus itself.
  form.querySelector<HTMLElement>("input, select")?.focus();
  return dialog;
}

/** Choosing a button closes the menu; ticking a box leaves it open. */
export function menu(title: string, ...items: Child[]): HTMLElement {
  const list = h("div.menu", { popover: "auto" }, ...items);
  list.onclick = ({ target }) => {
    if (target instanceof HTMLButtonElement) list.hidePopover();
  };
  const opener = h("button.flat", { popoverTargetElement: list }, title);
  opener.onclick = () => (list.style.left = `${opener.getBoundingClientRect().left}px`);
  return h("span", {}, opener, list);
}
