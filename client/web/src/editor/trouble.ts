// What the last refusal was about, for as long as its notice is shown.

import { EventDispatcher } from "three";
import type { PlanPoint } from "../mirror";
import { detailOf } from "../ui/refusals";
import { type Item, itemsOf } from "./selection";

const SHOWN_MS = 9000;

export class Trouble extends EventDispatcher<{ change: object }> {
  items: Item[] = [];
  place?: PlanPoint;

  private timer?: ReturnType<typeof setTimeout>;

  /** With no error, nothing is marked. */
  mark(error?: unknown): void {
    const detail = error ? detailOf(error) : undefined;
    this.items = detail ? itemsOf(detail) : [];
    this.place = detail?.place;
    clearTimeout(this.timer);
    if (detail) this.timer = setTimeout(() => this.mark(), SHOWN_MS);
    this.dispatchEvent({ type: "change" });
  }
}
