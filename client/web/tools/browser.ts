// The system's Chromium or Firefox, drawing in software so that it needs no GPU.

import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, firefox, type Page } from "playwright-core";

export type { Browser, BrowserContext, Locator, Page } from "playwright-core";

/** Only against a hang: a frame can take a minute in software on a busy machine. */
export const PATIENCE_MS = 1000 * Number(process.env.CITYGEN_PATIENCE_SECONDS ?? 300);

export const IN_FIREFOX = !!process.env.FIREFOX;
const FIREFOX_DOWNLOADS = join(tmpdir(), `citygen-downloads-${process.pid}`);

export function launchBrowser(): Promise<Browser> {
  return IN_FIREFOX ? launchFirefox() : launchChromium();
}

/** Does something that saves a file, and puts that in `folder` under its own name. */
export async function downloaded(
  page: Page,
  folder: string,
  action: () => Promise<void>,
): Promise<string> {
  if (!IN_FIREFOX) {
    const [file] = await Promise.all([page.waitForEvent("download"), action()]);
    await file.saveAs(join(folder, file.suggestedFilename()));
    return join(folder, file.suggestedFilename());
  }
  // Playwright does not hear of what a page saves in Firefox, which writes a .part file first.
  await action();
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(200)) {
    const [name, part] = readdirSync(FIREFOX_DOWNLOADS);
    if (!name || part || name.endsWith(".part") || !statSync(join(FIREFOX_DOWNLOADS, name)).size)
      continue;
    renameSync(join(FIREFOX_DOWNLOADS, name), join(folder, name));
    return join(folder, name);
  }
  throw new Error("nothing was downloaded");
}

/** It needs a display for WebGL, such as that of xvfb-run. */
function launchFirefox(): Promise<Browser> {
  mkdirSync(FIREFOX_DOWNLOADS);
  process.once("exit", () => rmSync(FIREFOX_DOWNLOADS, { recursive: true, force: true }));
  return firefox.launch({
    downloadsPath: FIREFOX_DOWNLOADS,
    channel: "moz-firefox",
    executablePath: process.env.FIREFOX,
    headless: false,
    timeout: PATIENCE_MS,
    // It has no business with any host but the server.
    firefoxUserPrefs: {
      "webgl.force-enabled": true,
      "network.dns.disabled": true,
      "network.proxy.type": 0,
    },
  });
}

function launchChromium(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error("install chromium, or set CHROMIUM to a browser's path");
  const args = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-watchdog",
    // Or the page's panels, too, would be drawn through the emulated GPU.
    "--disable-gpu-rasterization",
    "--disable-accelerated-2d-canvas",
    // It has no business with any host but the server.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-quic",
  ];
  return chromium.launch({ executablePath, args, timeout: PATIENCE_MS });
}

/** Waits until the editor holds all that is in view. */
export async function loaded(page: Page): Promise<void> {
  await page.waitForFunction(
    () =>
      "citygen" in window &&
      window.citygen.editor.mirror.complete &&
      window.citygen.editor.excerpt.complete,
    undefined,
    { polling: 50 },
  );
}

/** Waits until the finished picture is on show. */
export async function drawn(page: Page): Promise<void> {
  await page.waitForFunction(() => window.citygen.editor.stage.settled, undefined, {
    polling: 100,
  });
}
