// A form for any message, derived from its fields' declarations: a new parameter in the protos
// appears here with its unit, range and meaning, and no change to the editor.

import type { DescField, DescMessage, DescOneof, JsonObject } from "@bufbuild/protobuf";
import { h } from "../ui/dom";
import { formatName } from "../ui/format";
import { type FormContext, selectControl } from "./field_control";
import { FieldRow } from "./field_row";
import { inactivityOf } from "./in_force";
import { type Layers, Subjects } from "./subjects";
import { isEmpty, isGroup, type Value, valueAt, withValue } from "./values";

export interface FormChange {
  /** The field that changed, as a field mask names it. */
  path: string;
  value: Value;
  gesture?: string;
}

export interface FormOptions {
  /** Without it, the form is a draft that keeps its own values. With it, it must be shown anew. */
  live?: { change(change: FormChange): void; cancel(gesture: string): void };
  /** Paths of the fields to show; all by default. */
  only?: string[];
  /** Paths of fields to leave out. */
  except?: string[];
  /** Paths of fields that mean nothing beside these values, and are hidden for now. */
  moot?: (values: JsonObject) => string[];
  /** What fields that are left out stand for, beside these values. */
  implied?: (values: JsonObject) => JsonObject;
  /** Paths of the sections that start open. */
  open?: string[];
}

export class ParamForm {
  readonly element = h("div.form");
  values: JsonObject = {};

  private initial?: JsonObject;
  private readonly rows = new Map<string, [FieldRow, ReturnType<typeof inactivityOf>]>();
  private readonly sections = new Map<string, HTMLElement>();
  private readonly choosers: (() => void)[] = [];
  /** Paths of the members of oneofs. */
  private readonly alternatives = new Set<string>();

  constructor(
    private readonly schema: DescMessage,
    private readonly context: FormContext,
    private readonly options: FormOptions = {},
  ) {
    this.element.append(...this.members(schema, []));
  }

  show(own: JsonObject): this {
    this.showLayers([{ own, inherited: this.options.implied?.(own) }]);
    return this;
  }

  /** For several things at once, or one that inherits. There must be one. */
  showLayers(layers: Layers[]): void {
    this.values = layers[0].own;
    this.initial ??= this.values;
    const subjects = new Subjects(layers);
    const moot = this.options.moot?.(this.values) ?? [];
    let above: { row: FieldRow; reason?: string } | undefined;
    for (const [path, [row, inactivity]] of this.rows) {
      const standing = subjects.standing(path.split("."), inactivity);
      const adjacent = above?.row.element === row.element.previousElementSibling;
      row.show(standing, adjacent ? above?.reason : undefined);
      row.element.classList.toggle("moot", moot.includes(path) || standing.pointless);
      above = { row, reason: standing.reach ? undefined : standing.reason };
    }
    for (const [path, section] of this.sections) {
      const used = section.querySelector(".row:not(.moot)");
      section.classList.toggle("moot", moot.includes(path) || !used);
    }
    for (const refresh of this.choosers) refresh();
  }

  /** The values, less those that are hidden. */
  get meant(): JsonObject {
    const moot = this.options.moot?.(this.values) ?? [];
    return moot.reduce((rest, path) => withValue(rest, path.split("."), undefined), this.values);
  }

  /** Waits for the files that have been chosen. */
  async ready(): Promise<void> {
    for (const [{ element, control }] of this.rows.values())
      if (!element.closest(".moot, [hidden]")) await control.ready?.();
  }

  /** Gives up the uploads and complaints of the fields whose paths start so. */
  abandon(prefix = ""): void {
    for (const [path, [row]] of this.rows) {
      if (!path.startsWith(prefix)) continue;
      row.control.abandon?.();
      row.complain("");
    }
  }

  private members(schema: DescMessage, parent: string[]): HTMLElement[] {
    const { only, except = [] } = this.options;
    if (!only) {
      // Sections last, or a field after one would seem to belong to it.
      const rank = (member: DescField | DescOneof): number =>
        Number(member.kind === "field" && isGroup(member));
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
    const names = [...parent, field.name];
    const path = names.join(".");
    const { live, open } = this.options;
    if (field.oneof) this.alternatives.add(path);
    if (field.message && isGroup(field)) {
      const summary = h("summary", {}, formatName(field.name));
      const section = h("details", {}, summary, ...this.members(field.message, names));
      section.open = !!field.oneof || !!open?.includes(path);
      section.dataset.path = path;
      this.sections.set(path, section);
      return section;
    }
    const row = new FieldRow(field, this.context, {
      live: !!live,
      emit: (value, gesture) =>
        live ? live.change({ path, value, gesture }) : this.set(names, value),
      emitMore: path.endsWith("height_map.file")
        ? (files) =>
            this.set(
              [...parent, "more_tiles"],
              files.map((file) => ({ file })),
            )
        : undefined,
      cancel: (gesture) => live?.cancel(gesture),
    });
    row.element.dataset.path = path;
    this.rows.set(path, [row, inactivityOf(this.schema, path)]);
    return row.element;
  }

  private oneof(oneof: DescOneof, parent: string[]): HTMLElement[] {
    const active = (): DescField | undefined =>
      oneof.fields.find(({ name }) => valueAt(this.values, [...parent, name]) !== undefined);
    const names = oneof.fields.map(({ name }): [string, string] => [name, name]);
    const control = selectControl(oneof.name, names, (name) => {
      const [old, next] = [active(), oneof.fields.find((field) => field.name === name)];
      if (old) this.abandon(`${[...parent, old.name].join(".")}.`);
      if (old) this.set([...parent, old.name], undefined);
      if (next) this.set([...parent, next.name], next.enum?.values[1].name ?? {});
    });
    const parts = oneof.fields.map((field) => this.field(field, parent));
    this.choosers.push(() => {
      control.show(active()?.name);
      parts.forEach((part, index) => (part.hidden = oneof.fields[index] !== active()));
    });
    return [
      h("div.row", {}, h("span.name", {}, formatName(oneof.name)), control.element),
      ...parts,
    ];
  }

  private set(path: string[], value: Value): void {
    let values = withValue(this.values, path, value);
    // An empty section still means something, such as "there are rivers". So it goes with its last
    // field, unless it was chosen, or was there and empty to begin with.
    for (let parent = path.slice(0, -1); parent.length > 0; parent = parent.slice(0, -1)) {
      const meant =
        this.alternatives.has(parent.join(".")) || isEmpty(valueAt(this.initial ?? {}, parent));
      if (meant || !isEmpty(valueAt(values, parent))) break;
      values = withValue(values, parent, undefined);
    }
    this.show(values);
  }
}
