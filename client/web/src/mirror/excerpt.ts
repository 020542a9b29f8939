// The nodes, roads and cells of a mirrored city that can be edited. Those of a finite city are its
// document. Those of an endless one are fetched for a window, and then kept up to date.

import { create, equals } from "@bufbuild/protobuf";
import { EventDispatcher } from "three";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import { type Window, WindowSchema } from "../../gen/citygen/v1/viewport_pb";
import type { Revision } from "../../gen/citygen/v1/watch_pb";
import type { CityMirror } from "./city_mirror";
import { backOff, type CityClient, isTransient } from "./client";
import { applyChange, readCity } from "./document";
import { oneAtATime } from "./one_at_a_time";

export type Records = Pick<City, "nodes" | "roads" | "cells">;

export class Excerpt extends EventDispatcher<{ change: object; error: { error: unknown } }> {
  private city = create(CitySchema);
  private revision = 0n;
  private window?: Window;
  private stale = false;
  /** Revisions that have come since the call in flight was made. */
  private meanwhile?: Revision[];
  private readonly refresh = oneAtATime(() => this.fetch());

  constructor(
    private readonly client: CityClient,
    private readonly mirror: CityMirror,
  ) {
    super();
    let seen = { revision: 0n, document: mirror.document };
    mirror.addEventListener("commit", ({ commit, revisions }) => {
      // After a restore, the same number may stand for another document.
      const gap =
        commit.revision !== seen.revision + BigInt(revisions.length) ||
        (revisions.length === 0 && mirror.document !== seen.document);
      seen = { revision: commit.revision, document: mirror.document };
      if (mirror.endless) {
        this.meanwhile?.push(...revisions);
        this.apply(revisions);
        // Settings change generated records without listing them.
        if (gap || revisions.some(({ change }) => change?.settings)) this.invalidate();
      }
      if (gap || revisions.length > 0) this.dispatchEvent({ type: "change" });
    });
  }

  /** Replaced, never changed. */
  get records(): Records {
    return this.mirror.endless ? this.city : this.mirror.document;
  }

  /** Whether the records are those of the window. */
  get complete(): boolean {
    return !this.stale && !this.meanwhile;
  }

  cover(window: Window): void {
    if (!this.mirror.endless || (this.window && equals(WindowSchema, window, this.window))) return;
    this.window = window;
    this.invalidate();
  }

  private invalidate(): void {
    this.stale = true;
    this.refresh();
  }

  private apply(revisions: Revision[]): void {
    for (const { revision, change } of revisions) {
      if (change && revision > this.revision) this.city = applyChange(this.city, change);
    }
  }

  private async fetch(): Promise<void> {
    const { client, mirror } = this;
    for (let failures = 0; this.stale && this.window; failures++) {
      this.stale = false;
      this.meanwhile = [];
      try {
        const read = await readCity(client, { cityId: mirror.cityId, window: this.window });
        ({ city: this.city, revision: this.revision } = read);
        this.apply(this.meanwhile);
        this.meanwhile = undefined;
        return this.dispatchEvent({ type: "change" });
      } catch (error) {
        this.meanwhile = undefined;
        if (!isTransient(error)) return this.dispatchEvent({ type: "error", error });
        this.stale = true;
        await backOff(failures);
      }
    }
  }
}
