// Modal dialogs, and the menus of the top bar.

import { blameFields, showInvalid } from "./blame";
import { button, type Child, h, iconButton } from "./dom";
import { reasonOf } from "./refusals";

export interface Submission {
  label: string;
  /** A form whose files must have been uploaded before `run`. */
  form?: { ready(): Promise<void>; abandon(): void };
  /**
   * The dialog closes when this succeeds, and shows the reason when it fails. `cancelled` tells it
   * that the user has closed the dialog first.
   */
  run(cancelled: AbortSignal): Promise<void> | void;
}

export function openDialog(
  title: string,
  body: Child[],
  submission?: Submission,
): HTMLDialogElement {
  let running: AbortController | undefined;
  const abandon = (): void => {
    running?.abort();
    submission?.form?.abandon();
  };
  // The browser tells of a closing only later, by when the work may have gone on.
  const close = (): void => (abandon(), dialog.close());
  const problem = h("p.problem", { role: "alert" });
  const working = h("progress", { ariaLabel: "Working", hidden: true });
  const submit = h("button.primary", {}, submission?.label);
  const fields = h("div.body", {}, ...body);
  const showBusy = (busy: boolean): void => {
    submit.disabled = fields.inert = busy;
    working.hidden = !busy;
  };
  const run = async (): Promise<void> => {
    if (running || showInvalid(fields)) return;
    const { signal } = (running = new AbortController());
    problem.textContent = "";
    showBusy(true);
    try {
      await submission?.form?.ready();
      signal.throwIfAborted();
      await submission?.run(signal);
      running = undefined;
      close();
    } catch (error) {
      running = undefined;
      problem.textContent = reasonOf(error);
      blameFields(fields, error);
    }
    showBusy(false);
  };
  const actions = submission ? [working, button("Cancel", close), submit] : [];
  const form = h(
    "form",
    { noValidate: true, onsubmit: (event) => (event.preventDefault(), submission && void run()) },
    fields,
    h("footer", {}, problem, ...actions),
    // Last, so that it is not the first to get the focus.
    h("header", {}, h("h2", {}, title), iconButton("close", "Close", close)),
  );
  const onclose = (): void => (abandon(), dialog.remove());
  const dialog = h("dialog", { ariaLabel: title, oncancel: abandon, onclose }, form);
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
  opener.onclick = () => {
    const { left, bottom } = opener.getBoundingClientRect();
    list.style.inset = `${bottom + 6}px auto auto min(${left}px, 100vw - 200px)`;
  };
  return h("span", {}, opener, list);
}
