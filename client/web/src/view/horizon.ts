// A backdrop that carries the edge of the land out to the horizon, so that a city is not an island in
// the sky. It is scenery, like the clouds: nothing can be picked on it, and no export has it.

import { type Box3, BufferAttribute, BufferGeometry, type Material, Mesh, Vector3 } from "three";
import type { CityMirror, EdgePoint } from "../mirror";

/** Metres from the edge to each ring. */
const RINGS = [0, 150, 500, 1500, 5000, 60_000];
/** Land has come to its mean height this far out. */
const LEVEL_BY = 5000;

export class Horizon {
  readonly mesh: Mesh<BufferGeometry, Material>;

  constructor(private readonly mirror: CityMirror) {
    this.mesh = new Mesh(new BufferGeometry(), mirror.material);
    this.mesh.receiveShadow = true;
    this.mesh.frustumCulled = false;
  }

  update(): void {
    const { ground } = this.mirror;
    this.mesh.geometry.dispose();
    this.mesh.geometry = skirt(ground.edge(), ground.bounds);
  }
}

function skirt(edge: EdgePoint[], bounds: Box3): BufferGeometry {
  const centre = bounds.getCenter(new Vector3());
  const meanHeight = edge.reduce((sum, { position }) => sum + position.y, 0) / edge.length;
  const level = edge.find(({ water }) => water)?.position.y ?? meanHeight;
  const [positions, normals, paints, indices]: number[][] = [[], [], [], []];
  edge.forEach(({ position, normal, paint }, i) => {
    const outward = position.clone().sub(centre).setY(0).normalize();
    for (const [ring, away] of RINGS.entries()) {
      const point = position.clone().addScaledVector(outward, away);
      point.y += (level - position.y) * Math.min(1, away / LEVEL_BY);
      positions.push(...point);
      normals.push(...(ring === 0 ? normal : [0, 1, 0]));
      paints.push(...paint);
      const [here, next] = [i, (i + 1) % edge.length].map((spoke) => spoke * RINGS.length + ring);
      if (ring > 0) indices.push(here - 1, next - 1, next, here - 1, next, here);
    }
  });
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(new Float32Array(positions), 3))
    .setAttribute("normal", new BufferAttribute(new Float32Array(normals), 3))
    .setAttribute("paint", new BufferAttribute(new Uint8Array(paints), 4, true))
    .setIndex(indices);
}
