// The bar of menus, view modes and people.

import { newCityDialog, openCityDialog, uploadDialog } from "../dialogs/city_dialogs";
import { exportDialog } from "../dialogs/export_dialog";
import { modelsDialog, tilesDialog } from "../dialogs/library_dialogs";
import { helpDialog, identityDialog, shareDialog } from "../dialogs/user_dialogs";
import { zipCity } from "../editor/city_file";
import { colourOf } from "../editor/company";
import { OVERLAYS, VIEW_MODES } from "../editor/display";
import type { Editor } from "../editor/editor";
import { save } from "../editor/transfer";
import type { MirrorState } from "../mirror";
import type { Toolbox } from "../tools/toolbox";
import { menu } from "../ui/dialog";
import { button, fill, h, iconButton } from "../ui/dom";
import { icon } from "../ui/icons";
import { notifyError } from "../ui/notices";

const MOST_PEOPLE_SHOWN = 6;
const STATES: Record<MirrorState, string> = {
  connecting: "Connecting…",
  live: "Live",
  reconnecting: "Reconnecting…",
  stopped: "Paused",
  failed: "Disconnected",
};

export function topBar(editor: Editor, toolbox: Toolbox): HTMLElement {
  const { session, mirror } = editor;
  const history = [
    iconButton("undo", "Undo", () => toolbox.reverse("undo"), "Ctrl+Z"),
    iconButton("redo", "Redo", () => toolbox.reverse("redo"), "Ctrl+Shift+Z"),
  ];
  return h(
    "header.bar",
    {},
    h("span.brand", {}, icon("logo"), h("span", {}, "Citygen")),
    h("h1", {}, mirror.cityId),
    fileMenu(editor),
    overlayMenu(editor),
    ...(session.canEdit ? history : [h("span.aside", {}, "View only")]),
    viewModes(editor),
    status(editor),
    people(editor),
    button(session.info.author, () => identityDialog(), "flat.user"),
    button("Share", () => shareDialog(editor), "primary"),
    iconButton("help", "Help", helpDialog, "?"),
    iconButton("panel", "Show or hide the inspector", () => document.body.classList.toggle("wide")),
  );
}

function fileMenu(editor: Editor): HTMLElement {
  const { session, mirror } = editor;
  const download = (): void =>
    void zipCity(session.client, mirror.cityId).then(
      (zip) => save(`${mirror.cityId}.zip`, [zip]),
      notifyError,
    );
  return menu(
    "File",
    session.canEdit && button("New city…", () => newCityDialog(session)),
    button("Open…", () => void openCityDialog(session).catch(notifyError)),
    session.canEdit && button("Upload a city…", () => uploadDialog(session)),
    h("hr"),
    button("Download the city", download),
    button("Export…", () => exportDialog(editor)),
    session.canEdit && button("Facade tiles…", () => tilesDialog(editor)),
    session.canEdit && button("Models…", () => modelsDialog(editor)),
  );
}

function overlayMenu({ display }: Editor): HTMLElement {
  const boxes = OVERLAYS.map((name) => {
    const box = h("input", { type: "checkbox", checked: display.overlays.has(name) });
    box.onchange = () => display.setOverlay(name, box.checked);
    return h("label", {}, box, name);
  });
  return menu("Overlays", ...boxes);
}

function viewModes({ display }: Editor): HTMLElement {
  const buttons = VIEW_MODES.map((mode) => button(mode, () => display.setMode(mode), "flat"));
  const refresh = (): void =>
    buttons.forEach(
      (each, index) => (each.ariaPressed = String(VIEW_MODES[index] === display.mode)),
    );
  display.addEventListener("change", refresh);
  refresh();
  return h("div.modes", { role: "group", ariaLabel: "View mode" }, ...buttons);
}

function status({ mirror, edits }: Editor): HTMLElement {
  const element = h("span.status", { role: "status", ariaLabel: "Connection" });
  const refresh = (): void => {
    const waiting =
      (mirror.state !== "live" || edits.stalled) && edits.pending > 0
        ? ` ${edits.pending} to send`
        : "";
    element.title = element.textContent = STATES[mirror.state] + waiting;
    element.dataset.state = mirror.state;
  };
  mirror.addEventListener("state", refresh);
  edits.addEventListener("change", refresh);
  return element;
}

function people({ company }: Editor): HTMLElement {
  const element = h("span.people", { role: "group", ariaLabel: "Others here" });
  let shown = "";
  company.addEventListener("change", () => {
    const { others } = company;
    const ids = others.map(({ clientId, author }) => clientId + author).join();
    if (ids === shown) return;
    shown = ids;
    const badges = others.slice(0, MOST_PEOPLE_SHOWN).map((other) => {
      const badge = h("span", { title: other.author }, [...other.author].at(0));
      badge.style.background = colourOf(other);
      return badge;
    });
    fill(
      element,
      ...badges,
      others.length > badges.length && h("span", {}, `+${others.length - badges.length}`),
    );
  });
  return element;
}
