// Small cities and files, and a bench of one server and one browser to try them on.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fromJson, type JsonObject } from "@bufbuild/protobuf";
import { type City, CitySchema } from "../../../client/web/gen/citygen/v1/city_pb";
import { EditSchema } from "../../../client/web/gen/citygen/v1/edit_pb";
import { type CityClient, readCity } from "../../../client/web/src/mirror";
import { type Browser, launchBrowser } from "../../../client/web/tools/browser";
import { Server } from "../../../client/web/tools/server";
import { Tab } from "./tab";

const FROM_ABOVE = "0,0,800,0,88";
export const WEST = { x: -100, y: 0 };
export const EAST = { x: 100, y: 0 };

/**
 * Two cells, WEST and EAST. Road N leads from node N to the next, and road 7 is between the cells.
 *
 *     6 - 5 - 4
 *     |   |   |
 *     1 - 2 - 3
 */
export const TOWN = {
  seed: 3,
  cell_defaults: { blocks: { tree_density: 0, lamp_spacing: 0 } },
  nodes: [-200, 0, 200, 200, 0, -200].map((x, i) => ({ id: i + 1, x, y: i < 3 ? -100 : 100 })),
  roads: [
    ...[1, 2, 3, 4, 5, 6].map((id) => ({ id, node_a: id, node_b: (id % 6) + 1 })),
    { id: 7, node_a: 2, node_b: 5 },
  ],
  cells: [WEST, EAST].map((anchor, i) => ({ id: i + 1, anchor })),
};

/** The town, with its cells' own parameters. */
export function townOf(...params: JsonObject[]): JsonObject {
  return { ...TOWN, cells: TOWN.cells.map((cell, i) => ({ ...cell, params: params[i] ?? {} })) };
}

export function tent(height = 9, materials = ""): string {
  const corners = `v -5 0 -5\nv 5 0 -5\nv 5 0 5\nv -5 0 5\nv 0 ${height} 0\n`;
  return `${materials}${corners}f 1 5 2\nf 2 5 3\nf 3 5 4\nf 4 5 1\n`;
}

/** Of a red pixel and a blue one. */
export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAIAAAB7QOjdAAAADUlEQVR4nGP4zwAE/wEHAAH/4iOeWQAAAABJRU5ErkJggg==",
  "base64",
);

export function file(name: string, content: string | Uint8Array) {
  return { name, mimeType: "", buffer: Buffer.from(content) };
}

export async function stored(
  client: CityClient,
  path: string,
  content: string,
): Promise<JsonObject> {
  const data = Buffer.from(content);
  const sha256 = createHash("sha256").update(data).digest("hex");
  await client.uploadAsset({ sha256, size: BigInt(data.length), data });
  return { path, sha256 };
}

export class Bench {
  cityId = "";
  private made = 0;

  private constructor(
    readonly folder: string,
    readonly server: Server,
    readonly browser: Browser,
    readonly tab: Tab,
  ) {}

  static async start(): Promise<Bench> {
    const folder = mkdtempSync(join(tmpdir(), "citygen-bench-"));
    const server = await new Server(["--store", join(folder, "store.db")]).start();
    const browser = await launchBrowser();
    const tab = await (await Tab.create(browser, "Ana")).skipDrawing();
    after(async () => {
      await Promise.all([browser.close(), server.kill()]);
      rmSync(folder, { recursive: true });
    });
    return new Bench(folder, server, browser, tab);
  }

  /** A test that starts with `open`. It also shows that the console has no error. */
  test(name: string, body: () => Promise<void>): void {
    test(name, async () => {
      await this.tab.page.unrouteAll({ behavior: "ignoreErrors" });
      await body();
      this.tab.forgetBrokenConnections();
      assert.deepEqual(this.tab.errors.splice(0), []);
    });
  }

  /** Makes a city, and opens it. */
  async open(city: JsonObject = TOWN, view = FROM_ABOVE): Promise<void> {
    this.cityId = `town${++this.made}`;
    const value = fromJson(CitySchema, city);
    await this.server.client.createCity({ cityId: this.cityId, source: { case: "city", value } });
    await this.tab.open(this.link(view));
  }

  link(view = FROM_ABOVE): string {
    return `${this.server.url}/?city=${this.cityId}&quality=low#view=${view}`;
  }

  /** As the server has it, once the tab has sent all that it has to. */
  async document(): Promise<City> {
    await this.tab.settles();
    return (await readCity(this.server.client, { cityId: this.cityId })).city;
  }

  /** Edits as somebody else, and waits until the tab shows it. */
  async meanwhile(edit: JsonObject): Promise<void> {
    const request = { cityId: this.cityId, edits: [fromJson(EditSchema, edit)] };
    await this.tab.reaches(Number((await this.server.client.applyEdits(request)).revision));
  }
}
