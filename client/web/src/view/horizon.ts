// A backdrop that carries the rim of the land out to the horizon, so that a city is not an island in
// the sky. It is scenery, like the clouds: nothing can be picked on it, and no export has it.

import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  Group,
  MathUtils,
  Mesh,
  PlaneGeometry,
  Vector3,
} from "three";
import { ImprovedNoise } from "three/addons/math/ImprovedNoise.js";
import type { CityMirror, EdgePoint } from "../mirror";

/** Metres from the rim to each ring. */
const RINGS = [...Array.from({ length: 22 }, (_, i) => 120 * (1.22 ** i - 1)), 60_000];
/** The rim's own bumps have given way to rolling land this far out. */
const BLENDED_BY = 700;
const HILL_METRES = 1100;
/** Points of the rim further apart than this have a stretch between them that is not held. */
const WIDEST_JOIN = 400;
const KERB_METRES = 1;
const UNDERLAY_WIDTH = 400_000;
/** Metres below the lowest ground. */
const UNDERLAY_DEPTH = 3;

export class Horizon {
  readonly root = new Group();
  /** Where the backdrop is not. */
  readonly land = new Box3();
  private builtFor = "";

  constructor(private readonly mirror: CityMirror) {}

  update(): void {
    const { mirror, land } = this;
    const extent = mirror.commit?.extent;
    if (!mirror.paged) land.copy(mirror.ground.bounds);
    else if (!extent) land.setFromCenterAndSize(new Vector3(), new Vector3(1e9, 0, 1e9));
    else {
      land.min.copy(mirror.toScene({ x: extent.minX, y: extent.maxY }, 0));
      land.max.copy(mirror.toScene({ x: extent.maxX, y: extent.minY }, 0));
    }
    const edge = mirror.ground.edge(land);
    const { bounds } = mirror.ground;
    const level = mirror.paged && !bounds.isEmpty() ? Math.floor(bounds.min.y) : undefined;
    const key = [level, ...edge.map(({ position }) => position.toArray())].join();
    if (key === this.builtFor) return;
    this.builtFor = key;
    for (const mesh of this.root.children as Mesh[]) mesh.geometry.dispose();
    this.root.clear();
    if (level !== undefined) this.underlay(level - UNDERLAY_DEPTH);

    const [grass, water] = ["ground/grass", "water"].map((name) =>
      edge
        .filter(({ material }) => material === name)
        .sort((a, b) => a.position.y - b.position.y)
        .at(0),
    );
    if (grass) this.add(edge, grass, RINGS, landHeights(edge, water?.position.y));
    if (water) this.add(edge, water, [0, 1000, 5000, 60_000], () => water.position.y);
  }

  /** Level grass under a paged city, which shows where its land has yet to come. */
  private underlay(level: number): void {
    const geometry = new PlaneGeometry(UNDERLAY_WIDTH, UNDERLAY_WIDTH, 32, 32)
      .rotateX(-Math.PI / 2)
      .translate(0, level, 0);
    const paint = [255, 255, 255, this.mirror.slotOf("ground/grass")];
    const paints = Uint8Array.from({ length: 4 * 33 * 33 }, (_, i) => paint[i % 4]);
    geometry.setAttribute("paint", new BufferAttribute(paints, 4, true));
    const mesh = new Mesh(geometry, this.mirror.materials.surface);
    mesh.receiveShadow = true;
    // After the city, so that it is shaded only where it shows.
    mesh.renderOrder = 0.5;
    this.root.add(mesh);
  }

  private add(edge: EdgePoint[], { paint }: EdgePoint, rings: number[], heightOf: HeightOf): void {
    const centre = this.land.getCenter(new Vector3());
    const [positions, paints, indices]: number[][] = [[], [], []];
    edge.forEach(({ position }, spoke) => {
      const outward = position.clone().sub(centre).setY(0).normalize();
      const following = edge[(spoke + 1) % edge.length].position;
      const joined = !this.mirror.paged || position.distanceTo(following) < WIDEST_JOIN;
      for (const [ring, away] of rings.entries()) {
        const point = position.clone().addScaledVector(outward, away);
        positions.push(point.x, heightOf(spoke, away, point), point.z);
        paints.push(...paint);
        const [here, next] = [spoke, (spoke + 1) % edge.length].map((i) => i * rings.length + ring);
        if (ring > 0 && joined) indices.push(here - 1, next - 1, next, here - 1, next, here);
      }
    });
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(new Float32Array(positions), 3))
      .setAttribute("paint", new BufferAttribute(new Uint8Array(paints), 4, true))
      .setIndex(indices);
    geometry.computeVertexNormals();
    const mesh = new Mesh(geometry, this.mirror.materials.surface);
    mesh.receiveShadow = true;
    this.root.add(mesh);
  }
}

type HeightOf = (spoke: number, away: number, point: Vector3) => number;

/** As rough as the rim is. Where much of the rim is water, the land stays under it. */
function landHeights(edge: EdgePoint[], waterLevel = -Infinity): HeightOf {
  const heights = edge.map(({ position }) => position.y);
  const lowest = heights.reduce((a, b) => Math.min(a, b));
  const relief = heights.reduce((a, b) => Math.max(a, b)) - lowest;
  const wet = edge.map(
    ({ position, material }) => material === "water" && position.y === waterLevel,
  );
  const own = heights.map((y, spoke) => (wet[spoke] ? y - 2 - 0.4 * relief : y));
  // Flat land stays flat, and so dry. Its bumps are kerbs, which would be drawn out into streaks.
  const plain = heights.reduce((least, y, i) => (wet[i] ? least : Math.min(least, y)), Infinity);
  if (lowest + relief - plain < KERB_METRES)
    return (spoke, away) => (away > 0 && !wet[spoke] ? plain : own[spoke]);
  const reach = Math.ceil(edge.length / 16);
  const broad = own.map((_, i) => {
    let sum = 0;
    for (let k = -reach; k <= reach; k++) sum += own[(i + k + own.length) % own.length];
    return sum / (2 * reach + 1);
  });
  const noise = new ImprovedNoise();
  return (spoke, away, { x, z }) => {
    const [u, v] = [x / HILL_METRES, z / HILL_METRES];
    const hills = noise.noise(u, 0.5, v) + 0.35 * noise.noise(2.7 * v, 3.5, 2.7 * u);
    return MathUtils.lerp(
      own[spoke],
      broad[spoke] + 0.9 * relief * hills,
      MathUtils.smoothstep(away, 0, BLENDED_BY),
    );
  };
}
