// Keeps an atlas filled with the built-in materials and those of a city's own tiles and models.

import { equals } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { type FacadeTile, FacadeTileSchema } from "../../gen/citygen/v1/city_pb";
import type { Material } from "../../gen/citygen/v1/material_pb";
import { type Model, ModelSchema } from "../../gen/citygen/v1/model_pb";
import type { Atlas } from "./atlas";
import type { CityClient } from "./client";

export class MaterialLoader {
  builtInFacades: string[] = [];
  private builtIn?: Promise<Material[]>;
  private tiles: FacadeTile[] = [];
  private models: Model[] = [];

  constructor(
    private readonly client: CityClient,
    private readonly cityId: string,
    private readonly atlas: Atlas,
  ) {}

  /** Fetches only once, unless that fails. */
  loadBuiltIn(): Promise<Material[]> {
    if (this.builtIn) return this.builtIn;
    this.builtIn = this.fetch("", []).then(async (materials) => {
      await this.atlas.put(materials);
      const facades = materials.filter(({ name, bays }) => name.startsWith("facade/") && bays > 1);
      this.builtInFacades = facades.map(({ name }) => name.slice("facade/".length));
      return materials;
    });
    this.builtIn.catch(() => (this.builtIn = undefined));
    return this.builtIn;
  }

  async load(tiles: FacadeTile[]): Promise<void> {
    const builtIn = await this.loadBuiltIn();
    const namesNotIn = (these: FacadeTile[], those: FacadeTile[]): string[] =>
      these
        .filter((tile) => !those.some((other) => equals(FacadeTileSchema, tile, other)))
        .map(({ name }) => `facade/${name}`);
    const [gone, fresh] = [namesNotIn(this.tiles, tiles), namesNotIn(tiles, this.tiles)];
    // A tile that goes may have been standing in for a built-in one.
    const restored = builtIn.filter(({ name }) => gone.includes(name) && !fresh.includes(name));
    try {
      const fetched = fresh.length > 0 ? await this.fetch(this.cityId, fresh) : [];
      if (restored.length + fetched.length > 0) await this.atlas.put([...restored, ...fetched]);
      this.tiles = tiles;
    } catch (error) {
      // A later revision has removed the tile again, and its update is on the way.
      if (ConnectError.from(error).code !== Code.NotFound) throw error;
    }
  }

  /** A model's materials are named after their content, so none that is here can be stale. */
  async loadModels(models: Model[]): Promise<void> {
    if (models.every((model) => this.models.some((old) => equals(ModelSchema, model, old)))) return;
    const fresh = (await this.fetch(this.cityId, [])).filter(({ name }) => !this.atlas.has(name));
    if (fresh.length > 0) await this.atlas.put(fresh);
    this.models = models;
  }

  private async fetch(cityId: string, names: string[]): Promise<Material[]> {
    const materials: Material[] = [];
    for await (const { material } of this.client.getMaterials({ cityId, names })) {
      if (material) materials.push(material);
    }
    return materials;
  }
}
