// A live copy of one city as a three.js group.
//
// What it shows is always exactly one revision: an update is decoded aside and swapped in at its
// commit. When the stream breaks it reconnects, and is sent only what it missed.

import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { EventDispatcher, type Group, type Material, Vector3 } from "three";
import { type ChunkInfo, Encoding, Layer, Point3Schema } from "../../gen/citygen/v1/chunk_pb";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import type { Commit, Presence, Revision } from "../../gen/citygen/v1/watch_pb";
import { ChunkSet } from "./chunk_set";
import { backOff, type CityClient } from "./client";
import { type Content, decodeChunk, type Decoder } from "./glb";
import type { Ground } from "./ground";
import { MaterialLoader } from "./material_loader";
import { Update } from "./update";

/** Metres east and north. */
export interface PlanPoint {
  x: number;
  y: number;
}

export interface MirrorOptions {
  /** By default, chunks are decoded on the calling thread. */
  decoder?: Decoder;
  /** Texels along a side of each material's pictures. The default is 512. */
  textureSize?: number;
}

export type MirrorState = "connecting" | "live" | "reconnecting" | "stopped" | "failed";

export interface MirrorEvents {
  /** A revision has been swapped in. */
  commit: { commit: Commit; revisions: Revision[]; changed: ChunkInfo[]; bytes: number };
  /** Part of an update has come. */
  progress: { chunks: number; bytes: number };
  presence: { entries: Presence[] };
  /** `error` says why it is reconnecting, or has failed for good. */
  state: { state: MirrorState; error?: ConnectError };
}

const FATAL = [Code.NotFound, Code.Unauthenticated, Code.PermissionDenied, Code.InvalidArgument];
/** More would not fit in a request. */
const MAX_HELD_CHUNKS = 12_000;
const SILENT_HEARTBEATS = 3;
/** Within this many metres of its origin, a scene's 32-bit floats are good to a millimetre or so. */
const ORIGIN_STEP = 16_384;

export class CityMirror extends EventDispatcher<MirrorEvents> {
  /** Replaced, never changed, at a commit. */
  document: City = create(CitySchema);
  commit?: Commit;
  state: MirrorState = "stopped";

  private readonly chunks: ChunkSet;
  private readonly loader: MaterialLoader;
  private readonly decoder: Decoder;
  private origin?: PlanPoint;
  private layers: Layer[] = [];
  private resumeToken = "";
  private running?: AbortController;

  constructor(
    private readonly client: CityClient,
    readonly cityId: string,
    options: MirrorOptions = {},
  ) {
    super();
    this.decoder = options.decoder ?? decodeChunk;
    this.chunks = new ChunkSet(options.textureSize ?? 512);
    this.loader = new MaterialLoader(client, cityId, this.chunks.materials.atlas);
  }

  /** Add this to a scene. */
  get root(): Group {
    return this.chunks.root;
  }

  /** One draws every surface, and the other all that is instanced, such as trees. */
  get materials(): { surface: Material; props: Material } {
    const { surface, props } = this.chunks.materials;
    return { surface, props };
  }

  get ground(): Ground {
    return this.chunks.ground;
  }

  get chunkInfos(): ChunkInfo[] {
    return this.chunks.infos;
  }

  /** The names that a cell's `buildings.facades` may hold. */
  get facades(): string[] {
    return [
      ...new Set([
        ...this.loader.builtInFacades,
        ...this.document.facadeTiles.map(({ name }) => name),
      ]),
    ];
  }

  layer(layer: Layer): Group {
    return this.chunks.layer(layer);
  }

  /** Hiding streets and blocks would leave holes in the land. This draws them as grass instead. */
  set bareCells(bare: boolean) {
    this.chunks.materials.atlas.uniforms.bareCells.value = bare;
  }

  /** Starts following the city, or changes the layers followed. None means all but the debug ones. */
  start(layers: Layer[] = this.layers): void {
    if (layers.join() !== this.layers.join()) this.resumeToken = "";
    else if (this.running) return;
    this.running?.abort();
    this.layers = layers;
    this.running = new AbortController();
    void this.follow(this.running.signal);
  }

  /** Keeps what it shows, for `start` to resume from. */
  stop(): void {
    this.end("stopped");
  }

