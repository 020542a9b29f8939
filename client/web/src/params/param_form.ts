// A form for any message, derived from its fields' declarations: a new parameter in the protos
// appears here with its unit, range and meaning, and no change to the editor.

import type { DescField, DescMessage, DescOneof, JsonObject } from "@bufbuild/protobuf";
import { h, iconButton } from "../ui/dom";
import { formatName } from "../ui/format";
import { specOf, type Value } from "./control";
import { fieldControl, type FormContext, isAsset, selectControl } from "./field_control";
import { valueAt, withValue } from "./values";

export interface FormChange {
  /** The field that changed, as a field mask names it. */
  path: string;
  /** The whole message, after the change. */
  values: JsonObject;
  gesture?: string;
}

export interface FormOptions {
  /** Without it, the form is a draft that keeps its own values. */
  onChange?: (change: FormChange) => void;
  /** Paths of the fields to show; all by default. */
  only?: string[];
  /** Paths of fields to leave out. */
  except?: string[];
  /** Paths of fields that mean nothing beside these values, and are hidden for now. */
  moot?: (values: JsonObject) => string[];
  /** Paths of the sections that start open. */
  open?: string[];
}

export class ParamForm {
  readonly element = h("div.form");
  values: JsonObject = {};
  private inherited: JsonObject = {};
  private readonly refreshers: (() => void)[] = [];
  private readonly elements = new Map<string, HTMLElement>();
  /** Paths of the members of oneofs. */
  private readonly alternatives = new Set<string>();

  constructor(
    schema: DescMessage,
    private readonly context: FormContext,
    private readonly options: FormOptions = {},
  ) {
    this.element.append(...this.members(schema, []));
  }

  /** A field that `values` lacks shows what it inherits. */
  show(values: JsonObject, inherited = this.inherited): this {
    this.values = values;
    this.inherited = inherited;
    for (const refresh of this.refreshers) refresh();
    const moot = this.options.moot?.(values) ?? [];
    for (const [path, element] of this.elements)
      element.classList.toggle("moot", moot.includes(path));
    return this;
  }

  /** The values, less those that are hidden. */
  get meant(): JsonObject {
    const moot = this.options.moot?.(this.values) ?? [];
    return moot.reduce(
      (values, path) =>
        valueAt(values, path.split(".")) === undefined
          ? values
          : withValue(values, path.split("."), undefined),
      this.values,
    );
  }

  private members(schema: DescMessage, parent: string[]): HTMLElement[] {
    const { only, except = [] } = this.options;
    if (!only) {
      // Sections last, or a field after one would seem to belong to it.
      const rank = (member: DescField | DescOneof): number =>
        Number(member.kind === "field" && isSection(member));
      return schema.members
        .filter(({ name }) => !except.includes([...parent, name].join(".")))
        .sort((a, b) => rank(a) - rank(b))
        .flatMap((member) =>
          member.kind === "oneof" ? this.oneof(member, parent) : this.field(member, parent),
        );
    }
    const wanted = ({ name }: DescField): boolean => {
      const path = `${[...parent, name].join(".")}.`;
      return only.some((other) => `${other}.`.startsWith(path) || path.startsWith(`${other}.`));
    };
    return schema.fields.filter(wanted).map((field) => this.field(field, parent));
  }

  private field(field: DescField, parent: string[]): HTMLElement {
    const path = [...parent, field.name];
    if (field.oneof) this.alternatives.add(path.join("."));
    if (field.message && isSection(field)) {
      const open = !!field.oneof || this.options.open?.includes(path.join("."));
      const summary = h("summary", {}, formatName(field.name));
      const section = h("details", { open }, summary, ...this.members(field.message, path));
      this.elements.set(path.join("."), section);
      return section;
    }
    const set = (value: Value, gesture?: string): void => this.set(path, value, gesture);
    const control = fieldControl(field, this.context, set);
    const name = formatName(field.name);
    const reset = iconButton("reset", `Reset ${name.toLowerCase()}`, () => set(undefined));
    const row = h(
      "div.row",
      { title: hintOf(field) },
      h("span.name", {}, name),
      control.element,
      reset,
    );
    row.dataset.path = path.join(".");
    this.elements.set(row.dataset.path, row);
    row.classList.toggle("list", field.fieldKind === "list");
    this.refreshers.push(() => {
      const own = valueAt(this.values, path);
      row.classList.toggle("own", own !== undefined);
      control.show(own ?? valueAt(this.inherited, path));
    });
    return row;
  }

  private oneof(oneof: DescOneof, parent: string[]): HTMLElement[] {
    const active = (): DescField | undefined =>
      oneof.fields.find(({ name }) => valueAt(this.values, [...parent, name]) !== undefined);
    const names = oneof.fields.map(({ name }): [string, string] => [name, name]);
    const control = selectControl(oneof.name, names, (name) => {
      const [old, next] = [active(), oneof.fields.find((field) => field.name === name)];
      if (old) this.set([...parent, old.name], undefined);
      if (next) this.set([...parent, next.name], next.enum?.values[1].name ?? {});
    });
    const parts = oneof.fields.map((field) => this.field(field, parent));
    this.refreshers.push(() => {
      control.show(active()?.name);
      parts.forEach((part, index) => (part.hidden = oneof.fields[index] !== active()));
    });
    return [
      h("div.row", {}, h("span.name", {}, formatName(oneof.name)), control.element),
      ...parts,
    ];
  }

  private set(path: string[], value: Value, gesture?: string): void {
    let values = withValue(this.values, path, value);
    // An empty section still means something, such as "there is water", so it goes with its last field.
    for (let parent = path.slice(0, -1); parent.length > 0; parent = parent.slice(0, -1)) {
      const emptied = JSON.stringify(valueAt(values, parent)) === "{}";
      if (!emptied || this.alternatives.has(parent.join("."))) break;
      values = withValue(values, parent, undefined);
    }
    this.show(values);
    this.options.onChange?.({ path: path.join("."), values, gesture });
  }
}

function isSection(field: DescField): boolean {
  return field.fieldKind === "message" && !isAsset(field);
}

function hintOf(field: DescField): string {
  const { meaning, min, max, unit } = specOf(field);
  return min === undefined || max === undefined
    ? meaning
    : `${meaning} From ${min} to ${`${max} ${unit}`.trim()}.`;
}
