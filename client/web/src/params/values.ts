// Messages as JSON with the protos' own field names, so that a path in one is also a field mask.

import { type DescMessage, type JsonObject, type MessageShape, toJson } from "@bufbuild/protobuf";
import type { Value } from "./control";

export function valuesOf<Desc extends DescMessage>(
  schema: Desc,
  message?: MessageShape<Desc>,
): JsonObject {
  return message ? (toJson(schema, message, { useProtoFieldName: true }) as JsonObject) : {};
}

function isObject(value: Value): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function valueAt(values: JsonObject, path: string[]): Value {
  return path.reduce<Value>((at, name) => (isObject(at) ? at[name] : undefined), values);
}

/** With no value, the field is removed. */
export function withValue(values: JsonObject, [name, ...rest]: string[], value: Value): JsonObject {
  const inner =
    rest.length > 0 ? withValue(isObject(values[name]) ? values[name] : {}, rest, value) : value;
  const others = Object.fromEntries(Object.entries(values).filter(([key]) => key !== name));
  return inner === undefined ? others : { ...others, [name]: inner };
}

/** From weakest to strongest. A list replaces a list. */
export function overlay(...layers: JsonObject[]): JsonObject {
  const result: JsonObject = {};
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer))) {
    const under = result[name];
    result[name] = isObject(under) && isObject(value) ? overlay(under, value) : value;
  }
  return result;
}
