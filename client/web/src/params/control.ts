// What the controls of a form have in common. Values are in the protos' JSON form.

import { type DescField, getOption, type JsonObject } from "@bufbuild/protobuf";
import { param, type ParamSpec } from "../../gen/citygen/v1/options_pb";
import type { Value } from "./values";

/** What a control tells its form. */
export interface Host {
  /** Whether each change is applied as it is made. Otherwise the form is a draft. */
  live: boolean;
  /** Changes that are one step to undo, such as those of one pull at a slider, share a `gesture`. */
  emit(value: Value, gesture?: string): void;
  /** For a file that may come with others of its kind, such as the tiles of a terrain. */
  emitMore?: (files: JsonObject[]) => void;
  cancel(gesture: string): void;
  /** The user has given what cannot be a value. */
  refuse(reason: string): void;
}

export interface Control {
  element: HTMLElement;
  /** With `varies`, the value is only that of some of the things that the form is for. */
  show(value: Value, varies?: boolean): void;
  /** Waits for a value that is on its way, and fails if it cannot be had. */
  ready?(): Promise<void>;
  /** Gives up such a value. */
  abandon?(): void;
}

export function specOf(field: DescField): ParamSpec {
  return getOption(field, param);
}

/** The names that a text field may hold, if it is not free. */
export type Choices = (field: DescField) => string[] | undefined;
