// Short messages that come and go over the view.

import { ConnectError } from "@connectrpc/connect";
import { button, h, iconButton } from "./dom";

const SHOWN_MS = { note: 3500, refusal: 9000, report: 30_000 };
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

export function reasonOf(error: unknown): string {
  const text = ConnectError.from(error).rawMessage;
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function notifyError(error: unknown): void {
  notify(reasonOf(error), "refusal");
}
