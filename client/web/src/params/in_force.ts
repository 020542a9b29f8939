// Which parameters are in force, by the cases that the protos declare.
import {
  type DescField,
  type DescMessage,
  getOption,
  hasOption,
  type JsonObject,
} from "@bufbuild/protobuf";
import { type Condition, inactive, type Inactive, param } from "../../gen/citygen/v1/options_pb";
import { shortName, type Value, valueAt } from "./values";

/** What conditions may test beside parameters. */
export type Facts = Partial<Record<"text_map" | "flat_land" | "fixed_course", boolean>>;

/** The fields along a path, from the outermost. */
export function fieldsAlong(schema: DescMessage | undefined, path: string): DescField[] {
  return path.split(".").flatMap((name) => {
    const field = schema?.fields.find((each) => each.name === name || each.jsonName === name);
    schema = field?.message;
    return field ?? [];
  });
}

/** The paths of all that users set. A list is one parameter. */
export function parametersOf(schema: DescMessage): string[] {
  return schema.fields.flatMap((field) => {
    if (hasOption(field, param)) return field.name;
    if (field.fieldKind !== "message") return [];
    return parametersOf(field.message).map((path) => `${field.name}.${path}`);
  });
}

/**
 * Returns what tells why a parameter is not in force, if it is not, from the values after
 * inheritance and the facts.
 */
export function inactivityOf(
  schema: DescMessage,
  path: string,
): (values: JsonObject) => Inactive | undefined {
  const fields = fieldsAlong(schema, path);
  const cases = fields
    .flatMap((field, depth) =>
      getOption(field, inactive).filter(({ exempt }) => !exempt.includes(fields[depth + 1]?.name)),
    )
    .map((rule) => ({ rule, tests: rule.when.map((condition) => testOf(schema, condition)) }));
  return (values) => cases.find(({ tests }) => tests.every((test) => test(values)))?.rule;
}

function testOf(schema: DescMessage, condition: Condition): (values: JsonObject) => boolean {
  const { anyOf, noneOf, atLeast = -Infinity, atMost = Infinity, below = Infinity } = condition;
  const path = condition.field.split(".");
  const choices = fieldsAlong(schema, condition.field).at(-1)?.enum;
  return (values) => {
    if (choices) {
      const choice = shortName(choices, (valueAt(values, path) ?? "") as string);
      return anyOf.length > 0 ? anyOf.includes(choice) : !noneOf.includes(choice);
    }
    const number = measure(values, path);
    return number >= atLeast && number <= atMost && number < below;
  };
}

function measure(value: Value, path: string[]): number {
  if (path.length === 0) return Array.isArray(value) ? value.length : Number(value ?? 0);
  if (Array.isArray(value)) return Math.max(0, ...value.map((entry) => measure(entry, path)));
  return measure((value as JsonObject | undefined)?.[path[0]], path.slice(1));
}
