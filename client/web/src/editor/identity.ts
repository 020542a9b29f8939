// Who the user is. The browser keeps it, so that every tab is the same author, with one history.

import type { Identity } from "../mirror";
import { randomId } from "../ui/random_id";
import { citiesWithSteps, keepSteps } from "./edit_steps";

const KEYS = { author: "citygen.author", token: "citygen.token", history: "citygen.history" };

let reloading = false;

/** A random id that `storage` keeps under `key`. */
export function keptId(storage: Storage, key: string): string {
  const id = storage.getItem(key) ?? randomId();
  storage.setItem(key, id);
  return id;
}

export function storedIdentity(): Required<Identity> {
  const author =
    localStorage.getItem(KEYS.author) ?? `Guest ${Math.floor(100 + 900 * Math.random())}`;
  localStorage.setItem(KEYS.author, author);
  return { author, token: localStorage.getItem(KEYS.token) ?? "" };
}

/** A token names one person, wherever they sit. Anyone may claim a name, so that has a history for each browser. */
export function historyIdOf(authorToServer: string): string {
  const { author, token } = storedIdentity();
  return token && authorToServer !== author ? "" : keptId(localStorage, KEYS.history);
}

/** Reloads the page. Edits that are waiting are sent from the new one. */
export function signIn({ author, token }: Required<Identity>): void {
  localStorage.setItem(KEYS.author, author);
  localStorage.setItem(KEYS.token, token);
  reload();
}

/** Edits that are waiting are given up, or they would be sent as the next user's. */
export function signOut(): void {
  for (const key of Object.values(KEYS)) localStorage.removeItem(key);
  addEventListener("pagehide", () => citiesWithSteps().forEach((cityId) => keepSteps(cityId, [])));
  reload();
}

/** Whether the page is going for one of the two reasons above. */
export function isChangingUser(): boolean {
  return reloading;
}

/** Signs this tab out when another does, so that no open tab goes on using the token. */
export function followOtherTabs(): void {
  addEventListener("storage", ({ key, oldValue, newValue }) => {
    if (key === KEYS.token && oldValue && newValue === null) signOut();
  });
}

function reload(): void {
  reloading = true;
  location.reload();
}
