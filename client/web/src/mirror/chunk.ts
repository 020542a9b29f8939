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
import type { Shape } from "./glb";

export const GROUND_LAYERS = [Layer.TERRAIN, Layer.PRIMARY_ROADS, Layer.STREETS, Layer.BLOCKS];

export interface ChunkMaterials {
  atlas: Atlas;
  surface: Material;
  props: Material;
  lines: Material;
}

export class Chunk {
  readonly objects: (Mesh | LineSegments)[];

  constructor(
    readonly info: ChunkInfo,
    readonly shapes: Shape[],
    materials: ChunkMaterials,
  ) {
    this.objects = shapes.map((shape) => drawable(shape, info.layer, materials));
    for (const object of this.objects) {
      object.name = info.id;
      object.matrixAutoUpdate = false;
      object.castShadow = object instanceof Mesh;
      object.receiveShadow = true;
    }
  }

  dispose(): void {
    for (const object of this.objects) {
      object.removeFromParent();
      object.geometry.dispose();
      // The matrices are a buffer that the geometry does not own.
      if (object instanceof InstancedMesh) object.dispose();
    }
  }
}

function drawable(
  shape: Shape,
  layer: Layer,
  { atlas, surface, props, lines }: ChunkMaterials,
): Mesh | LineSegments {
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new BufferAttribute(shape.positions, 3));
  geometry.setIndex(new BufferAttribute(shape.indices, 1));
  geometry.boundingBox = new Box3(new Vector3(...shape.min), new Vector3(...shape.max));
  geometry.boundingSphere = geometry.boundingBox.getBoundingSphere(new Sphere());
  if (shape.lines) {
    geometry.setAttribute("color", new BufferAttribute(shape.colours, 4, true));
    return new LineSegments(geometry, lines);
  }

  const inCell = layer === Layer.STREETS || layer === Layer.BLOCKS;
  let vertex = 0;
  for (const { material, end } of shape.parts) {
    const slot = atlas.slot(material) + (inCell && material !== "water" ? MAX_SLOTS : 0);
    for (; vertex < end; vertex++) shape.colours[4 * vertex + 3] = slot;
  }
  geometry.setAttribute("normal", new BufferAttribute(shape.normals, 4, true));
  geometry.setAttribute("uv", new BufferAttribute(shape.uvs, 2));
  geometry.setAttribute("paint", new BufferAttribute(shape.colours, 4, true));
  if (!shape.instances) return new Mesh(geometry, surface);

  const mesh = new InstancedMesh(geometry, props, 0);
  mesh.instanceMatrix = new InstancedBufferAttribute(shape.instances, 16);
  mesh.count = mesh.instanceMatrix.count;
  return mesh;
}
