// Chooses a file, and uploads it at once.

import type { DescField, JsonObject } from "@bufbuild/protobuf";
import { type AssetRef, AssetRefSchema } from "../../gen/citygen/v1/asset_pb";
import { assetsAmong } from "../ui/chosen_files";
import { h } from "../ui/dom";
import { formatName } from "../ui/format";
import { reasonOf } from "../ui/refusals";
import type { Control, Host } from "./control";
import { valuesOf } from "./values";

/** Stores the first file, with the rest as its companions. */
export type Upload = (files: File[], signal: AbortSignal) => Promise<AssetRef>;

export function assetControl(field: DescField, upload: Upload, host: Host): Control {
  const input = h("input", { type: "file", multiple: true, ariaLabel: formatName(field.name) });
  const caption = h("span");
  const element = h("label.file", {}, input, caption);
  let name = "";
  /** Files that were chosen, and are not the value yet. */
  let chosen: { files: File[]; stop: AbortController; done?: Promise<void> } | undefined;
  const refresh = (): void => {
    element.classList.toggle("unsent", !!chosen);
    caption.textContent = !chosen ? name : chosen.done ? "Uploading…" : "Not uploaded";
  };
  const send = async (choice: NonNullable<typeof chosen>): Promise<void> => {
    try {
      const groups = assetsAmong(choice.files);
      if (groups.length > 1 && !host.emitMore)
        throw new Error("choose one file, with any companions such as its .prj or .dbf");
      const assets: JsonObject[] = [];
      for (const files of groups)
        assets.push(valuesOf(AssetRefSchema, await upload(files, choice.stop.signal)));
      if (choice !== chosen) return;
      chosen = undefined;
      host.emit(assets[0]);
      if (assets.length > 1) host.emitMore?.(assets.slice(1));
    } catch (error) {
      choice.done = undefined;
      if (choice === chosen) host.refuse(reasonOf(error));
      throw error;
    } finally {
      refresh();
    }
  };
  /** An upload that has failed is tried again. */
  const ready = async (): Promise<void> => {
    if (!chosen) return;
    const done = (chosen.done ??= send(chosen));
    refresh();
    await done;
  };
  const abandon = (): void => {
    chosen?.stop.abort();
    chosen = undefined;
    refresh();
  };
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length === 0) return;
    abandon();
    chosen = { files, stop: new AbortController() };
    // The host has been told of a failure.
    ready().catch(() => undefined);
  };
  return {
    element,
    ready,
    abandon,
    show(value) {
      name = ((value as JsonObject | undefined)?.path as string | undefined) ?? "Choose a file…";
      refresh();
    },
  };
}
