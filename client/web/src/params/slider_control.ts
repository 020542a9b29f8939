// A slider, one pull at which is one step to undo.

import { h } from "../ui/dom";
import { randomId } from "../ui/random_id";
import type { Control, Host } from "./control";

const STEPS = 200;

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

export function sliderControl(
  label: string,
  { min, max, whole }: { min: number; max: number; whole: boolean },
  host: Host,
): Control {
  const { value, travel } = scale(min, max);
  // Whole steps, since Firefox finds a fraction's multiples invalid, and then will not send the form.
  const steps = whole ? Math.min(STEPS, max - min) : STEPS;
  const slider = h("input", {
    type: "range",
    min: "0",
    max: String(steps),
    ariaLabel: `${label} slider`,
  });
  let shown = min;
  let pull: { gesture: string; cancelled?: boolean } | undefined;
  const atThumb = (): number => {
    const exact = value(slider.valueAsNumber / steps);
    const round = whole ? Math.round(exact) : Number(exact.toPrecision(3));
    return Math.min(max, Math.max(min, round));
  };
  const placeThumb = (): void => {
    // Left alone if it agrees, or rounding would undo each press of an arrow key.
    if (atThumb() !== shown)
      slider.valueAsNumber = Math.round(steps * travel(Math.max(min, shown)));
  };
  slider.oninput = () => {
    pull ??= { gesture: randomId() };
    if (pull.cancelled) placeThumb();
    else host.emit(atThumb(), pull.gesture);
  };
  slider.onkeydown = (event) => {
    if (event.key !== "Escape" || !pull || pull.cancelled || !host.live) return;
    event.stopPropagation();
    pull.cancelled = true;
    host.cancel(pull.gesture);
  };
  slider.onchange =
    slider.onpointerup =
    slider.onblur =
      () => {
        pull = undefined;
        placeThumb();
      };
  return {
    element: slider,
    show(given) {
      // With no value, no place on it would be true.
      slider.classList.toggle("unset", given === undefined);
      shown = Number(given ?? min);
      if (!pull || pull.cancelled) placeThumb();
    },
  };
}
