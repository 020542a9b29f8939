// Keeps a WatchCity stream open. When it breaks, it is opened again and sent only what was missed.

import { Code, ConnectError } from "@connectrpc/connect";
import { type ChunkInfo, Encoding, type Layer } from "../../gen/citygen/v1/chunk_pb";
import type { Viewport } from "../../gen/citygen/v1/viewport_pb";
import type { Commit, WatchCityResponse } from "../../gen/citygen/v1/watch_pb";
import { backOff, type CityClient } from "./client";
import { isTooWide, Steering } from "./steering";

/** What is followed: the whole city in full detail, a part of it, or no geometry at all. */
export type Scope = "all" | Viewport | "document";

export type MirrorState = "connecting" | "live" | "reconnecting" | "stopped" | "failed";

export interface Subscriber {
  /** The chunks to resume from. It must hold no others, so it drops those past `most`. */
  held(most: number): ChunkInfo[];
  /** Called for each stream. `committed` must be called as an update is swapped in. */
  receiver(
    ended: AbortSignal,
    committed: (commit: Commit) => void,
  ): (message: WatchCityResponse) => Promise<void>;
  entered(state: MirrorState, error?: ConnectError): void;
  refused(error: ConnectError): void;
}

const FATAL = [
  Code.NotFound,
  Code.Unauthenticated,
  Code.PermissionDenied,
  Code.InvalidArgument,
  Code.FailedPrecondition,
];
/** More would not fit in a request. */
const MAX_HELD_CHUNKS = 12_000;
const SILENT_HEARTBEATS = 3;

export class Subscription {
  state: MirrorState = "stopped";
  scope: Scope = "all";
  private layers: Layer[] = [];
  private resumeToken = "";
  private running?: AbortController;
  private steering?: Steering;
  /** Of the stream that is open. */
  private commit?: Commit;

  constructor(
    private readonly client: CityClient,
    private readonly cityId: string,
    private readonly subscriber: Subscriber,
  ) {}

  get complete(): boolean {
    const { commit, steering, scope } = this;
    if (!commit || scope === "document") return false;
    return !steering || (commit.complete && steering.answeredBy(commit));
  }

  start(layers: Layer[] = this.layers): void {
    if (layers.join() !== this.layers.join()) this.resumeToken = "";
    else if (this.running) return;
    this.layers = layers;
    this.restart();
  }

  look(scope: Scope): void {
    const old = this.scope;
    this.scope = scope;
    if (typeof scope === "object" && typeof old === "object") return this.steering?.steer(scope);
    if (scope === old) return;
    // Only beside a viewport does a token stand for the document alone.
    if (typeof scope !== "object") this.resumeToken = "";
    if (this.running) this.restart();
  }

  /** For when chunks have been dropped that the server did not ask to be. */
  resync(): void {
    if (this.scope === "all") this.resumeToken = "";
    if (this.running) this.restart();
  }

  end(state: MirrorState, error?: ConnectError): void {
    this.running?.abort();
    this.running = undefined;
    this.enter(state, error);
  }

  private restart(): void {
    this.running?.abort();
    this.running = new AbortController();
    void this.follow(this.running.signal);
  }

  private enter(state: MirrorState, error?: ConnectError): void {
    if (state !== "live") this.commit = undefined;
    if (state === this.state && !error) return;
    this.state = state;
    this.subscriber.entered(state, error);
  }

  private async follow(stopped: AbortSignal): Promise<void> {
    this.enter("connecting");
    for (let failures = 0; !stopped.aborted; failures++) {
      const error = await this.watch(stopped).then(
        () => new ConnectError("the server ended the stream", Code.Unavailable),
        (why: unknown) => ConnectError.from(why),
      );
      if (stopped.aborted) return;
      if (FATAL.includes(error.code)) return this.end("failed", error);
      if (this.state === "live") failures = 0;
      this.enter("reconnecting", error);
      const { scope } = this;
      if (isTooWide(error)) this.subscriber.refused(error);
      // A viewport that has been narrowed is worth trying at once.
      if (this.scope !== scope) failures = 0;
      await backOff(failures);
    }
  }

  private request() {
    const { cityId, layers, resumeToken, scope } = this;
    if (scope === "document") return { cityId, resumeToken, documentOnly: true };
    const viewport = scope === "all" ? undefined : scope;
    const held = resumeToken && !viewport ? [] : this.subscriber.held(MAX_HELD_CHUNKS);
    const heldChunks = held.map(({ id, hash }) => ({ id, hash }));
    return { cityId, layers, resumeToken, heldChunks, viewport, encoding: Encoding.COMPACT };
  }

  private async watch(stopped: AbortSignal): Promise<void> {
    const { client, subscriber } = this;
    const stream = new AbortController();
    const abort = (): void => stream.abort();
    stopped.addEventListener("abort", abort);
    const request = this.request();
    const listener = { refused: (error: ConnectError) => subscriber.refused(error), lost: abort };
    const steering =
      request.viewport &&
      new Steering(client, this.cityId, request.viewport, stream.signal, listener);
    this.steering = steering;
    const receive = subscriber.receiver(stream.signal, (commit) => {
      this.commit = commit;
      this.resumeToken = commit.resumeToken;
      this.enter("live");
    });
    let patienceMs = 60_000;
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    try {
      for await (const message of client.watchCity(request, { signal: stream.signal })) {
        clearTimeout(watchdog);
        if (message.watchId) steering?.begin(message.watchId);
        if (message.heartbeat)
          patienceMs = 1000 * SILENT_HEARTBEATS * message.heartbeat.intervalSeconds;
        await receive(message);
        watchdog = setTimeout(abort, patienceMs);
      }
    } finally {
      clearTimeout(watchdog);
      stopped.removeEventListener("abort", abort);
      abort();
    }
  }
}
