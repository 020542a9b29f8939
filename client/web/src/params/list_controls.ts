// Controls for repeated fields: names as chips, and messages as the rows of a table.

import { type DescField, type DescMessage, type JsonObject, ScalarType } from "@bufbuild/protobuf";
import { button, choice, fill, h, iconButton } from "../ui/dom";
import { formatName } from "../ui/format";
import { type Choices, type Control, type Host, specOf } from "./control";
import { withValue } from "./values";

export function namesControl(choices: () => string[], host: Host): Control {
  const element = h("div.chips");
  let shown = "";
  return {
    element,
    show(value, varies) {
      const names = (varies ? [] : (value ?? [])) as string[];
      const state = JSON.stringify([names, varies, choices()]);
      if (state === shown) return;
      shown = state;
      const chips = names.map((name, index) => {
        const remove = (): void => host.emit(names.filter((_, other) => other !== index));
        return h("span.chip", {}, formatName(name), iconButton("close", `Remove ${name}`, remove));
      });
      const more = choice([
        ["", "Add…"],
        ...choices().map((name): [string, string] => [name, formatName(name)]),
      ]);
      more.ariaLabel = "Add to the list";
      more.onchange = () => host.emit([...names, more.value]);
      fill(element, varies && h("span.aside", {}, "Varies"), ...chips, more);
    },
  };
}

/** Values that a server will take. */
function firstRow(row: DescMessage, choices: Choices): JsonObject {
  const first: JsonObject = {};
  for (const field of row.fields) {
    const { min, max = Infinity } = specOf(field);
    const name = field.enum?.values[1].name ?? choices(field)?.at(0);
    if (name) first[field.name] = name;
    else if (min !== undefined) first[field.name] = Math.max(min, Math.min(1, max / 5));
  }
  return first;
}

/** Like the last, but with a name that no row has yet, if there is one. */
function nextRow(row: DescMessage, choices: Choices, rows: JsonObject[]): JsonObject {
  const next = { ...(rows.at(-1) ?? firstRow(row, choices)) };
  for (const field of row.fields) {
    const unused = choices(field)?.find((name) => rows.every((old) => old[field.name] !== name));
    if (unused) next[field.name] = unused;
  }
  return next;
}

/** A number that is left out is 0, unless it is optional: then its box is left empty. */
function impliedBy(field: DescField): number | null {
  return field.scalar === ScalarType.DOUBLE && !field.proto.proto3Optional ? 0 : null;
}

export function tableControl(
  row: DescMessage,
  choices: Choices,
  cellControl: (field: DescField, host: Host) => Control,
  host: Host,
): Control {
  let rows: JsonObject[] = [];
  let cells: Control[][] = [];
  let shape = "";
  const add = button("Add a row", () => host.emit([...rows, nextRow(row, choices, rows)]));
  const element = h("div.table", {}, add);
  const cellsOf = (index: number): Control[] =>
    row.fields.map((field) =>
      cellControl(field, {
        ...host,
        emit: (value) =>
          host.emit(
            rows.map((old, i) => (i === index ? withValue(old, [field.name], value) : old)),
          ),
      }),
    );
  return {
    element,
    async ready() {
      for (const cell of cells.flat()) await cell.ready?.();
    },
    abandon: () => cells.flat().forEach((cell) => cell.abandon?.()),
    show(value, varies) {
      rows = (varies ? [] : (value ?? [])) as JsonObject[];
      const offered = row.fields.map((field) => choices(field));
      const wanted = JSON.stringify([rows.length, varies, offered]);
      if (wanted !== shape) {
        shape = wanted;
        add.disabled = offered.some((names) => names?.length === 0);
        cells = rows.map((_, index) => cellsOf(index));
        const heads = h(
          "div.heads",
          {},
          ...row.fields.map((f) => h("span", {}, formatName(f.name))),
        );
        const lines = cells.map((line, index) => {
          const remove = (): void => host.emit(rows.filter((_, other) => other !== index));
          return h(
            "div",
            {},
            ...line.map((cell) => cell.element),
            iconButton("close", "Remove the row", remove),
          );
        });
        fill(
          element,
          varies && h("div.aside", {}, "Varies"),
          rows.length > 0 && heads,
          ...lines,
          add,
        );
      }
      cells.forEach((line, i) =>
        line.forEach((cell, j) =>
          cell.show(rows[i][row.fields[j].name] ?? impliedBy(row.fields[j])),
        ),
      );
    },
  };
}
