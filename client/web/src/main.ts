// The editor's entry: meets the server, then opens the city that the address names.

import { Code, ConnectError } from "@connectrpc/connect";
import { openCityDialog } from "./dialogs/city_dialogs";
import { identityDialog } from "./dialogs/user_dialogs";
import { followOtherTabs, storedIdentity } from "./editor/identity";
import { Session, takeNotes } from "./editor/session";
import { openWorkspace, type Workspace } from "./editor/workspace";
import { backOff, type CityClient, connect, isTransient } from "./mirror";
import { button, fill, h } from "./ui/dom";
import { icon } from "./ui/icons";
import { notices, notify, notifyError } from "./ui/notices";
import { inEditorTerms, reasonOf } from "./ui/refusals";

declare global {
  interface Window {
    /** For the browser's console, screenshots and tests. */
    citygen: Workspace;
  }
}

function splash(text: string, action?: HTMLElement): void {
  fill(document.body, h("div.splash", {}, icon("logo"), h("p", {}, text), action, notices));
}

async function meet(client: CityClient): Promise<Session> {
  for (let failures = 0; ; failures++) {
    try {
      return new Session(
        client,
        ...(await Promise.all([client.getServerInfo({}), client.listPresets({})])),
      );
    } catch (error) {
      if (!isTransient(error)) throw error;
      splash("Waiting for the server…");
      await backOff(failures);
    }
  }
}

/** A newcomer is shown a city at once, if there is no doubt which. */
async function obviousCity({ client }: Session): Promise<string | undefined> {
  const ids = (await client.listCities({})).cities.map(({ cityId }) => cityId);
  return ids.length === 1 ? ids[0] : ids.find((id) => id === "demo");
}

async function start(): Promise<void> {
  const session = await meet(connect(new URL(".", location.href).href, storedIdentity()));
  const query = new URLSearchParams(location.search);
  const cityId = query.get("city") ?? (await obviousCity(session));
  if (!cityId) {
    const choose = (): void => void openCityDialog(session).catch(notifyError);
    splash("No city is open.", button("Open a city…", choose, "primary"));
    return choose();
  }
  query.set("city", cityId);
  history.replaceState(null, "", `?${query.toString()}${location.hash}`);
  window.citygen = openWorkspace(session, cityId, query);
  const notes = takeNotes();
  if (notes) notify(inEditorTerms(notes), "report");
}

followOtherTabs();
start().catch((error: unknown) => {
  const signIn = button("Enter a token…", () => identityDialog());
  splash(reasonOf(error), error instanceof ConnectError ? signIn : undefined);
  if (ConnectError.from(error).code === Code.Unauthenticated)
    identityDialog("This server needs a token.");
});
