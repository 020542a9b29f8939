// What the last update cost, and what the city holds.

import type { Editor } from "../editor/editor";
import { facts, fill, h } from "../ui/dom";
import { formatBytes, formatCount, formatMs, formatName } from "../ui/format";

export function metricsPanel({ mirror, edits }: Editor): HTMLElement {
  const summary = h("summary");
  const body = h("div.columns");
  const element = h("details.metrics", { ariaLabel: "Metrics", hidden: true }, summary, body);
  const figure = (value: string, name: string): HTMLElement =>
    h("span", {}, h("b", {}, value), ` ${name}`);
  let revision = 0n;
  mirror.addEventListener("commit", ({ commit, bytes }) => {
    const { metrics, counts } = commit;
    // Resuming with nothing missed is no update.
    if (!metrics || !counts || (commit.revision === revision && bytes === 0)) return;
    revision = commit.revision;
    element.hidden = false;
    fill(
      summary,
      edits.latencyMs !== undefined && figure(formatMs(edits.latencyMs), "your last edit"),
      figure(formatMs(1000 * metrics.buildSeconds), "rebuild"),
      figure(formatBytes(bytes), "received"),
      figure(formatCount(counts.buildings), mirror.paged ? "buildings in view" : "buildings"),
    );
    const update = facts([
      ["Revision", formatCount(revision)],
      ["Cells rebuilt", formatCount(metrics.cellsRebuilt)],
      ["Chunks added", formatCount(metrics.chunksAdded)],
      ["Chunks changed", formatCount(metrics.chunksChanged)],
      ["Chunks removed", formatCount(metrics.chunksRemoved)],
      ["Encoding", formatMs(1000 * metrics.encodeSeconds)],
    ]);
    const stages = facts(
      metrics.stages.map(({ stage, seconds }) => [formatName(stage), formatMs(1000 * seconds)]),
    );
    const names = [
      "cells",
      "streets",
      "blocks",
      "lots",
      "chunks",
      "triangles",
      "fallbacks",
    ] as const;
    const city = facts(names.map((name) => [name, formatCount(counts[name])]));
    const column = (title: string, list: HTMLElement): HTMLElement =>
      h("div", {}, h("h3", {}, title), list);
    fill(
      body,
      column("Last update", update),
      column("Stages", stages),
      column(mirror.paged ? "In view" : "City", city),
    );
  });
  return element;
}
