// Collects the messages of one update, so that it can be shown all at once.

import { clone, create } from "@bufbuild/protobuf";
import type { ChunkInfo } from "../../gen/citygen/v1/chunk_pb";
import { type City, CitySchema } from "../../gen/citygen/v1/city_pb";
import type { ChunkPart, Revision, WatchCityResponse } from "../../gen/citygen/v1/watch_pb";
import { applyChange, mergePage } from "./document";

/** `T` is whatever a chunk's bytes are turned into, as soon as they are whole. */
export class Update<T> {
  resetChunks = false;
  readonly chunks = new Map<string, { info: ChunkInfo; content: T }>();
  readonly removed = new Set<string>();
  readonly revisions: Revision[] = [];
  /** Of encoded chunks. */
  bytes = 0;

  private ownsDocument = false;
  private partial?: { id: string; bytes: Uint8Array; filled: number };

  /** The document that is passed in is never changed. */
  constructor(
    public document: City,
    private readonly decode: (info: ChunkInfo, bytes: Uint8Array) => T,
  ) {}

  add(message: WatchCityResponse): void {
    if (message.resetChunks) this.resetChunks = true;
    if (message.resetDocument) this.document = create(CitySchema);
    if (message.document) mergePage(this.ownDocument(), message.document);
    for (const revision of message.revisions) {
      if (revision.change) this.document = applyChange(this.document, revision.change);
      this.revisions.push(revision);
    }
    for (const id of message.removedChunkIds) {
      this.chunks.delete(id);
      this.removed.add(id);
    }
    for (const part of message.chunks) this.addPart(part);
  }

  private ownDocument(): City {
    if (!this.ownsDocument) this.document = clone(CitySchema, this.document);
    this.ownsDocument = true;
    return this.document;
  }

  private addPart({ info, size, offset, data }: ChunkPart): void {
    if (!info) throw new Error("a chunk came without its identity");
    if (offset === 0n) {
      this.partial = { id: info.id, bytes: new Uint8Array(Number(size)), filled: 0 };
    }
    const { partial } = this;
    if (partial?.id !== info.id || partial.filled !== Number(offset)) {
      throw new Error(`the parts of chunk ${info.id} came out of order`);
    }
    partial.bytes.set(data, partial.filled);
    partial.filled += data.length;
    this.bytes += data.length;
    if (partial.filled < partial.bytes.length) return;
    this.partial = undefined;
    this.removed.delete(info.id);
    this.chunks.set(info.id, { info, content: this.decode(info, partial.bytes) });
  }
}
