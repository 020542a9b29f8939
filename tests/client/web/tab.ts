// The editor in a browser tab, worked with the mouse and keys as a user would.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import type { PlanPoint } from "../../../client/web/src/mirror";
import type { View } from "../../../client/web/src/view/view";
import {
  type Browser,
  downloaded,
  loaded,
  type Locator,
  type Page,
  PATIENCE_MS,
} from "../../../client/web/tools/browser";

declare global {
  interface Window {
    /** WebGL buffers made and not yet deleted, and made in all. */
    buffers: { live: number; made: number };
  }
}

/** For tests that build on each other. Each step also shows that the consoles have no error. */
export function sitting(
  tabs: Tab[],
): (name: string, body: (context: TestContext) => Promise<void>) => Promise<void> {
  let broken = false;
  return (name, body) =>
    test(name, async (context) => {
      assert.ok(!broken, "an earlier step failed");
      broken = true;
      await body(context);
      broken = false;
      assert.deepEqual(
        tabs.flatMap(({ errors }) => errors.splice(0)),
        [],
      );
    });
}

function latch(): { opened: Promise<void>; open: () => void } {
  let open = (): void => undefined;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { opened, open };
}

export class Tab {
  /** What the console has shown as an error. */
  readonly errors: string[] = [];

  private constructor(readonly page: Page) {
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
    page.on("pageerror", (error) => this.errors.push(String(error)));
  }

  /** Each tab is a user of its own. */
  static async create(
    browser: Browser,
    author: string,
    viewport = { width: 900, height: 480 },
  ): Promise<Tab> {
    const tab = new Tab(
      await browser.newPage({ viewport, deviceScaleFactor: 0.5, ignoreHTTPSErrors: true }),
    );
    await tab.page.addInitScript((author) => {
      // Firefox starts on a blank page, which has no storage.
      if (!location.protocol.startsWith("http")) return;
      // Only the first time, so that a test may change it.
      if (!sessionStorage.getItem("named")) localStorage.setItem("citygen.author", author);
      sessionStorage.setItem("named", "yes");
      window.buffers = { live: 0, made: 0 };
      const gl = WebGL2RenderingContext.prototype;
      for (const [name, change] of [
        ["createBuffer", 1],
        ["deleteBuffer", -1],
      ] as const) {
        const apply = (call: () => unknown, self: unknown, args: unknown[]): unknown => {
          window.buffers.live += change;
          window.buffers.made += Math.max(change, 0);
          return Reflect.apply(call, self, args);
        };
        Reflect.set(gl, name, new Proxy(Reflect.get(gl, name) as () => unknown, { apply }));
      }
    }, author);
    return tab;
  }

  /** From the next page on, the GPU gets buffers but no triangles, which in software saves most. */
  async skipDrawing(): Promise<this> {
    await this.page.addInitScript(() => {
      for (const name of ["drawArrays", "drawElements", "drawElementsInstanced"])
        Reflect.set(WebGL2RenderingContext.prototype, name, () => undefined);
    });
    return this;
  }

  async open(url: string): Promise<this> {
    await this.page.goto(url);
    await loaded(this.page);
    return this;
  }

  /** The browser itself logs each connection that fails. */
  forgetBrokenConnections(): void {
    this.errors.push(...this.errors.splice(0).filter((text) => !text.includes("net::ERR_")));
  }

