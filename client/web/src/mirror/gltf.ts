// The container of a chunk: the part of glTF that the server writes. It stands in for three.js's
// GLTFLoader, which cannot run in a worker and makes a mesh and a material of every primitive.

import { Matrix4, Quaternion, Vector3 } from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";

export interface GltfNode {
  mesh?: number;
  children?: number[];
  matrix?: number[];
  translation?: number[];
  rotation?: number[];
  scale?: number[];
  extras?: { prototype?: string; tint?: number[] };
  extensions?: { EXT_mesh_gpu_instancing?: { attributes: Record<string, number | undefined> } };
}

export interface GltfPrimitive {
  attributes: { POSITION: number; NORMAL?: number; TEXCOORD_0?: number; COLOR_0?: number };
  indices: number;
  material: number;
  mode?: number;
}

interface Range {
  byteOffset?: number;
  byteLength: number;
  byteStride?: number;
}

interface Compressed extends Range {
  byteStride: number;
  count: number;
  mode: string;
  filter?: string;
}

interface GltfJson {
  scenes: { nodes?: number[] }[];
  nodes?: GltfNode[];
  meshes?: { primitives: GltfPrimitive[] }[];
  materials: { name: string; doubleSided?: boolean }[];
  bufferViews: (Range & { extensions?: { EXT_meshopt_compression?: Compressed } })[];
  accessors: {
    bufferView: number;
    byteOffset?: number;
    componentType: keyof typeof COMPONENTS;
    normalized?: boolean;
    count: number;
    type: keyof typeof WIDTHS;
  }[];
}

export interface Accessor {
  values: ArrayLike<number>;
  count: number;
  /** In values, from one element to the next. */
  stride: number;
  /** What a value is multiplied by. */
  scale: number;
  element(index: number): number[];
}

type ArrayType = (new (
  buffer: ArrayBuffer,
  offset: number,
  length: number,
) => ArrayLike<number>) & {
  BYTES_PER_ELEMENT: number;
};

const COMPONENTS = {
  5120: [Int8Array, 0x7f],
  5121: [Uint8Array, 0xff],
  5122: [Int16Array, 0x7fff],
  5123: [Uint16Array, 0xffff],
  5125: [Uint32Array, 1],
  5126: [Float32Array, 1],
} as const;
const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4 };
const MAGIC = 0x46546c67;
const JSON_START = 20;
const CHUNK_HEADER = 8;

export function localMatrix(node: GltfNode): Matrix4 {
  if (node.matrix) return new Matrix4().fromArray(node.matrix);
  return new Matrix4().compose(
    new Vector3(...(node.translation ?? [0, 0, 0])),
    new Quaternion(...(node.rotation ?? [0, 0, 0, 1])),
    new Vector3(...(node.scale ?? [1, 1, 1])),
  );
}

export class Gltf {
  private readonly views = new Map<number, ArrayBuffer>();

  private constructor(
    readonly json: GltfJson,
    private readonly binary: Uint8Array,
  ) {}

  static async read(bytes: Uint8Array): Promise<Gltf> {
    const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (
      bytes.length < JSON_START ||
      header.getUint32(0, true) !== MAGIC ||
      header.getUint32(8, true) !== bytes.length
    ) {
      throw new Error("a chunk is not a whole GLB");
    }
    const end = JSON_START + header.getUint32(12, true);
    const json = JSON.parse(new TextDecoder().decode(bytes.subarray(JSON_START, end))) as GltfJson;
    await MeshoptDecoder.ready;
    return new Gltf(json, bytes.subarray(end + CHUNK_HEADER));
  }

  accessor(index: number): Accessor {
    const { bufferView, byteOffset = 0, count, ...format } = this.json.accessors[index];
    const [Values, greatest]: readonly [ArrayType, number] = COMPONENTS[format.componentType];
    const width = WIDTHS[format.type];
    const size = Values.BYTES_PER_ELEMENT;
    const stride = (this.json.bufferViews[bufferView].byteStride ?? width * size) / size;
    const values = new Values(this.view(bufferView), byteOffset, (count - 1) * stride + width);
    const scale = format.normalized ? 1 / greatest : 1;
    const element = (i: number): number[] => {
      const parts = [];
      for (let c = 0; c < width; c++) parts.push(values[i * stride + c] * scale);
      return parts;
    };
    return { values, count, stride, scale, element };
  }

  private view(index: number): ArrayBuffer {
    const known = this.views.get(index);
    if (known) return known;
    const view = this.json.bufferViews[index];
    const packed = view.extensions?.EXT_meshopt_compression;
    const { byteOffset = 0, byteLength } = packed ?? view;
    const source = this.binary.subarray(byteOffset, byteOffset + byteLength);
    const bytes = new Uint8Array(packed ? packed.count * packed.byteStride : byteLength);
    if (packed) {
      const { count, byteStride, mode, filter } = packed;
      MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, source, mode, filter);
    } else {
      bytes.set(source);
    }
    this.views.set(index, bytes.buffer);
    return bytes.buffer;
  }
}
