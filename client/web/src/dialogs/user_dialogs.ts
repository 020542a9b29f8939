// Dialogs about the user: who they are, where they go, whom they invite, and what the keys do.

import type { Editor } from "../editor/editor";
import { storedIdentity, storeIdentity } from "../editor/session";
import { connect } from "../mirror";
import { openDialog } from "../ui/dialog";
import { facts, h, labelled } from "../ui/dom";
import { notify } from "../ui/notices";
import { FURTHEST } from "../view/camera_rig";
import { formatView } from "../view/view";

/** What an HTTP header, and gRPC's metadata, can carry. */
const HEADER_TEXT = {
  pattern: "[ -~]*",
  title: "Unaccented letters, digits, spaces and punctuation",
};

export function identityDialog(reason?: string): void {
  const { author, token } = storedIdentity();
  const name = h("input", {
    type: "text",
    value: author,
    maxLength: 64,
    required: true,
    ...HEADER_TEXT,
  });
  const secret = h("input", {
    type: "password",
    value: token,
    autocomplete: "off",
    ...HEADER_TEXT,
  });
  const help =
    reason ?? "On a server with tokens, the token gives your name. This browser remembers both.";
  openDialog(
    "Who you are",
    [h("p.aside", {}, help), labelled("Token", secret), labelled("Name", name)],
    {
      label: "Continue",
      async run() {
        const identity = { author: name.value.trim(), token: secret.value.trim() };
        await connect(new URL(".", location.href).href, identity).getServerInfo({});
        storeIdentity(identity);
        location.reload();
      },
    },
  );
}

export function shareDialog({ stage }: Editor): void {
  const value = new URL(`#view=${formatView(stage.rig.view)}`, location.href).href;
  const link = h("input", { type: "text", readOnly: true, value });
  const help = h("p.aside", {}, "It opens this city at this view. It does not hold your token.");
  openDialog("Share", [labelled("Link", link), help], {
    label: "Copy",
    async run() {
      link.select();
      if (!isSecureContext) throw new Error("over plain HTTP, copy the link with Ctrl+C");
      await navigator.clipboard.writeText(value);
      notify("The link is copied.");
    },
  });
}

export function goToDialog({ stage: { rig } }: Editor): void {
  const [east, north] = [rig.view.x, rig.view.y].map((metres) =>
    h("input", {
      type: "number",
      step: "any",
      min: String(-FURTHEST),
      max: String(FURTHEST),
      value: String(Math.round(metres)),
      required: true,
    }),
  );
  openDialog("Go to", [labelled("Metres east", east), labelled("Metres north", north)], {
    label: "Go",
    run() {
      rig.view = { ...rig.view, x: east.valueAsNumber, y: north.valueAsNumber };
    },
  });
  east.select();
}

export function helpDialog(): void {
  openDialog("Mouse and keys", [
    facts([
      ["Pan", "Drag, or the arrow keys"],
      ["Orbit", "Right-drag, middle-drag or Ctrl-drag"],
      ["Zoom", "Scroll or pinch"],
      ["Show the whole city", "F"],
      ["Go to coordinates", "G"],
      ["Primary roads, all roads, everything", "1, 2, 3"],
      ["Select, add node, road, chain, delete", "V, N, R, C, X"],
      ["Select several", "Shift-click"],
      ["Join two nodes", "Drop one on the other"],
      ["Delete the selection", "Delete"],
      ["Undo", "Ctrl+Z"],
      ["Redo", "Ctrl+Shift+Z or Ctrl+Y"],
      ["Back out", "Esc"],
    ]),
  ]);
}