  dispose(): void {
    this.stop();
    this.chunks.dispose();
  }

  toScene({ x, y }: PlanPoint, height: number): Vector3 {
    return new Vector3(x - (this.origin?.x ?? 0), height, (this.origin?.y ?? 0) - y);
  }

  toPlan({ x, z }: Vector3): PlanPoint {
    return { x: x + (this.origin?.x ?? 0), y: (this.origin?.y ?? 0) - z };
  }

  /** Where there is no ground, at the height of the lowest that there is. */
  onGround(place: PlanPoint): Vector3 {
    const point = this.toScene(place, 0);
    const { bounds } = this.ground;
    return point.setY(
      this.ground.heightAt(point.x, point.z) ?? (bounds.isEmpty() ? 0 : bounds.min.y),
    );
  }

  private enter(state: MirrorState, error?: ConnectError): void {
    if (state === this.state && !error) return;
    this.state = state;
    this.dispatchEvent({ type: "state", state, error });
  }

  private end(state: MirrorState, error?: ConnectError): void {
    this.running?.abort();
    this.running = undefined;
    this.enter(state, error);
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
      await backOff(failures);
    }
  }

  private async watch(stopped: AbortSignal): Promise<void> {
    const stream = new AbortController();
    const abort = (): void => stream.abort();
    stopped.addEventListener("abort", abort);
    const { cityId, layers, resumeToken } = this;
    const held = resumeToken ? [] : this.chunkInfos.map(({ id, hash }) => ({ id, hash }));
    const heldChunks = held.length > MAX_HELD_CHUNKS ? [] : held;
    const request = { cityId, layers, resumeToken, heldChunks, encoding: Encoding.COMPACT };
    let update = this.newUpdate();
    let patienceMs = 60_000;
    let watchdog: ReturnType<typeof setTimeout> | undefined;
    void this.loader.loadBuiltIn();
    try {
      for await (const message of this.client.watchCity(request, { signal: stream.signal })) {
        clearTimeout(watchdog);
        update.add(message);
        if (message.presence)
          this.dispatchEvent({ type: "presence", entries: message.presence.entries });
        if (message.heartbeat)
          patienceMs = 1000 * SILENT_HEARTBEATS * message.heartbeat.intervalSeconds;
        if (message.commit) {
          await this.swapIn(update, message.commit, stopped);
          update = this.newUpdate();
        } else if (message.chunks.length > 0) {
          this.dispatchEvent({ type: "progress", chunks: update.chunks.size, bytes: update.bytes });
        }
        watchdog = setTimeout(abort, patienceMs);
      }
    } finally {
      clearTimeout(watchdog);
      stopped.removeEventListener("abort", abort);
      abort();
    }
  }

  private newUpdate(): Update<Promise<Content>> {
    return new Update(this.document, ({ layer, origin = create(Point3Schema) }, bytes) => {
      const near = (value: number): number => Math.round(value / ORIGIN_STEP) * ORIGIN_STEP;
      if (layer !== Layer.PROTOTYPES) this.origin ??= { x: near(origin.x), y: near(origin.y) };
      const content = this.decoder(bytes, this.toScene(origin, origin.z).toArray());
      // A failure is reported at the commit, which may never come.
      content.catch(() => undefined);
      return content;
    });
  }

  private async swapIn(
    update: Update<Promise<Content>>,
    commit: Commit,
    stopped: AbortSignal,
  ): Promise<void> {
    await this.loader.load(update.document.facadeTiles);
    await this.loader.loadModels(update.document.models);
    const arrived = await Promise.all(
      Array.from(update.chunks.values(), async ({ info, content }) => ({
        info,
        content: await content,
      })),
    );
    stopped.throwIfAborted();
    this.chunks.swap(
      update.resetChunks ? this.chunkInfos.map(({ id }) => id) : [...update.removed],
      arrived,
    );
    this.document = update.document;
    this.commit = commit;
    this.resumeToken = commit.resumeToken;
    this.enter("live");
    const { revisions, bytes } = update;
    const changed = arrived.map(({ info }) => info);
    this.dispatchEvent({ type: "commit", commit, revisions, changed, bytes });
  }
}
