// Tells the others where this page points and what it has selected, and hears the same of them.

import { EventDispatcher } from "three";
import type { Presence } from "../../gen/citygen/v1/watch_pb";
import { type CityClient, type CityMirror, oneAtATime, type PlanPoint } from "../mirror";
import { keptId } from "./identity";
import type { Selection } from "./selection";

const INTERVAL_MS = 100;
const COLOURS = ["#ff7eb6", "#42d4c4", "#b794ff", "#8fd14f", "#ff8a5c", "#5ccfff"];

export function colourOf({ clientId }: Presence): string {
  const sum = new TextEncoder().encode(clientId).reduce((a, b) => a + b, 0);
  return COLOURS[sum % COLOURS.length];
}

export class Company extends EventDispatcher<{ change: object }> {
  others: Presence[] = [];
  /** It outlives a reload, so that the new page takes the old one's place in the others' lists. */
  private readonly clientId = keptId(sessionStorage, "citygen.tab");
  private cursor?: PlanPoint;
  private renewal?: ReturnType<typeof setTimeout>;
  private readonly announce = oneAtATime(() => this.send());

  constructor(
    private readonly client: CityClient,
    private readonly mirror: CityMirror,
    private readonly selection: Selection,
  ) {
    super();
    selection.addEventListener("change", this.announce);
    mirror.addEventListener("presence", ({ entries }) => this.hear(entries));
    mirror.addEventListener("state", ({ state }) =>
      state === "live" ? this.announce() : this.hear([]),
    );
    addEventListener("pagehide", () => {
      const request = { cityId: mirror.cityId, presence: { clientId: this.clientId }, leave: true };
      // If this is cut short, the entry expires.
      client.updatePresence(request).catch(() => undefined);
    });
  }

  pointAt(cursor?: PlanPoint): void {
    this.cursor = cursor;
    this.announce();
  }

  private hear(entries: Presence[]): void {
    this.others = entries.filter(({ clientId }) => clientId !== this.clientId);
    this.dispatchEvent({ type: "change" });
  }

  private async send(): Promise<void> {
    const { mirror, selection, clientId, cursor } = this;
    if (mirror.state !== "live") return;
    const presence = {
      clientId,
      cursor: cursor && { ...cursor, z: mirror.onGround(cursor).y },
      nodeIds: selection.ids("nodes"),
      roadIds: selection.ids("roads"),
      cellIds: selection.ids("cells"),
    };
    // Nothing is lost with a failure: the next call says it all again.
    const reply = await this.client
      .updatePresence({ cityId: mirror.cityId, presence }, { timeoutMs: 10_000 })
      .catch(() => undefined);
    clearTimeout(this.renewal);
    this.renewal = setTimeout(this.announce, (1000 * Math.max(3, reply?.expirySeconds ?? 0)) / 3);
    await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
  }
}
