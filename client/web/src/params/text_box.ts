// A box that shows the value in force, except while the user is typing another.

import type { Host } from "./control";

/** Whether it holds text that has not been entered yet. Undo is then the browser's to do. */
export function isTyping(box: HTMLElement): boolean {
  return box.classList.contains("typing");
}

/**
 * `problem` says what is wrong with the box's text, if anything, and `enter` takes text that is
 * sound. Returns the function that shows a value.
 */
export function manageBox(
  box: HTMLInputElement,
  host: Host,
  enter: () => void,
  problem = (): string => "",
): (text: string, varies?: boolean) => void {
  const { placeholder } = box;
  let shown = "";
  const restore = (): void => {
    box.classList.remove("typing");
    box.setCustomValidity("");
    box.value = shown;
  };
  const finish = (): void => {
    if (!isTyping(box)) return;
    const reason = problem();
    box.setCustomValidity(reason);
    if (reason) host.refuse(reason);
    else enter();
    // In a draft, bad text stays, and keeps the form from being sent.
    if (!reason || host.live) restore();
  };
  box.oninput = () => box.classList.add("typing");
  box.onchange = finish;
  box.onblur = () => (box.value === shown && !box.validity.badInput ? restore() : finish());
  return (text, varies = false) => {
    shown = varies ? "" : text;
    if (varies || box.placeholder === "varies") box.placeholder = varies ? "varies" : placeholder;
    if (!isTyping(box)) restore();
  };
}
