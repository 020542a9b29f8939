// A box for a number, with a slider if the range is narrow enough for one to be of use.

import { type DescField, ScalarType } from "@bufbuild/protobuf";
import { h } from "../ui/dom";
import { formatName } from "../ui/format";
import { type Control, type Host, specOf } from "./control";
import { sliderControl } from "./slider_control";
import { manageBox } from "./text_box";

const GREATEST_WHOLE = 2n ** 64n - 1n;
const WIDEST_SLIDER = 100_000;
const WIDEST_SIGNED_SLIDER = 1000;

export function numberControl(field: DescField, host: Host): Control {
  const { min, max, unit, defaultValue } = specOf(field);
  const whole = isWhole(field);
  const ariaLabel = formatName(field.name);
  const box = h("input", {
    type: "number",
    step: whole ? "1" : "any",
    placeholder: String(defaultValue ?? "auto"),
    ariaLabel,
  });
  if (min !== undefined) box.min = String(min);
  if (max !== undefined) box.max = String(max);
  const enter = (): void => {
    if (box.value === "") return host.emit(undefined);
    // As text, a 64-bit seed keeps every digit.
    host.emit(field.scalar === ScalarType.UINT64 ? String(wholeIn(box)) : box.valueAsNumber);
  };
  const showText = manageBox(box, host, enter, () => problemIn(box, field));
  const element = h(
    "div.number",
    {},
    h("span.box", {}, box, h("span.unit", {}, unit.replace("deg", "°"))),
  );
  const ranged = min !== undefined && max !== undefined;
  const slider =
    ranged && max <= WIDEST_SLIDER && min >= -WIDEST_SIGNED_SLIDER
      ? sliderControl(ariaLabel, { min, max, whole }, host)
      : undefined;
  if (slider) element.prepend(slider.element);
  return {
    element,
    show(value = defaultValue, varies) {
      showText(typeof value === "number" || typeof value === "string" ? String(value) : "", varies);
      slider?.show(value);
    },
  };
}

function isWhole({ scalar }: DescField): boolean {
  return scalar !== ScalarType.DOUBLE && scalar !== ScalarType.FLOAT;
}

/** However it is written, as in "1e3" or "5.0". */
function wholeIn({ value, valueAsNumber }: HTMLInputElement): bigint | undefined {
  if (/^\d+$/.test(value)) return BigInt(value);
  return Number.isSafeInteger(valueAsNumber) ? BigInt(valueAsNumber) : undefined;
}

function problemIn(box: HTMLInputElement, field: DescField): string {
  if (box.validity.badInput) return "Enter a number.";
  if (box.value === "") return "";
  const whole = isWhole(field);
  const {
    min = whole ? 0 : -Infinity,
    max = whole ? GREATEST_WHOLE : Infinity,
    unit,
  } = specOf(field);
  const number = whole ? wholeIn(box) : box.valueAsNumber;
  if (number !== undefined && number >= min && number <= max) return "";
  const range = `from ${min} to ${max} ${unit}`.trim();
  return `${box.value} is not allowed: enter a ${whole ? "whole " : ""}number ${range}.`;
}
