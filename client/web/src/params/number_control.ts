// A box for a number, with a slider if the range is narrow enough for one to be of use.

import { type DescField, ScalarType } from "@bufbuild/protobuf";
import { randomId } from "../editor/random_id";
import { h } from "../ui/dom";
import { formatName } from "../ui/format";
import { type Control, type Emit, specOf } from "./control";

const STEPS = 200;
const WIDEST_SLIDER = 100_000;
const WIDEST_SIGNED_SLIDER = 1000;

/** Between values and a slider's travel, from 0 to 1. Small values of a wide range get more of it. */
function scale(min: number, max: number): Record<"value" | "travel", (from: number) => number> {
  if (min > 0 && max >= 10 * min) {
    const span = Math.log(max / min);
    return { value: (t) => min * Math.exp(t * span), travel: (v) => Math.log(v / min) / span };
  }
  const power = min === 0 && max >= 100 ? 3 : 1;
  return {
    value: (t) => min + (max - min) * t ** power,
    travel: (v) => ((v - min) / (max - min)) ** (1 / power),
  };
}

export function numberControl(field: DescField, emit: Emit): Control {
  const { min, max, unit } = specOf(field);
  const whole = field.scalar !== ScalarType.DOUBLE && field.scalar !== ScalarType.FLOAT;
  const ariaLabel = formatName(field.name);
  const box = h("input", {
    type: "number",
    step: whole ? "1" : "any",
    placeholder: "auto",
    ariaLabel,
  });
  if (min !== undefined) box.min = String(min);
  if (max !== undefined) box.max = String(max);
  let typing = false;
  box.oninput = () => (typing = true);
  box.onblur = () => (typing = false);
  box.onchange = () => {
    typing = false;
    if (!box.reportValidity()) return;
    // As text, a 64-bit seed keeps every digit.
    const exact = field.scalar === ScalarType.UINT64 ? box.value : box.valueAsNumber;
    emit(box.value === "" ? undefined : exact);
  };
  const element = h(
    "div.number",
    {},
    h("span.box", {}, box, h("span.unit", {}, unit.replace("deg", "°"))),
  );
  const showBox: Control["show"] = (value) => {
    if (!typing)
      box.value = typeof value === "number" || typeof value === "string" ? String(value) : "";
  };
  if (
    min === undefined ||
    max === undefined ||
    max > WIDEST_SLIDER ||
    min < -WIDEST_SIGNED_SLIDER
  ) {
    return { element, show: showBox };
  }

  const { value, travel } = scale(min, max);
  const slider = h("input", {
    type: "range",
    min: "0",
    max: "1",
    ariaLabel: `${ariaLabel} slider`,
  });
  slider.step = String(1 / (whole ? Math.min(STEPS, max - min) : STEPS));
  let gesture: string | undefined;
  slider.oninput = () => {
    const exact = value(slider.valueAsNumber);
    const round = whole ? Math.round(exact) : Number(exact.toPrecision(3));
    box.valueAsNumber = Math.min(max, Math.max(min, round));
    emit(box.valueAsNumber, (gesture ??= randomId()));
  };
  slider.onchange = slider.onpointerup = () => (gesture = undefined);
  element.prepend(slider);
  return {
    element,
    show(shown) {
      if (gesture) return;
      showBox(shown);
      // Left alone if it agrees, or rounding would undo each press of an arrow key.
      if (
        document.activeElement === slider &&
        Math.abs(value(slider.valueAsNumber) - Number(shown)) < 0.005 * Number(shown)
      )
        return;
      slider.valueAsNumber = travel(Math.max(min, Number(shown ?? min)));
    },
  };
}
