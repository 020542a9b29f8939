// Short messages that come and go over the view.

import { button, h, iconButton } from "./dom";
import { reasonOf } from "./refusals";

const SHOWN_MS = { note: 3500, advice: 9000, refusal: 9000, report: 30_000 };
const MOST_SHOWN = 3;

export const notices = h("div.notices");

export function notify(
  text: string,
  kind: keyof typeof SHOWN_MS = "note",
  action?: { label: string; run: () => void },
): void {
  for (const old of [...notices.children]) if (old.firstChild?.textContent === text) old.remove();
  const notice: HTMLElement = h(
    `div.notice.${kind}`,
    { role: kind === "refusal" ? "alert" : "status" },
    h("span", {}, text),
    action && button(action.label, () => (notice.remove(), action.run())),
    iconButton("close", "Dismiss", () => notice.remove()),
  );
  notices.append(notice);
  if (notices.childElementCount > MOST_SHOWN) notices.firstElementChild?.remove();
  setTimeout(() => notice.remove(), SHOWN_MS[kind]);
}

/** An open dialog would hide a notice, and so shows the reason itself. */
export function notifyError(error: unknown): void {
  const problem = [...document.querySelectorAll("dialog[open] footer .problem")].at(-1);
  if (problem) problem.textContent = reasonOf(error);
  else notify(reasonOf(error), "refusal");
}
