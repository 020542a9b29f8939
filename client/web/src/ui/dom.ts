// Makes elements. Strings become text nodes, so nothing that a user typed is ever parsed as markup.

import { icon, type IconName } from "./icons";

export type Child = Node | string | undefined | false;

/** `tag` may carry classes, as in "div.row.wide". */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag | `${Tag}.${string}`,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [name, ...classes] = tag.split(".");
  const element = Object.assign(document.createElement(name as Tag), properties);
  element.classList.add(...classes);
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  const present = children.filter((child) => child !== undefined && child !== false);
  if (present.length > 0 || element.childElementCount > 0) element.replaceChildren(...present);
}

export function button(text: string, onclick: () => void, look = "plain"): HTMLButtonElement {
  return h(`button.${look}`, { type: "button", onclick }, text);
}

export function iconButton(
  name: IconName,
  label: string,
  onclick: () => void,
  keys?: string,
): HTMLButtonElement {
  const title = keys ? `${label} (${keys})` : label;
  return h("button.icon", { type: "button", title, ariaLabel: label, onclick }, icon(name));
}

export function labelled(text: string, control: HTMLElement): HTMLElement {
  control.ariaLabel = text;
  return h("label.row", {}, h("span.name", {}, text), control);
}

export function choice(options: [value: string, text: string][]): HTMLSelectElement {
  return h("select", {}, ...options.map(([value, text]) => h("option", { value }, text)));
}

/** A list of names and values. */
export function facts(rows: [string, string][]): HTMLElement {
  return h(
    "dl.facts",
    {},
    ...rows.flatMap(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]),
  );
}
