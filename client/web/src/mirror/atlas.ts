// Every material of a city as layers of three array textures, so that one shader draws them all.

import {
  DataArrayTexture,
  LinearFilter,
  LinearMipmapLinearFilter,
  RedFormat,
  RepeatWrapping,
  SRGBColorSpace,
  Color,
  Vector3,
} from "three";
import { AlphaMode, type Material } from "../../gen/citygen/v1/material_pb";

/** A vertex has a byte for its slot, to which this is added on the ground inside a cell. */
export const MAX_SLOTS = 128;

/** Metres after which noise starts again, or a float would be too coarse for it. */
const PATTERN_PERIOD = 65_536;

/** What the shader does with a material beyond looking it up. */
export enum Kind {
  Plain,
  Facade,
  Grass,
  Water,
  Lane,
  Paved,
  Detail,
  /** These two have the picture's own alpha in place of how far it is tinted. */
  CutOut,
  Sheer,
}

function kindOf({ name, alphaMode }: Material): Kind {
  if (alphaMode === AlphaMode.MASK) return Kind.CutOut;
  if (alphaMode === AlphaMode.BLEND) return Kind.Sheer;
  if (name.startsWith("facade/")) return Kind.Facade;
  if (name === "ground/grass") return Kind.Grass;
  if (name === "water") return Kind.Water;
  if (name === "detail") return Kind.Detail;
  if (/^road\/(street|avenue|crossing)/.test(name)) return Kind.Lane;
  return /^(road|roof|footpath|ground)/.test(name) ? Kind.Paved : Kind.Plain;
}

export class Atlas {
  readonly uniforms = {
    /** Colour, and in alpha how far vertex colours tint it. */
    tileColours: { value: new DataArrayTexture() },
    /** The normal's x and y, roughness and metalness. */
    tileFinishes: { value: new DataArrayTexture() },
    tileHeights: { value: new DataArrayTexture() },
    /** For each slot: width, height and depth of relief in metres, and the kind. A cut-out has its cutoff first. */
    tileFacts: { value: new Float32Array(4 * MAX_SLOTS) },
    grassSlot: { value: 0 },
    bareCells: { value: false },
    /** Added to a position for noise, which so stays put on the land as the origin moves. */
    patternOffset: { value: new Vector3() },
  };

  private readonly slots = new Map<string, number>();
  private colours = new Uint8Array();
  private finishes = new Uint8Array();
  private heights = new Uint8Array();
  private readonly canvas: OffscreenCanvasRenderingContext2D;

  /** Every picture is resampled to `size` texels a side. */
  constructor(private readonly size: number) {
    const canvas = new OffscreenCanvas(size, size).getContext("2d", { willReadFrequently: true });
    if (!canvas) throw new Error("this browser has no 2D canvas");
    this.canvas = canvas;
  }

  setOrigin(x: number, z: number): void {
    const wrap = (value: number): number =>
      value - Math.round(value / PATTERN_PERIOD) * PATTERN_PERIOD;
    this.uniforms.patternOffset.value.set(wrap(x), 0, wrap(z));
  }

  has(name: string): boolean {
    return this.slots.has(name);
  }

  /** A material that is unknown, or for which there was no room, is drawn as plain white. */
  slot(name: string): number {
    return this.slots.get(name) ?? this.slots.get("detail") ?? 0;
  }

  hasAlpha(name: string): boolean {
    return this.uniforms.tileFacts.value[4 * this.slot(name) + 3] >= Number(Kind.CutOut);
  }

