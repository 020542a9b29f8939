// Decodes a chunk, in either encoding, into arrays that are ready to draw.
//
// All the triangles of a chunk are joined into one shape, whatever their materials, so that it costs
// one draw call. It touches neither the DOM nor three.js's scene, and so can run in a worker.

import { decompress } from "fzstd";
import { Box3, Matrix3, Matrix4, Vector3 } from "three";
import { Gltf, type GltfPrimitive, localMatrix } from "./gltf";
import { type Placement, readPlacement } from "./placement";

export type Triple = [number, number, number];

export interface Shape {
  lines: boolean;
  positions: Float32Array;
  /** Four to a vertex, of which the last is padding. */
  normals: Int8Array;
  uvs: Float32Array;
  /** Four to a vertex, of which the last is left for the material's slot. */
  colours: Uint8Array;
  indices: Uint16Array | Uint32Array;
  /** Runs of vertices, in order. */
  parts: { material: string; end: number }[];
  min: Triple;
  max: Triple;
}

export interface Content {
  shapes: Shape[];
  placements: Placement[];
}

/**
 * `offset` is added to every position. With it baked in, neighbouring chunks go through the same
 * arithmetic on the GPU, and no crack opens between them.
 */
export type Decoder = (bytes: Uint8Array, offset: Triple) => Promise<Content>;

interface Placed {
  primitive: GltfPrimitive;
  matrix: Matrix4;
  /** A two-sided primitive is placed twice, so that one material still draws everything. */
  back?: boolean;
}

const LINES = 1;
const ZSTD_FIRST_BYTE = 0x28;

export const decodeChunk: Decoder = async (bytes, offset) => {
  const gltf = await Gltf.read(bytes[0] === ZSTD_FIRST_BYTE ? decompress(bytes) : bytes);
  const { scenes, nodes = [], meshes = [] } = gltf.json;
  const fixed: Placed[] = [];
  const placements: Placement[] = [];
  const add = (mesh: number, matrix: Matrix4): void =>
    meshes[mesh].primitives.forEach((primitive) => {
      fixed.push({ primitive, matrix });
      if (gltf.json.materials[primitive.material].doubleSided)
        fixed.push({ primitive, matrix, back: true });
    });
  const visit = (index: number, parent: Matrix4): void => {
    const node = nodes[index];
    const matrix = localMatrix(node).premultiply(parent);
    const prototype = node.extras?.prototype;
    if (prototype) return void placements.push(readPlacement(gltf, node, prototype, matrix));
    if (node.mesh !== undefined) add(node.mesh, matrix);
    for (const child of node.children ?? []) visit(child, matrix);
  };
  for (const root of scenes[0].nodes ?? []) visit(root, new Matrix4().makeTranslation(...offset));
  // A prototype is a mesh that no node places.
  if (nodes.length === 0) meshes.forEach((_, mesh) => add(mesh, new Matrix4()));

  const shapes = [false, true]
    .map((lines) => fixed.filter(({ primitive }) => (primitive.mode === LINES) === lines))
    .filter((placed) => placed.length > 0)
    .map((placed) => join(gltf, placed));
  return { shapes, placements };
};

function join(gltf: Gltf, placed: Placed[]): Shape {
  const total = (of: (primitive: GltfPrimitive) => number): number =>
    placed.reduce((sum, { primitive }) => sum + gltf.json.accessors[of(primitive)].count, 0);
  const vertices = total((primitive) => primitive.attributes.POSITION);
  const Indices = vertices > 0xffff ? Uint32Array : Uint16Array;
  const shape: Shape = {
    lines: placed[0].primitive.mode === LINES,
    positions: new Float32Array(3 * vertices),
    normals: new Int8Array(4 * vertices),
    uvs: new Float32Array(2 * vertices),
    colours: new Uint8Array(4 * vertices).fill(255),
    indices: new Indices(total((primitive) => primitive.indices)),
    parts: [],
    min: [0, 0, 0],
    max: [0, 0, 0],
  };
  let first = 0;
  let written = 0;
  for (const { primitive, matrix, back } of placed) {
    const { values, count } = gltf.accessor(primitive.indices);
    for (let i = 0; i < count; i++)
      shape.indices[written++] = first + values[back ? count - 1 - i : i];
    const end = first + copyVertices(gltf, primitive, matrix, shape, first);
    for (let i = 4 * first; back && i < 4 * end; i++) shape.normals[i] *= -1;
    first = end;
    shape.parts.push({ material: gltf.json.materials[primitive.material].name, end: first });
  }
  const box = new Box3().setFromArray(shape.positions);
  return { ...shape, min: box.min.toArray(), max: box.max.toArray() };
}

function copyVertices(
  gltf: Gltf,
  primitive: GltfPrimitive,
  matrix: Matrix4,
  shape: Shape,
  first: number,
): number {
  const { POSITION, NORMAL, TEXCOORD_0, COLOR_0 } = primitive.attributes;
  const positions = gltf.accessor(POSITION);
  const count = positions.count;
  const v = new Vector3();
  for (let i = 0; i < count; i++) {
    v.fromArray(positions.values, i * positions.stride).multiplyScalar(positions.scale);
    v.applyMatrix4(matrix).toArray(shape.positions, 3 * (first + i));
  }
  if (NORMAL !== undefined) {
    const { values, stride } = gltf.accessor(NORMAL);
    const turn = new Matrix3().getNormalMatrix(matrix);
    for (let i = 0; i < count; i++) {
      v.fromArray(values, i * stride).applyMatrix3(turn);
      v.setLength(127).round();
      v.toArray(shape.normals, 4 * (first + i));
    }
  }
  if (TEXCOORD_0 !== undefined) {
    const { values, stride, scale } = gltf.accessor(TEXCOORD_0);
    for (let i = 0; i < count; i++) {
      shape.uvs[2 * (first + i)] = values[i * stride] * scale;
      shape.uvs[2 * (first + i) + 1] = values[i * stride + 1] * scale;
    }
  }
  if (COLOR_0 !== undefined) {
    const { values, stride, scale } = gltf.accessor(COLOR_0);
    for (let i = 0; i < count; i++) {
      for (let c = 0; c < 3; c++) {
        shape.colours[4 * (first + i) + c] = values[i * stride + c] * scale * 255 + 0.5;
      }
    }
  }
  return count;
}
