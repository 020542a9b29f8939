// Sends the user's edits in order, one at a time. Each has a request id, so one that meets a broken
// connection is sent again until the server answers, and is applied exactly once.

import { Code, ConnectError } from "@connectrpc/connect";
import { EventDispatcher } from "three";
import type { EditResult } from "../../gen/citygen/v1/edit_pb";
import { backOff, type CityMirror, isTransient } from "../mirror";
import { randomId } from "../ui/random_id";
import { detailOf } from "../ui/refusals";
import { type Edit, keepSteps, keptSteps, standingEdits, type Step } from "./edit_steps";
import type { Session } from "./session";

interface Reply {
  revision: bigint;
  results?: EditResult[];
}

const CALL = { timeoutMs: 60_000 };
/** How long the next step of a gesture waits for the last one to be shown. */
const PACE_MS = 250;

export class EditQueue extends EventDispatcher<{ change: object }> {
  /** From the user's last edit being sent to its geometry being in the scene. */
  latencyMs?: number;
  /** Whether the oldest step has been tried, and has to be tried again. */
  stalled = false;

  private unanswered: Step[] = [];
  /** Steps that were applied, until the mirror shows their revisions. */
  private unshown: { step: Step; revision: bigint }[] = [];
  private tail: Promise<unknown> = Promise.resolve();
  private readonly sentAt = new Map<string, number>();
  /** The newest step, until it is sent. */
  private open?: { step: Step; done: Promise<EditResult[]> };

  constructor(
    private readonly session: Session,
    private readonly mirror: CityMirror,
  ) {
    super();
    mirror.addEventListener("commit", ({ commit, revisions }) => {
      this.unshown = this.unshown.filter(({ revision }) => revision > commit.revision);
      for (const { requestId } of revisions) {
        const since = this.sentAt.get(requestId);
        if (since !== undefined) this.latencyMs = performance.now() - since;
        this.sentAt.delete(requestId);
      }
    });
    // The next commit has them, or else the store has been restored, and none ever will.
    mirror.addEventListener("state", ({ state }) => {
      if (state === "reconnecting") for (const each of this.unshown) each.revision = 0n;
    });
  }

  /** Steps that the server has not yet answered, those of one gesture counted as one. */
  get pending(): number {
    return new Set(this.unanswered.map(({ gestureId, requestId }) => gestureId || requestId)).size;
  }

  /** Whether the mirror shows all that the user has done. */
  get caughtUp(): boolean {
    return this.pending + this.unshown.length === 0;
  }

  /** The edits that the mirror does not show yet. */
  get ahead(): Edit[] {
    return standingEdits([...this.unshown.map(({ step }) => step), ...this.unanswered]);
  }

  /** Sends what this tab had not sent when it was last loaded. */
  resume(): Promise<EditResult[]>[] {
    return keptSteps(this.mirror.cityId).map((step) => this.enqueue(step));
  }

  /** A step of a gesture replaces the step before it, if that one is still waiting to be sent. */
  apply(edits: Edit[], gestureId = ""): Promise<EditResult[]> {
    const { open } = this;
    if (!gestureId || open?.step.gestureId !== gestureId) return this.enqueue({ edits, gestureId });
    open.step.edits = edits;
    this.changed();
    return open.done;
  }

  /** Makes the edit only if it snaps to something, and otherwise gives no result. */
  join(edit: Edit, gestureId: string): Promise<EditResult[]> {
    return this.enqueue({ action: "join", edits: [edit], gestureId });
  }

  /** Leaves the city, and what there is to undo and redo, as they were before the gesture. */
  cancel(gestureId: string): Promise<unknown> {
    return this.enqueue({ action: "cancel", gestureId });
  }

  reverse(action: "undo" | "redo", skip = false): Promise<unknown> {
    return this.enqueue({ action, skip });
  }

  /** What an edit would do, after those that are waiting. Nothing, if the server is away. */
  async preview(kind: Edit): Promise<EditResult | undefined> {
    if (this.stalled || this.mirror.state !== "live") return undefined;
    await this.tail;
    return this.validate(kind);
  }

  private async validate(kind: Edit): Promise<EditResult> {
    const request = { cityId: this.mirror.cityId, edits: [{ kind }], validateOnly: true };
    return (await this.session.client.applyEdits(request, CALL)).results[0];
  }

  private enqueue(given: Partial<Step>): Promise<EditResult[]> {
    const step: Step = {
      action: "edit",
      requestId: randomId(),
      edits: [],
      gestureId: "",
      ...given,
    };
    const reply = this.tail.then(() => this.send(step));
    const done = reply.then(({ results = [] }) => results);
    // Steps that come faster than they can be shown would only make the picture lag.
    this.tail = reply.then(
      ({ revision }) => (step.gestureId ? this.shown(revision) : undefined),
      () => undefined,
    );
    // One that was kept through a reload may have been sent already.
    this.open = step.action === "edit" && !given.requestId ? { step, done } : undefined;
    this.unanswered.push(step);
    this.changed();
    return done;
  }

  private async send(step: Step): Promise<Reply> {
    if (this.open?.step === step) this.open = undefined;
    this.sentAt.set(step.requestId, performance.now());
    try {
      const reply = await this.insist(step);
      const { revision } = reply;
      if (revision > (this.mirror.commit?.revision ?? 0n)) this.unshown.push({ step, revision });
      return reply;
    } finally {
      this.unanswered.shift();
      if (this.unshown.at(-1)?.step !== step) this.sentAt.delete(step.requestId);
      this.stalled = false;
      this.changed();
    }
  }

  private async insist(step: Step): Promise<Reply> {
    for (let failures = 0; ; failures++) {
      try {
        return await this.call(step);
      } catch (error) {
        if (!mayPass(error)) throw error;
        this.stalled = true;
        this.changed();
        await backOff(failures);
      }
    }
  }

  private async call({ action, requestId, edits, gestureId, skip }: Step): Promise<Reply> {
    const { client, historyId } = this.session;
    const about = { cityId: this.mirror.cityId, historyId, requestId };
    if (action === "undo" || action === "redo") return client[action]({ ...about, skip }, CALL);
    if (action === "cancel") return client.undo({ ...about, cancelGestureId: gestureId }, CALL);
    if (action === "join" && (await this.validate(edits[0])).snaps.length === 0)
      return { revision: 0n };
    return client.applyEdits({ ...about, gestureId, edits: edits.map((kind) => ({ kind })) }, CALL);
  }

  private changed(): void {
    keepSteps(this.mirror.cityId, this.unanswered);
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

/** Whether a failure says nothing against the edit itself. */
function mayPass(error: unknown): boolean {
  return (
    isTransient(error) ||
    ConnectError.from(error).code === Code.Unauthenticated ||
    ["max-edit-rate", "max-queued"].includes(detailOf(error)?.name ?? "")
  );
}
