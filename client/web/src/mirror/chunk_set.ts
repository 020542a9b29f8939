// The chunks on show, in a group for each layer.

import { Group, LineBasicMaterial, type Vector3 } from "three";
import { type ChunkInfo, Layer } from "../../gen/citygen/v1/chunk_pb";
import { Atlas } from "./atlas";
import { Chunk, type ChunkMaterials, GROUND_LAYERS } from "./chunk";
import { cityMaterial, cutOutShadowMaterial } from "./city_material";
import type { Content } from "./glb";
import { Ground } from "./ground";
import { Surfaces } from "./surfaces";

interface Arrival {
  info: ChunkInfo;
  content: Content;
  shift?: Vector3;
}

export class ChunkSet {
  readonly root = new Group();
  readonly ground = new Ground();
  readonly buildings = new Surfaces();
  readonly materials: ChunkMaterials;
  private readonly chunks = new Map<string, Chunk>();
  private readonly layers = new Map<Layer, Group>();

  constructor(textureSize: number) {
    const atlas = new Atlas(textureSize);
    // Outlines lie on the ground, and under buildings, so they are drawn over both.
    const lines = new LineBasicMaterial({
      vertexColors: true,
      depthTest: false,
      transparent: true,
    });
    this.materials = {
      atlas,
      surface: cityMaterial(atlas, false),
      props: cityMaterial(atlas, true),
      cutOutShadows: cutOutShadowMaterial(atlas),
      lines,
    };
  }

  get infos(): ChunkInfo[] {
    return Array.from(this.chunks.values(), (chunk) => chunk.info);
  }

  layer(layer: Layer): Group {
    let group = this.layers.get(layer);
    if (!group) {
      group = new Group();
      this.layers.set(layer, group);
      this.root.add(group);
    }
    return group;
  }

  /**
   * Frees the GPU buffers of every chunk that is removed or replaced. Returns false if a chunk had
   * to be left out, as `shift` does.
   */
  swap(removed: string[], arrived: Arrival[]): boolean {
    for (const id of [...removed, ...arrived.map(({ info }) => info.id)]) {
      this.chunks.get(id)?.dispose();
      this.chunks.delete(id);
    }
    const prototypes = new Set<string>();
    const fresh = new Set<Chunk>();
    let whole = true;
    for (const { info, content, shift } of arrived) {
      const chunk = new Chunk(info, content, this.materials);
      if (shift && !chunk.shift(shift)) {
        whole = false;
        continue;
      }
      this.chunks.set(info.id, chunk);
      if (info.layer === Layer.PROTOTYPES) prototypes.add(info.id);
      else fresh.add(chunk);
    }
    for (const chunk of this.chunks.values()) {
      if (!fresh.has(chunk) && !chunk.info.prototypeIds.some((id) => prototypes.has(id))) continue;
      chunk.place(this.chunks);
      const layer = this.layer(chunk.info.layer);
      for (const object of [...chunk.objects, ...chunk.copies]) layer.add(object);
    }
    const held = [...this.chunks.values()];
    this.ground.set(held.filter(({ info }) => GROUND_LAYERS.includes(info.layer)));
    this.buildings.set(held.filter(({ info }) => info.layer === Layer.BUILDINGS));
    return whole;
  }

  /** Moves every chunk. Returns false if some were too far to move exactly, and were dropped. */
  shift(by: Vector3): boolean {
    const lost = [...this.chunks.values()].filter(
      (chunk) => chunk.info.layer !== Layer.PROTOTYPES && !chunk.shift(by),
    );
    this.swap(
      lost.map(({ info }) => info.id),
      [],
    );
    return lost.length === 0;
  }

  /** Returns those that are left. */
  keepAtMost(most: number): ChunkInfo[] {
    const rank = ({ layer }: ChunkInfo): number => (layer === Layer.PROTOTYPES ? 0 : layer);
    const infos = this.infos.sort((a, b) => rank(a) - rank(b));
    const surplus = infos.splice(most).map(({ id }) => id);
    if (surplus.length > 0) this.swap(surplus, []);
    return infos;
  }

  dispose(): void {
    this.swap([...this.chunks.keys()], []);
    this.root.removeFromParent();
    const { atlas, surface, props, cutOutShadows, lines } = this.materials;
    for (const resource of [atlas, surface, props, cutOutShadows, lines]) resource.dispose();
  }
}
