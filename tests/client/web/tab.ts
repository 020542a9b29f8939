// The editor in a browser tab, worked with the mouse and keys as a user would.

import type { PlanPoint } from "../../../client/web/src/mirror";
import { type Browser, loaded, type Page, PATIENCE_MS } from "../../../client/web/tools/browser";

declare global {
  interface Window {
    /** WebGL buffers made and not yet deleted, and made in all. */
    buffers: { live: number; made: number };
  }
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
  static async create(browser: Browser, author: string): Promise<Tab> {
    const tab = new Tab(
      await browser.newPage({ viewport: { width: 900, height: 480 }, deviceScaleFactor: 0.5 }),
    );
    await tab.page.addInitScript((author) => {
      localStorage.setItem("citygen.author", author);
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

  async open(url: string): Promise<this> {
    await this.page.goto(url);
    await loaded(this.page);
    return this;
  }

  /** A digest of every vertex in the scene. */
  geometry(): Promise<string> {
    return this.page.evaluate(() => {
      const sums: string[] = [];
      window.citygen.editor.mirror.root.traverse((object) => {
        const { geometry } = object as {
          geometry?: { attributes: { position: { array: Float32Array } } };
        };
        const numbers = geometry?.attributes.position.array;
        if (numbers)
          sums.push(`${object.name}:${numbers.reduce((sum, n) => (sum * 31 + n) % 1e9, 0)}`);
      });
      return sums.sort().join();
    });
  }

  /** The document's JSON, but for 64-bit numbers, which are plain ones. */
  async city(): Promise<PlainCity> {
    const text = await this.page.evaluate(() =>
      JSON.stringify(window.citygen.editor.mirror.document, (_, value: unknown) =>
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
    return this.revision();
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

  async press(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).last().click();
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