  /** Counts the bytes of the replies to calls made from now on. */
  async traffic(): Promise<Record<"WatchCity" | "GetMaterials" | "all", number>> {
    const network = await this.page.context().newCDPSession(this.page);
    const names = new Map<string, string>();
    const received = { WatchCity: 0, GetMaterials: 0, all: 0 };
    network.on("Network.requestWillBeSent", ({ requestId, request }) =>
      names.set(requestId, request.url.replace(/.*\//, "")),
    );
    network.on("Network.dataReceived", ({ requestId, dataLength }) => {
      const name = names.get(requestId);
      if (name === "WatchCity" || name === "GetMaterials") received[name] += dataLength;
      received.all += dataLength;
    });
    await network.send("Network.enable");
    return received;
  }

  /** Of the nodes on show, the nearest to the point looked at. */
  middleNode(): Promise<PlanPoint & { id: number }> {
    return this.page.evaluate(() => {
      const { handles, stage } = window.citygen.editor;
      const { view } = stage.rig;
      const away = ({ x, y }: PlanPoint): number => Math.hypot(x - view.x, y - view.y);
      const nodes = handles.visible().map(({ node: { id, x, y } }) => ({ id: Number(id), x, y }));
      return nodes.sort((a, b) => away(a) - away(b))[0];
    });
  }

  /** A digest of every vertex in the scene. */
  geometry(): Promise<string> {
    return this.page.evaluate(() => {
      const sums: string[] = [];
      window.citygen.editor.mirror.root.traverse((object) => {
        const { geometry, instanceMatrix } = object as {
          geometry?: { attributes: { position: { array: Float32Array } } };
          instanceMatrix?: { array: Float32Array };
        };
        // Copies are on no lattice, so their last bits depend on the origin that they came under.
        const copies = instanceMatrix && instanceMatrix.array.length / 16;
        if (copies) sums.push(`${object.name}:${copies} copies`);
        const numbers = geometry?.attributes.position.array;
        if (numbers)
          sums.push(`${object.name}:${numbers.reduce((sum, n) => (sum * 31 + n) % 1e9, 0)}`);
      });
      return sums.sort().join();
    });
  }

  /** The records that can be edited, as JSON, but for 64-bit numbers, which are plain ones. */
  async city(): Promise<PlainCity> {
    const text = await this.page.evaluate(() =>
      JSON.stringify(window.citygen.editor.excerpt.records, (_, value: unknown) =>
        typeof value === "bigint" ? Number(value) : value,
      ),
    );
    return JSON.parse(text) as PlainCity;
  }

  buildings(): Promise<number> {
    return this.page.evaluate(() => Number(window.citygen.editor.mirror.commit?.counts?.buildings));
  }

  revision(): Promise<number> {
    return this.page.evaluate(() => Number(window.citygen.editor.mirror.commit?.revision));
  }

  async reaches(revision: number): Promise<void> {
    await this.page.waitForFunction(
      (least) => Number(window.citygen.editor.mirror.commit?.revision) >= least,
      revision,
    );
  }

  /** Does something that edits the city, and waits until this tab shows all of it. */
  async edits(action: () => Promise<unknown>): Promise<number> {
    const before = await this.revision();
    await action();
    await this.reaches(before + 1);
    await this.page.waitForFunction(() => window.citygen.editor.edits.caughtUp);
    await loaded(this.page);
    return this.revision();
  }

  /** Waits until the server has answered all that this tab has done, and the tab shows it. */
  async settles(): Promise<void> {
    await this.page.waitForFunction(() => window.citygen.editor.edits.caughtUp);
  }

  row(path: string): Locator {
    return this.page.locator(`[data-path="${path}"]`).last();
  }

  box(path: string): Locator {
    return this.row(path).locator("input:not([type=range]), select").first();
  }

  async type(path: string, text: string): Promise<void> {
    await this.box(path).fill(text);
    await this.page.keyboard.press("Enter");
  }

  async unfold(): Promise<void> {
    await this.page.evaluate(() =>
      document
        .querySelectorAll("details")
        .forEach((each) => (each.open = !each.matches(".metrics"))),
    );
  }

  async menu(item: string): Promise<void> {
    await this.press("File");
    await this.press(item);
  }

  /** Keeps back calls of a method until `release`. `asked` is of the first. */
  async hold(method: string): Promise<{ asked: Promise<void>; release: () => void }> {
    const [asked, released] = [latch(), latch()];
    await this.page.route(`**/${method}`, async (route) => {
      asked.open();
      await released.opened;
      // The page may have given it up.
      await route.continue().catch(() => undefined);
    });
    return { asked: asked.opened, release: released.open };
  }

  view(): Promise<View> {
    return this.page.evaluate(() => ({ ...window.citygen.editor.stage.rig.view }));
  }

  async hover(place: PlanPoint, steps = 1): Promise<void> {
    const { x, y } = await this.page.evaluate((place) => {
      const { stage, mirror } = window.citygen.editor;
      const pixel = stage.toScreen(mirror.onGround(place));
      if (!pixel) throw new Error("the place is behind the camera");
      const { left, top } = stage.canvas.getBoundingClientRect();
      return { x: left + pixel.x, y: top + pixel.y };
    }, place);
    await this.page.mouse.move(x, y, { steps });
  }

  async click(place: PlanPoint): Promise<void> {
    await this.hover(place);
    await this.page.mouse.down();
    await this.page.mouse.up();
  }

  async drag(from: PlanPoint, to: PlanPoint): Promise<void> {
    await this.hover(from);
    await this.page.mouse.down();
    await this.hover(to, 4);
    await this.page.mouse.up();
  }

  /** Shows that the middle node follows the mouse, that the geometry follows it, and undo both. */
  async dragsANodeAndUndoes(): Promise<void> {
    const before = await this.geometry();
    const node = await this.middleNode();
    const to = { x: node.x + 30, y: node.y + 20 };
    await this.edits(() => this.drag(node, to));
    const moved = (await this.city()).nodes.find(({ id }) => id === node.id);
    assert.ok(
      moved && Math.hypot(moved.x - to.x, moved.y - to.y) < 10,
      JSON.stringify([moved, to]),
    );
    assert.notEqual(await this.geometry(), before);
    await this.edits(() => this.page.keyboard.press("Control+z"));
    assert.deepEqual(await this.middleNode(), node);
    assert.equal(await this.geometry(), before);
  }

  async press(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).last().click();
  }

  /** Exports the plan through the menu, and counts its buildings. */
  async exportedBuildings(): Promise<number> {
    await this.press("File");
    await this.press("Export…");
    await this.page.getByLabel("Format", { exact: true }).selectOption("EXPORT_FORMAT_GEOJSON");
    assert.ok(await this.page.locator('[data-path="resolution"]').isHidden());
    const folder = mkdtempSync(join(tmpdir(), "citygen-export-"));
    const text = readFileSync(
      await downloaded(this.page, folder, () => this.press("Export")),
      "utf8",
    );
    rmSync(folder, { recursive: true });
    const plan = JSON.parse(text) as {
      features: { properties: { kind: string } }[];
    };
    return plan.features.filter(({ properties }) => properties.kind === "building").length;
  }

  async selects(place: PlanPoint, title: RegExp): Promise<void> {
    await this.click(place);
    await this.page.getByRole("heading", { name: title }).waitFor();
  }
}

interface PlainCity {
  nodes: (PlanPoint & { id: number; label: string })[];
  roads: { id: number; params?: { width?: number } }[];
  cells: {
    id: number;
    params?: { preset?: string; buildings?: { height?: number; facades: string[] } };
  }[];
}
