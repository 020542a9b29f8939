// Lays out the page for one city, and keeps its address in step with the view.

import { Code } from "@connectrpc/connect";
import { openCityDialog } from "../dialogs/city_dialogs";
import { identityDialog } from "../dialogs/user_dialogs";
import { inspector } from "../panels/inspector";
import { metricsPanel } from "../panels/metrics_panel";
import { topBar } from "../panels/top_bar";
import { loadingPanel, toolPalette } from "../panels/view_panels";
import { Toolbox } from "../tools/toolbox";
import { fill, h } from "../ui/dom";
import { notices, notifyError } from "../ui/notices";
import { reasonOf } from "../ui/refusals";
import { formatView, parseView } from "../view/view";
import { Pen } from "../view/pen";
import { Editor } from "./editor";
import { isChangingUser } from "./identity";
import { Markings } from "./markings";
import type { Session } from "./session";
import { listenToKeys } from "./shortcuts";

/** A browser opens only six connections to a server, so a tab that nobody looks at gives its own up. */
const HIDDEN_MS = 5000;
const VIEW_REST_MS = 300;

export interface Workspace {
  editor: Editor;
  toolbox: Toolbox;
}

export function openWorkspace(session: Session, cityId: string, query: URLSearchParams): Workspace {
  const canvas = h("canvas", { tabIndex: 0, ariaLabel: "The city" });
  const marks = h("canvas.marks");
  const surface = h("div.surface", {}, canvas, marks);
  const main = h("main", {}, surface);
  document.title = `${cityId} · Citygen`;
  document.body.classList.toggle("bare", query.get("panels") === "off");

  const quality =
    (["low", "high"] as const).find((name) => name === query.get("quality")) ?? "auto";
  const lod = [0, 1, 2].find((level) => String(level) === query.get("lod"));
  const editor = new Editor(session, cityId, canvas, quality, lod);
  const toolbox = new Toolbox(editor, surface);
  const pen = new Pen(marks, editor.stage);
  const markings = new Markings(editor);
  editor.stage.onTick = () => {
    pen.clear();
    markings.draw(pen);
    toolbox.draw(pen);
  };
  main.append(...toolPalette(editor, toolbox), metricsPanel(editor), loadingPanel(editor), notices);
  fill(document.body, topBar(editor, toolbox), main, inspector(editor));
  listenToKeys(editor, toolbox);
  followAddress(editor);
  watchConnection(editor);
  editor.mirror.start();
  return { editor, toolbox };
}

function followAddress({ mirror, paging, stage: { rig } }: Editor): void {
  const obey = (): void => {
    const text = new URLSearchParams(location.hash.slice(1)).get("view") ?? "";
    const view = parseView(text);
    if (view) rig.view = view;
    else if (text === "all") rig.frame();
    else rig.welcome();
  };
  let timer: ReturnType<typeof setTimeout> | undefined;
  const record = (): void => history.replaceState(null, "", `#view=${formatView(rig.view)}`);
  const arrive = (): void => {
    mirror.removeEventListener("commit", arrive);
    obey();
    paging.start();
    addEventListener("hashchange", obey);
    rig.controls.addEventListener("change", () => {
      clearTimeout(timer);
      timer = setTimeout(record, VIEW_REST_MS);
    });
  };
  mirror.addEventListener("commit", arrive);
}

function watchConnection({ mirror, edits, session }: Editor): void {
  mirror.addEventListener("state", ({ state, error }) => {
    if (state !== "failed") return;
    if (error?.code === Code.Unauthenticated) return identityDialog(reasonOf(error));
    openCityDialog(session).then(() => notifyError(error), notifyError);
  });
  let timer: ReturnType<typeof setTimeout> | undefined;
  const obeyVisibility = (): void => {
    clearTimeout(timer);
    if (document.hidden) timer = setTimeout(() => mirror.stop(), HIDDEN_MS);
    else if (mirror.state === "stopped") mirror.start();
  };
  document.addEventListener("visibilitychange", obeyVisibility);
  if (document.hidden) obeyVisibility();
  addEventListener("beforeunload", (event) => {
    // They outlive a reload, but not the tab, and a page cannot tell which is coming.
    if (edits.pending > 0 && !isChangingUser()) event.preventDefault();
  });
}
