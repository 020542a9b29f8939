// Messages as JSON with the protos' own field names, so that a path in one is also a field mask.
import {
  type DescEnum,
  type DescField,
  type DescMessage,
  type JsonObject,
  type JsonValue,
  type MessageShape,
  toJson,
} from "@bufbuild/protobuf";
import { AssetRefSchema } from "../../gen/citygen/v1/asset_pb";

export type Value = JsonValue | undefined;

export function valuesOf<Desc extends DescMessage>(
  schema: Desc,
  message?: MessageShape<Desc>,
): JsonObject {
  return message ? (toJson(schema, message, { useProtoFieldName: true }) as JsonObject) : {};
}

export function isAsset(field: DescField): boolean {
  return field.message?.typeName === AssetRefSchema.typeName;
}

/** Whether it is a message whose own fields change one by one. */
export function isGroup(field: DescField): boolean {
  return field.fieldKind === "message" && !isAsset(field);
}

/** "tensor" for STREET_PATTERN_TENSOR. */
export function shortName(choices: DescEnum, name: string): string {
  return name.slice(choices.values[0].name.indexOf("UNSPECIFIED")).toLowerCase();
}

function isObject(value: Value): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isEmpty(value: Value): boolean {
  return typeof value === "object" && value !== null && Object.keys(value).length === 0;
}

export function same(a: Value, b: Value): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function valueAt(values: JsonObject, path: string[]): Value {
  return path.reduce<Value>((at, name) => (isObject(at) ? at[name] : undefined), values);
}

/** With no value, the field is removed. */
export function withValue(values: JsonObject, [name, ...rest]: string[], value: Value): JsonObject {
  if (value === undefined && !(name in values)) return values;
  const inner =
    rest.length > 0 ? withValue(isObject(values[name]) ? values[name] : {}, rest, value) : value;
  const others = Object.fromEntries(Object.entries(values).filter(([key]) => key !== name));
  return inner === undefined ? others : { ...others, [name]: inner };
}

/** From weakest to strongest. A list replaces a list, and so does one that `empty_lists` names. */
export function overlay(...layers: JsonObject[]): JsonObject {
  let result: JsonObject = {};
  for (const { empty_lists: emptied = [], ...layer } of layers) {
    for (const path of emptied as string[]) result = withValue(result, path.split("."), []);
    for (const [name, value] of Object.entries(layer)) {
      const under = result[name];
      result[name] = isObject(under) && isObject(value) ? overlay(under, value) : value;
    }
  }
  return result;
}

/** The narrowest mask that turns `before` into `after`. */
export function changedPaths(schema: DescMessage, before: JsonObject, after: JsonObject): string[] {
  return schema.fields.flatMap((field) => {
    const [old, next] = [before[field.name], after[field.name]];
    if (same(old, next)) return [];
    // To make a choice or unmake it, or to leave a group empty, is to change all of it.
    const whole = isEmpty(next) || (!next && isEmpty(old)) || (field.oneof && !(old && next));
    if (!field.message || !isGroup(field) || whole) return field.name;
    const inner = changedPaths(
      field.message,
      (old ?? {}) as JsonObject,
      (next ?? {}) as JsonObject,
    );
    return inner.map((path) => `${field.name}.${path}`);
  });
}
