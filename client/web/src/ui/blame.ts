// Points at the controls that are at fault.

import { fieldsOf } from "./refusals";

/** Whether a control is hidden for good, and not only folded away. */
function isAbsent(element: Element): boolean {
  return !!element.closest(".moot, [hidden]");
}

function unfold(element: Element): void {
  for (let at: Element | null = element; at; at = at.parentElement)
    if (at instanceof HTMLDetailsElement) at.open = true;
}

/** Marks the fields under `root` that a refusal is about, until one of its controls is used. */
export function blameFields(root: HTMLElement, error: unknown): void {
  const fields = [...root.querySelectorAll<HTMLElement>("[data-path]")];
  const blamed = fieldsOf(error).flatMap((path) => {
    const depth = ({ dataset }: HTMLElement): number =>
      `.${path}.`.includes(`.${dataset.path}.`) ? (dataset.path?.length ?? 0) : 0;
    const [best] = fields.filter(depth).sort((a, b) => depth(b) - depth(a));
    return best && !isAbsent(best) ? best : [];
  });
  for (const field of fields) field.classList.toggle("blamed", blamed.includes(field));
  blamed.forEach(unfold);
  blamed.at(0)?.scrollIntoView({ block: "nearest" });
  root.addEventListener("input", () => blamed.forEach((each) => each.classList.remove("blamed")), {
    once: true,
  });
}

/** Shows the first box under `root` that holds what cannot be sent. Returns whether there is one. */
export function showInvalid(root: HTMLElement): boolean {
  const box = [...root.querySelectorAll<HTMLInputElement>("input:invalid")].find(
    (each) => !isAbsent(each),
  );
  if (box) unfold(box);
  return !!box && !box.reportValidity();
}
