// Where a chunk puts copies of a prototype.

import { Matrix4, Quaternion, Vector3 } from "three";
import { type Gltf, type GltfNode, localMatrix } from "./gltf";

export interface Placement {
  /** The id of the prototype's chunk. */
  prototype: string;
  /** Sixteen numbers for each copy. */
  matrices: Float32Array;
  /** Linear red, green and blue for each copy. */
  tints: Float32Array;
}

/** The compact encoding gives the copies as attributes of the node, and the plain one as children. */
export function readPlacement(
  gltf: Gltf,
  node: GltfNode,
  prototype: string,
  parent: Matrix4,
): Placement {
  const attributes = node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {};
  const [translations, rotations, scales, colours] = [
    "TRANSLATION",
    "ROTATION",
    "SCALE",
    "_COLOR_0",
  ]
    .map((name) => attributes[name])
    .map((index) => (index === undefined ? undefined : gltf.accessor(index)));
  const children = node.children?.map((index) => gltf.json.nodes?.[index] ?? {});
  const count = children?.length ?? translations?.count ?? 0;
  const matrices = new Float32Array(16 * count);
  const tints = new Float32Array(3 * count).fill(1);
  const [position, rotation, scale] = [new Vector3(), new Quaternion(), new Vector3(1, 1, 1)];
  const matrix = new Matrix4();
  for (let i = 0; i < count; i++) {
    if (translations) position.fromArray(translations.element(i));
    if (rotations) rotation.fromArray(rotations.element(i)).normalize();
    if (scales) scale.fromArray(scales.element(i));
    const own = children ? localMatrix(children[i]) : matrix.compose(position, rotation, scale);
    own.premultiply(parent).toArray(matrices, 16 * i);
    const tint = children?.[i].extras?.tint ?? colours?.element(i);
    if (tint) tints.set(tint.slice(0, 3), 3 * i);
  }
  return { prototype, matrices, tints };
}
