// Dialogs about the user: who they are, where they go, whom they invite, and what the keys do.

import { citiesWithSteps } from "../editor/edit_steps";
import type { Editor } from "../editor/editor";
import { signIn, signOut, storedIdentity } from "../editor/identity";
import { connect } from "../mirror";
import { openDialog } from "../ui/dialog";
import { button, facts, h, labelled } from "../ui/dom";
import { notify } from "../ui/notices";
import { FURTHEST } from "../view/camera_rig";
import { formatView } from "../view/view";

const MOST_NAME_BYTES = 64;

export function identityDialog(reason?: string): void {
  const { author, token } = storedIdentity();
  const name = h("input", { type: "text", value: author, maxLength: 64, required: true });
  const secret = h("input", {
    type: "password",
    value: token,
    autocomplete: "off",
    pattern: "[ -~]*",
    title: "Unaccented letters, digits and punctuation",
  });
  const help =
    reason ?? "On a server with tokens, the token gives your name. This browser remembers both.";
  const leave = h(
    "div.actions",
    {},
    button("Sign out", signOut),
    citiesWithSteps().length > 0 && h("p.aside", {}, "That gives up the edits that are waiting."),
  );
  openDialog(
    "Who you are",
    [
      h("p.aside", {}, help),
      labelled("Token", secret),
      labelled("Name", name),
      (!reason || !!token) && leave,
    ],
    {
      label: "Continue",
      async run(signal) {
        const identity = { author: name.value.trim(), token: secret.value.trim() };
        if (new Blob([identity.author]).size > MOST_NAME_BYTES)
          throw new Error("that name is too long");
        await connect(new URL(".", location.href).href, identity).getServerInfo({}, { signal });
        signIn(identity);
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
      ["Look around", "Drag the sky"],
      ["Walk at eye height", "W; then W, A, S, D or the arrows"],
      ["Show the whole city", "F"],
      ["Go to coordinates", "G"],
      ["Primary roads, all roads, everything", "1, 2, 3"],
      ["Select, add node, road, chain, delete", "V, N, R, C, X"],
      ["Select several", "Shift-click"],
      ["Join a node", "Drop it on another, or on a road"],
      ["Delete the selection", "Delete"],
      ["Undo", "Ctrl+Z"],
      ["Redo", "Ctrl+Shift+Z or Ctrl+Y"],
      ["Back out", "Esc"],
    ]),
  ]);
}
