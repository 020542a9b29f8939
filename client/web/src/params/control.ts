// What the controls of a form have in common. Values are in the protos' JSON form.

import { type DescField, getOption, type JsonValue } from "@bufbuild/protobuf";
import { param, type ParamSpec } from "../../gen/citygen/v1/options_pb";

export type Value = JsonValue | undefined;

/** Changes that are one step to undo, such as those of one pull at a slider, share a `gesture`. */
export type Emit = (value: Value, gesture?: string) => void;

export interface Control {
  element: HTMLElement;
  show(value: Value): void;
}

export function specOf(field: DescField): ParamSpec {
  return getOption(field, param);
}

/** The names that a text field may hold, if it is not free. */
export type Choices = (field: DescField) => string[] | undefined;
