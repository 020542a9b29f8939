// Chooses the control for a field from its declaration.

import { type DescField, ScalarType } from "@bufbuild/protobuf";
import { choice, h } from "../ui/dom";
import { formatName } from "../ui/format";
import { assetControl, type Upload } from "./asset_control";
import type { Choices, Control, Host } from "./control";
import { namesControl, tableControl } from "./list_controls";
import { numberControl } from "./number_control";
import { manageBox } from "./text_box";
import { isAsset, shortName } from "./values";

/** What a declaration cannot say. */
export interface FormContext {
  choices: Choices;
  upload: Upload;
}

export function fieldControl(field: DescField, context: FormContext, host: Host): Control {
  const choices = context.choices(field);
  if (field.fieldKind === "list") {
    const cell = (column: DescField, own: Host): Control => fieldControl(column, context, own);
    if (field.message) return tableControl(field.message, context.choices, cell, host);
    if (choices) return namesControl(() => context.choices(field) ?? [], host);
    return textControl(field, host, (text) => text.split(/[\s,]+/).filter(Boolean));
  }
  if (isAsset(field)) return assetControl(field, context.upload, host);
  const emit = (value?: string): void => host.emit(value);
  if (field.enum) {
    const named = field.enum.values.filter(({ number }) => number !== 0);
    return selectControl(
      field.name,
      named.map(({ name }) => [name, shortName(field.enum, name)]),
      emit,
    );
  }
  if (choices)
    return selectControl(
      field.name,
      choices.map((name) => [name, name]),
      emit,
    );
  if (field.scalar === ScalarType.STRING) return textControl(field, host, (text) => text);
  if (field.scalar !== ScalarType.BOOL) return numberControl(field, host);
  const element = h("input", { type: "checkbox", ariaLabel: formatName(field.name) });
  element.onchange = () => host.emit(element.checked || undefined);
  return { element, show: (value) => (element.checked = value === true) };
}

export function selectControl(
  name: string,
  options: [string, string][],
  emit: (value?: string) => void,
): Control {
  const element = choice([
    ["", name === "preset" ? "None" : "Default"],
    ...options.map(([value, text]): [string, string] => [value, formatName(text)]),
  ]);
  const several = h("option", { hidden: true, disabled: true }, "Varies");
  element.append(several);
  element.ariaLabel = formatName(name);
  element.onchange = () => emit(element.value || undefined);
  return {
    element,
    show(value, varies) {
      element.value = varies ? several.value : typeof value === "string" ? value : "";
    },
  };
}

function textControl(
  field: DescField,
  host: Host,
  parse: (text: string) => string | string[],
): Control {
  const element = h("input", { type: "text", ariaLabel: formatName(field.name) });
  const enter = (): void => host.emit(element.value ? parse(element.value) : undefined);
  const showText = manageBox(element, host, enter);
  return {
    element,
    show: (value, varies) =>
      showText([(value ?? []) as string | string[]].flat().join(", "), varies),
  };
}
