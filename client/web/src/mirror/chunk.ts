// One chunk in the scene, and the owner of its GPU buffers.

import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  InstancedBufferAttribute,
  InstancedMesh,
  LineSegments,
  type Material,
  Mesh,
  Sphere,
  Vector3,
} from "three";
import { type ChunkInfo, Layer } from "../../gen/citygen/v1/chunk_pb";
import { type Atlas, MAX_SLOTS } from "./atlas";
import type { Content, Shape } from "./glb";

export const GROUND_LAYERS = [Layer.TERRAIN, Layer.PRIMARY_ROADS, Layer.STREETS, Layer.BLOCKS];

/** Metres from the origin within which a float holds every step of the lattice, 1/64 m. */
const EXACT_WITHIN = 2 ** 18;

export interface ChunkMaterials {
  atlas: Atlas;
  surface: Material;
  props: Material;
  cutOutShadows: Material;
  lines: Material;
}

export class Chunk {
  readonly shapes: Shape[];
  /** One for each shape. A prototype's are not shown, and lend their geometry to others' copies. */
  readonly objects: (Mesh | LineSegments)[];
  copies: InstancedMesh[] = [];

  constructor(
    readonly info: ChunkInfo,
    private readonly content: Content,
    private readonly materials: ChunkMaterials,
  ) {
    this.shapes = content.shapes;
    this.objects = content.shapes.map((shape) => {
      const geometry = geometryOf(shape, info.layer, materials.atlas);
      return this.named(
        shape.lines
          ? new LineSegments(geometry, materials.lines)
          : new Mesh(geometry, materials.surface),
      );
    });
  }

  /** Makes the copies afresh, of the prototypes as they now are. */
  place(chunks: ReadonlyMap<string, Chunk>): void {
    this.dropCopies();
    this.copies = this.content.placements.flatMap(({ prototype, matrices, tints }) =>
      (chunks.get(prototype)?.objects ?? []).map(({ geometry }, i) => {
        const mesh = new InstancedMesh(geometry, this.materials.props, 0);
        const { atlas, cutOutShadows } = this.materials;
        if (chunks.get(prototype)?.shapes[i].parts.some(({ material }) => atlas.hasAlpha(material)))
          mesh.customDepthMaterial = cutOutShadows;
        mesh.instanceMatrix = new InstancedBufferAttribute(matrices, 16);
        mesh.instanceColor = new InstancedBufferAttribute(tints, 3);
        mesh.count = mesh.instanceMatrix.count;
        return this.named(mesh);
      }),
    );
  }

  /**
   * Moves the vertices themselves, so that they stay equal to those of neighbours decoded later.
   * Returns false if it was, or now is, too far from the origin for that.
   */
  shift(by: Vector3): boolean {
    if (by.x === 0 && by.z === 0) return true;
    let furthest = 0;
    const move = (numbers: Float32Array | number[], first: number, stride: number): void => {
      for (let i = first; i < numbers.length; i += stride) {
        furthest = Math.max(furthest, Math.abs(numbers[i]), Math.abs(numbers[i + 2]));
        numbers[i] += by.x;
        numbers[i + 2] += by.z;
        furthest = Math.max(furthest, Math.abs(numbers[i]), Math.abs(numbers[i + 2]));
      }
    };
    for (const { positions, min, max } of this.shapes)
      for (const numbers of [positions, min, max]) move(numbers, 0, 3);
    for (const { matrices } of this.content.placements) move(matrices, 12, 16);
    for (const { geometry } of this.objects) {
      geometry.attributes.position.needsUpdate = true;
      geometry.boundingBox?.translate(by);
      geometry.boundingSphere?.translate(by);
    }
    for (const mesh of this.copies) {
      mesh.instanceMatrix.needsUpdate = true;
      mesh.boundingSphere?.translate(by);
    }
    return furthest < EXACT_WITHIN;
  }

  dispose(): void {
    this.dropCopies();
    for (const object of this.objects) object.removeFromParent().geometry.dispose();
  }

  private dropCopies(): void {
    for (const mesh of this.copies) mesh.removeFromParent().dispose();
  }

  private named<T extends Mesh | LineSegments>(object: T): T {
    object.name = this.info.id;
    object.matrixAutoUpdate = false;
    object.castShadow = object instanceof Mesh;
    object.receiveShadow = true;
    return object;
  }
}

function geometryOf(shape: Shape, layer: Layer, atlas: Atlas): BufferGeometry {
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new BufferAttribute(shape.positions, 3));
  geometry.setIndex(new BufferAttribute(shape.indices, 1));
  geometry.boundingBox = new Box3(new Vector3(...shape.min), new Vector3(...shape.max));
  geometry.boundingSphere = geometry.boundingBox.getBoundingSphere(new Sphere());
  if (shape.lines)
    return geometry.setAttribute("color", new BufferAttribute(shape.colours, 4, true));

  const inCell = layer === Layer.STREETS || layer === Layer.BLOCKS;
  let vertex = 0;
  for (const { material, end } of shape.parts) {
    const slot = atlas.slot(material) + (inCell && material !== "water" ? MAX_SLOTS : 0);
    for (; vertex < end; vertex++) shape.colours[4 * vertex + 3] = slot;
  }
  geometry.setAttribute("normal", new BufferAttribute(shape.normals, 4, true));
  geometry.setAttribute("uv", new BufferAttribute(shape.uvs, 2));
  return geometry.setAttribute("paint", new BufferAttribute(shape.colours, 4, true));
}
