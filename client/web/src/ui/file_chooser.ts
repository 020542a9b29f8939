// Takes files one by one, or a whole folder.

import { h } from "./dom";
import { formatCounted } from "./format";

export function fileChooser(label: string, title = ""): { element: HTMLElement; files(): File[] } {
  let chosen: File[] = [];
  const loose = h("input", { type: "file", multiple: true, ariaLabel: label });
  const folder = h("input", {
    type: "file",
    webkitdirectory: true,
    ariaLabel: `${label} from a folder`,
  });
  const caption = h("span", {}, "Choose files or a zip…");
  for (const input of [loose, folder]) {
    input.onchange = () => {
      if (!input.files?.length) return;
      chosen = [...input.files];
      input.value = "";
      caption.textContent =
        chosen.length === 1 ? chosen[0].name : formatCounted(chosen.length, "file");
    };
  }
  const choosers = h(
    "div.choosers",
    {},
    h("label.file", {}, loose, caption),
    h("label.file", {}, folder, "Folder…"),
  );
  return {
    element: h("div.row", { title }, h("span.name", {}, label), choosers),
    files: () => chosen,
  };
}
