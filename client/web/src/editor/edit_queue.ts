// Sends the user's edits in order, one at a time. Each has a request id, so one that meets a broken
// connection is sent again until the server answers, and is applied exactly once.

import type { MessageInitShape } from "@bufbuild/protobuf";
import { EventDispatcher } from "three";
import type { EditResult, EditSchema } from "../../gen/citygen/v1/edit_pb";
import { backOff, type CityClient, type CityMirror, isTransient } from "../mirror";
import { randomId } from "./random_id";

export type Edit = NonNullable<MessageInitShape<typeof EditSchema>["kind"]>;

interface Applied {
  revision: bigint;
}

interface Step {
  gestureId: string;
  edits: Edit[];
  done: Promise<EditResult[]>;
}

const CALL = { timeoutMs: 60_000 };
/** How long the next step of a gesture waits for the last one to be shown. */
const PACE_MS = 250;

export class EditQueue extends EventDispatcher<{ change: object }> {
  /** From the user's last edit being sent to its geometry being in the scene. */
  latencyMs?: number;
  /** Edits that the server has not yet answered. */
  pending = 0;

  private acknowledged = 0n;
  private tail: Promise<unknown> = Promise.resolve();
  private readonly sentAt = new Map<string, number>();
  private newest?: Step;

  constructor(
    private readonly client: CityClient,
    private readonly mirror: CityMirror,
  ) {
    super();
    mirror.addEventListener("commit", ({ revisions }) => {
      for (const { requestId } of revisions) {
        const since = this.sentAt.get(requestId);
        if (since !== undefined) this.latencyMs = performance.now() - since;
        this.sentAt.delete(requestId);
      }
    });
  }

  /** Whether the mirror shows all that the user has done. */
  get caughtUp(): boolean {
    return this.pending === 0 && (this.mirror.commit?.revision ?? 0n) >= this.acknowledged;
  }

  /** A step of a gesture replaces the step before it, if that one is still waiting to be sent. */
  apply(edits: Edit[], gestureId = ""): Promise<EditResult[]> {
    if (gestureId && this.newest?.gestureId === gestureId) {
      this.newest.edits = edits;
      return this.newest.done;
    }
    const { cityId } = this.mirror;
    const reply = this.enqueue((requestId) => {
      if (this.newest === step) this.newest = undefined;
      const batch = step.edits.map((kind) => ({ kind }));
      return this.client.applyEdits({ cityId, requestId, gestureId, edits: batch }, CALL);
    });
    const step: Step = { gestureId, edits, done: reply.then(({ results }) => results) };
    this.newest = step;
    // Steps that come faster than they can be shown would only make the picture lag.
    if (gestureId)
      this.tail = reply.then(
        ({ revision }) => this.shown(revision),
        () => undefined,
      );
    return step.done;
  }

  /** `skip` forgets a step that cannot be reversed. */
  async reverse(kind: "undo" | "redo", skip = false): Promise<void> {
    const { cityId } = this.mirror;
    await this.enqueue<Applied>((requestId) =>
      this.client[kind]({ cityId, requestId, skip }, CALL),
    );
  }

  /** What an edit would do, after those that are waiting. */
  async preview(kind: Edit): Promise<EditResult> {
    await this.tail;
    const request = { cityId: this.mirror.cityId, edits: [{ kind }], validateOnly: true };
    return (await this.client.applyEdits(request, CALL)).results[0];
  }

  private enqueue<Reply extends Applied>(
    call: (requestId: string) => Promise<Reply>,
  ): Promise<Reply> {
    this.newest = undefined;
    this.count(1);
    const reply = this.tail.then(() => this.send(call)).finally(() => this.count(-1));
    this.tail = reply.catch(() => undefined);
    return reply;
  }

  private async send<Reply extends Applied>(
    call: (requestId: string) => Promise<Reply>,
  ): Promise<Reply> {
    const requestId = randomId();
    this.sentAt.set(requestId, performance.now());
    for (let failures = 0; ; failures++) {
      try {
        const reply = await call(requestId);
        this.acknowledged = reply.revision;
        return reply;
      } catch (error) {
        if (!isTransient(error)) {
          this.sentAt.delete(requestId);
          throw error;
        }
        await backOff(failures);
      }
    }
  }

  private count(change: number): void {
    this.pending += change;
    this.dispatchEvent({ type: "change" });
  }

  private shown(revision: bigint): Promise<void> {
    const { mirror } = this;
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        mirror.removeEventListener("commit", check);
        resolve();
      };
      const check = (): void => {
        if ((mirror.commit?.revision ?? 0n) >= revision) finish();
      };
      const timer = setTimeout(finish, PACE_MS);
      mirror.addEventListener("commit", check);
      check();
    });
  }
}