  /** Adds materials, or replaces those of the same names in their slots. */
  async put(materials: Material[]): Promise<void> {
    for (const { name } of materials) {
      if (!this.has(name) && this.slots.size < MAX_SLOTS) this.slots.set(name, this.slots.size);
    }
    const texels = this.slots.size * this.size ** 2;
    this.colours = grown(this.colours, 4 * texels);
    this.finishes = grown(this.finishes, 4 * texels);
    this.heights = grown(this.heights, texels);
    await Promise.all(materials.filter(({ name }) => this.has(name)).map((m) => this.paint(m)));

    this.dispose();
    this.uniforms.grassSlot.value = this.slot("ground/grass");
    const { tileColours, tileFinishes, tileHeights } = this.uniforms;
    tileColours.value = this.texture(this.colours);
    tileColours.value.colorSpace = SRGBColorSpace;
    tileColours.value.anisotropy = 8;
    tileFinishes.value = this.texture(this.finishes);
    tileHeights.value = this.texture(this.heights);
    tileHeights.value.format = RedFormat;
  }

  dispose(): void {
    const { tileColours, tileFinishes, tileHeights } = this.uniforms;
    for (const { value } of [tileColours, tileFinishes, tileHeights]) value.dispose();
  }

  private async paint(material: Material): Promise<void> {
    const { colourMap, normalMap, heightMap, finishMap, baseColour } = material;
    const pictures = await Promise.all([colourMap, normalMap, heightMap, finishMap].map(decode));
    const base = new Color(baseColour?.red ?? 1, baseColour?.green ?? 1, baseColour?.blue ?? 1);
    const alpha =
      material.alphaMode === AlphaMode.UNSPECIFIED
        ? undefined
        : this.pixels(pictures[0], pictures[0] ? "transparent" : "white");
    const colour = this.pixels(pictures[0], base.getStyle());
    const normal = this.pixels(pictures[1], "rgb(128 128 255)");
    const height = this.pixels(pictures[2], "white");
    const finish = this.pixels(
      pictures[3],
      `rgb(255 ${255 * material.roughness} ${255 * material.metalness})`,
    );
    for (const picture of pictures) picture?.close();
    const slot = this.slot(material.name);
    const { colours, finishes, heights } = this;
    const start = slot * colour.length;
    colours.set(colour, start);
    finishes.set(normal, start);
    for (let i = 0; i < colour.length; i += 4) {
      colours[start + i + 3] = alpha ? alpha[i + 3] * (material.opacity ?? 1) : finish[i];
      finishes[start + i + 2] = finish[i + 1];
      finishes[start + i + 3] = finish[i + 2];
      heights[(start + i) >> 2] = height[i];
    }
    const depth = heightMap.length > 0 ? material.reliefDepth : 0;
    const facts = [
      alpha ? material.alphaCutoff : material.width,
      material.height,
      depth,
      kindOf(material),
    ];
    this.uniforms.tileFacts.value.set(facts, 4 * slot);
  }

  private pixels(picture: ImageBitmap | undefined, otherwise: string): Uint8ClampedArray {
    const { canvas, size } = this;
    canvas.clearRect(0, 0, size, size);
    canvas.fillStyle = otherwise;
    canvas.fillRect(0, 0, size, size);
    if (picture) {
      canvas.imageSmoothingQuality = picture.width > size ? "medium" : "low";
      canvas.drawImage(picture, 0, 0, size, size);
    }
    return canvas.getImageData(0, 0, size, size).data;
  }

  private texture(data: Uint8Array<ArrayBuffer>): DataArrayTexture {
    const texture = new DataArrayTexture(data, this.size, this.size, this.slots.size);
    texture.wrapS = texture.wrapT = RepeatWrapping;
    texture.magFilter = LinearFilter;
    texture.minFilter = LinearMipmapLinearFilter;
    texture.generateMipmaps = true;
    texture.needsUpdate = true;
    return texture;
  }
}

function grown(array: Uint8Array<ArrayBuffer>, length: number): Uint8Array<ArrayBuffer> {
  if (array.length === length) return array;
  const larger = new Uint8Array(length);
  larger.set(array);
  return larger;
}

async function decode(png: Uint8Array): Promise<ImageBitmap | undefined> {
  if (png.length === 0) return undefined;
  return createImageBitmap(new Blob([png.slice()]), { colorSpaceConversion: "none" });
}
