// A live copy of one city as a three.js group.
//
// What it shows is always of exactly one revision: an update is decoded aside and swapped in at its
// commit. When the stream breaks it reconnects, and is sent only what it missed.

import { create } from "@bufbuild/protobuf";
import type { ConnectError } from "@connectrpc/connect";
import { EventDispatcher, type Group, type Material, Vector3 } from "three";
import { type ChunkInfo, Layer, Point3Schema } from "../../gen/citygen/v1/chunk_pb";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import type { Commit, Presence, Revision } from "../../gen/citygen/v1/watch_pb";
import { ChunkSet } from "./chunk_set";
import type { CityClient } from "./client";
import { type Content, decodeChunk, type Decoder } from "./glb";
import type { Ground } from "./ground";
import { MaterialLoader } from "./material_loader";
import { type MirrorState, type Scope, type Subscriber, Subscription } from "./subscription";
import type { Surfaces } from "./surfaces";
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

export interface MirrorEvents {
  /** A revision, or more of the viewport, has been swapped in. */
  commit: { commit: Commit; revisions: Revision[]; changed: ChunkInfo[]; bytes: number };
  /** Part of an update has come. */
  progress: { chunks: number; bytes: number };
  presence: { entries: Presence[] };
  /** `error` says why it is reconnecting, or has failed for good. */
  state: { state: MirrorState; error?: ConnectError };
  /** The server would not serve a viewport, such as one with too many cells in it. */
  refusal: { error: ConnectError };
  /** The origin has moved. Add `shift` to every position in the scene that is not the mirror's. */
  origin: { shift: Vector3 };
}

/** Within this many metres of its origin, a scene's 32-bit floats are good to half a millimetre. */
const ORIGIN_STEP = 4096;

/** A chunk that is being decoded, and the origin for which it is. */
interface Decoding {
  content: Promise<Content>;
  origin?: PlanPoint;
}

export class CityMirror extends EventDispatcher<MirrorEvents> {
  /** Replaced, never changed, at a commit. For the records of an endless city, see `Excerpt`. */
  document: City = create(CitySchema);
  commit?: Commit;

  private readonly chunks: ChunkSet;
  private readonly loader: MaterialLoader;
  private readonly decoder: Decoder;
  private readonly subscription: Subscription;
  private origin?: PlanPoint;

  constructor(
    client: CityClient,
    readonly cityId: string,
    options: MirrorOptions = {},
  ) {
    super();
    this.decoder = options.decoder ?? decodeChunk;
    this.chunks = new ChunkSet(options.textureSize ?? 512);
    this.loader = new MaterialLoader(client, cityId, this.chunks.materials.atlas);
    this.subscription = new Subscription(client, cityId, {
      held: (most) => this.chunks.keepAtMost(most),
      receiver: (ended, committed) => this.receiver(ended, committed),
      entered: (state, error) => this.dispatchEvent({ type: "state", state, error }),
      refused: (error) => this.dispatchEvent({ type: "refusal", error }),
    });
  }

  get state(): MirrorState {
    return this.subscription.state;
  }

  /** Whether it holds all the geometry that was asked for. */
  get complete(): boolean {
    return this.subscription.complete;
  }

  /** Whether it follows a viewport. */
  get paged(): boolean {
    return typeof this.subscription.scope === "object";
  }

  get endless(): boolean {
    return !!this.document.infiniteLayout;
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

  get buildings(): Surfaces {
    return this.chunks.buildings;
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

  /** What the alpha of the `paint` attribute holds, for a surface of that material. */
  slotOf(material: string): number {
    return this.chunks.materials.atlas.slot(material);
  }

  layer(layer: Layer): Group {
    return this.chunks.layer(layer);
  }

  /** Hiding streets and blocks would leave holes in the land. This draws them as grass instead. */
  set bareCells(bare: boolean) {
    this.chunks.materials.atlas.uniforms.bareCells.value = bare;
  }

  /** Starts following the city, or changes the layers followed. None means all but the debug ones. */
  start(layers?: Layer[]): void {
    this.subscription.start(layers);
  }

  /** Chooses what is followed, before `start` or after it, at any rate. The default is "all". */
  look(scope: Scope): void {
    if (typeof scope === "object") this.origin ??= { x: 0, y: 0 };
    this.subscription.look(scope);
  }

  /** Keeps what it shows, for `start` to resume from. */
  stop(): void {
    this.subscription.end("stopped");
  }

  dispose(): void {
    this.stop();
    this.chunks.dispose();
  }

  /** Moves the scene's origin to near a place, if it is far from it. */
  recentre(place: PlanPoint): void {
    const old = (this.origin ??= { x: 0, y: 0 });
    if (Math.max(Math.abs(place.x - old.x), Math.abs(place.y - old.y)) <= ORIGIN_STEP) return;
    this.setOrigin(place);
    const shift = this.toScene(old, 0);
    if (!this.chunks.shift(shift)) this.subscription.resync();
    this.dispatchEvent({ type: "origin", shift });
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

  private setOrigin({ x, y }: PlanPoint): void {
    const near = (value: number): number => Math.round(value / ORIGIN_STEP) * ORIGIN_STEP;
    this.origin = { x: near(x), y: near(y) };
    this.chunks.materials.atlas.setOrigin(this.origin.x, -this.origin.y);
  }

  private receiver(
    ...[ended, committed]: Parameters<Subscriber["receiver"]>
  ): ReturnType<Subscriber["receiver"]> {
    let update = this.newUpdate();
    const drawn = this.subscription.scope !== "document";
    void this.loader.loadBuiltIn();
    return async (message) => {
      const { presence, commit } = message;
      update.add(message);
      if (presence) this.dispatchEvent({ type: "presence", entries: presence.entries });
      if (!commit) {
        const { chunks, bytes } = update;
        if (message.chunks.length > 0)
          this.dispatchEvent({ type: "progress", chunks: chunks.size, bytes });
        return;
      }
      const { document, revisions, bytes } = update;
      if (drawn) await this.loader.load(document.facadeTiles);
      if (drawn) await this.loader.loadModels(document.models);
      const decoded = await Promise.all(
        Array.from(update.chunks.values(), async ({ info, content: { content, origin } }) => ({
          info,
          origin,
          content: await content,
        })),
      );
      ended.throwIfAborted();
      const removed = update.resetChunks ? this.chunkInfos.map(({ id }) => id) : update.removed;
      // The origin may have moved while they were being decoded.
      const arrived = decoded.map((d) => ({ ...d, shift: d.origin && this.toScene(d.origin, 0) }));
      const exact = this.chunks.swap([...removed], arrived);
      this.document = document;
      this.commit = commit;
      update = this.newUpdate();
      committed(commit);
      if (!exact) this.subscription.resync();
      const changed = decoded.map(({ info }) => info);
      this.dispatchEvent({ type: "commit", commit, revisions, changed, bytes });
    };
  }

  private newUpdate(): Update<Decoding> {
    return new Update(this.document, ({ layer, origin = create(Point3Schema) }, bytes) => {
      const placed = layer !== Layer.PROTOTYPES;
      if (placed && !this.origin) this.setOrigin(origin);
      const content = this.decoder(bytes, this.toScene(origin, origin.z).toArray());
      // A failure is reported at the commit, which may never come.
      content.catch(() => undefined);
      return { content, origin: placed ? this.origin : undefined };
    });
  }
}
