// Chooses the control for a field from its declaration.

import { type DescField, type JsonObject, ScalarType } from "@bufbuild/protobuf";
import { type AssetRef, AssetRefSchema } from "../../gen/citygen/v1/asset_pb";
import { choice, h } from "../ui/dom";
import { formatName } from "../ui/format";
import { notifyError } from "../ui/notices";
import type { Choices, Control, Emit } from "./control";
import { namesControl, tableControl } from "./list_controls";
import { numberControl } from "./number_control";
import { valuesOf } from "./values";

/** What a declaration cannot say. */
export interface FormContext {
  choices: Choices;
  /** Stores a file, with its companions. */
  upload(files: File[]): Promise<AssetRef>;
}

export function isAsset(field: DescField): boolean {
  return field.message?.typeName === AssetRefSchema.typeName;
}

export function fieldControl(field: DescField, context: FormContext, emit: Emit): Control {
  const choices = context.choices(field);
  if (field.fieldKind === "list") {
    if (field.message)
      return tableControl(
        field.message,
        context.choices,
        (cell, e) => fieldControl(cell, context, e),
        emit,
      );
    if (choices) return namesControl(() => context.choices(field) ?? [], emit);
    return textControl(field, (text) => emit(text?.split(/[\s,]+/).filter(Boolean)));
  }
  if (isAsset(field)) return assetControl(field, context, emit);
  if (field.enum) {
    const prefix = field.enum.values[0].name.indexOf("UNSPECIFIED");
    const named = field.enum.values.filter(({ number }) => number !== 0);
    return selectControl(
      field.name,
      named.map(({ name }) => [name, name.slice(prefix)]),
      emit,
    );
  }
  if (choices)
    return selectControl(
      field.name,
      choices.map((name) => [name, name]),
      emit,
    );
  if (field.scalar === ScalarType.STRING) return textControl(field, emit);
  if (field.scalar !== ScalarType.BOOL) return numberControl(field, emit);
  const element = h("input", { type: "checkbox", ariaLabel: formatName(field.name) });
  element.onchange = () => emit(element.checked || undefined);
  return { element, show: (value) => (element.checked = value === true) };
}

export function selectControl(name: string, options: [string, string][], emit: Emit): Control {
  const element = choice([
    ["", "Default"],
    ...options.map(([value, text]): [string, string] => [value, formatName(text)]),
  ]);
  element.ariaLabel = formatName(name);
  element.onchange = () => emit(element.value || undefined);
  return { element, show: (value) => (element.value = typeof value === "string" ? value : "") };
}

function textControl(field: DescField, emit: (text?: string) => void): Control {
  const element = h("input", { type: "text", ariaLabel: formatName(field.name) });
  element.onchange = () => emit(element.value || undefined);
  return {
    element,
    show(value) {
      if (document.activeElement === element) return;
      element.value = [(value ?? []) as string | string[]].flat().join(", ");
    },
  };
}

function assetControl(field: DescField, context: FormContext, emit: Emit): Control {
  const input = h("input", { type: "file", multiple: true, ariaLabel: formatName(field.name) });
  const caption = h("span");
  let name = "";
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length === 0) return;
    caption.textContent = "Uploading…";
    context.upload(files).then(
      (asset) => emit(valuesOf(AssetRefSchema, asset)),
      (error: unknown) => ((caption.textContent = name), notifyError(error)),
    );
  };
  return {
    element: h("label.file", {}, input, caption),
    show(value) {
      name = ((value as JsonObject | undefined)?.path as string | undefined) ?? "Choose a file…";
      caption.textContent = name;
    },
  };
}
