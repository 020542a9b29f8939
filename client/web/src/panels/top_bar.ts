// The bar of menus, view modes and people.

import { modelsDialog, tilesDialog } from "../dialogs/asset_dialogs";
import { exportDialog, newCityDialog, openCityDialog, uploadDialog } from "../dialogs/city_dialogs";
import { helpDialog, identityDialog, shareDialog } from "../dialogs/user_dialogs";
import { downloadCity } from "../editor/city_file";
import { colourOf } from "../editor/company";
import { OVERLAYS, VIEW_MODES } from "../editor/display";
import type { Editor } from "../editor/editor";
import type { MirrorState } from "../mirror";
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

export function topBar(editor: Editor): HTMLElement {
  const { session, mirror } = editor;
  const history = [
    iconButton("undo", "Undo", () => editor.reverse("undo"), "Ctrl+Z"),
    iconButton("redo", "Redo", () => editor.reverse("redo"), "Ctrl+Shift+Z"),
  ];
  return h(
    "header.bar",
    {},
    h("span.brand", {}, icon("logo"), "Citygen"),
    h("h1", {}, mirror.cityId),
    fileMenu(editor),
    overlayMenu(editor),
    ...(session.canEdit ? history : [h("span.aside", {}, "View only")]),
    viewModes(editor),
    status(editor),
    people(editor),
    button(session.info.author, () => identityDialog(), "flat"),
    button("Share", () => shareDialog(editor), "primary"),
    iconButton("help", "Help", helpDialog, "?"),
    iconButton("panel", "Show or hide the inspector", () => document.body.classList.toggle("wide")),
  );
}

function fileMenu(editor: Editor): HTMLElement {
  const { session, mirror } = editor;
  return menu(
    "File",
    session.canEdit && button("New city…", () => newCityDialog(session)),
    button("Open…", () => void openCityDialog(session).catch(notifyError)),
    session.canEdit && button("Upload a city…", () => uploadDialog(session)),
    h("hr"),
    button("Download the city", () => void downloadCity(session.client, mirror).catch(notifyError)),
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
    const waiting = mirror.state !== "live" && edits.pending > 0 ? ` ${edits.pending} to send` : "";
    element.textContent = STATES[mirror.state] + waiting;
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
    const ids = others.map(({ clientId }) => clientId).join();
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
