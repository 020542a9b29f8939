// One parameter in a form: its name, its control, and what there is to say about it.

import type { DescField } from "@bufbuild/protobuf";
import { h, iconButton } from "../ui/dom";
import { formatName } from "../ui/format";
import { type Control, type Host, specOf } from "./control";
import { fieldControl, type FormContext } from "./field_control";
import type { Standing } from "./subjects";
import { isEmpty, type Value } from "./values";

export class FieldRow {
  readonly element: HTMLElement;
  readonly control: Control;

  private readonly holder: HTMLFieldSetElement;
  private readonly reach = h("span.reach");
  private readonly reason = h("p.reason");
  private readonly remark = h("p.remark");
  private readonly problem = h("p.problem", { role: "alert", hidden: true });
  private inheritsEntries = false;

  /** An empty list is emitted only to take the place of one that is inherited. */
  constructor(
    private readonly field: DescField,
    context: FormContext,
    host: Omit<Host, "refuse">,
  ) {
    const emit = (value: Value, gesture?: string): void => {
      this.complain("");
      host.emit(isEmpty(value) && !this.inheritsEntries ? undefined : value, gesture);
    };
    const refuse = (reason: string): void => this.complain(reason);
    this.control = fieldControl(field, context, { ...host, emit, refuse });
    this.holder = h("fieldset", {}, this.control.element);
    const name = formatName(field.name);
    const reset = (): void => {
      this.control.abandon?.();
      emit(undefined);
    };
    this.element = h(
      "div.row",
      { title: hintOf(field) },
      h("span.name", {}, name, this.reach),
      this.holder,
      iconButton("reset", `Reset ${name.toLowerCase()}`, reset),
      this.reason,
      this.remark,
      this.problem,
    );
    this.element.classList.toggle("list", field.fieldKind === "list");
  }

  /** `said` is the reason that the row above gives, and that this one need not repeat. */
  show({ value, varies, own, inheritsEntries, reach, reason }: Standing, said?: string): void {
    const inactive = !!reason && !reach;
    this.inheritsEntries = inheritsEntries;
    this.element.classList.toggle("own", own);
    this.holder.disabled = inactive;
    this.reach.textContent = reach ?? "";
    this.reason.textContent = inactive ? reason : "";
    this.reason.classList.toggle("repeated", reason === said);
    const skips = reach && `In force in ${reach.replace("/", " of ")}. In the rest: ${reason}`;
    this.remark.textContent = inactive ? "" : [skips, specOf(this.field).scope].join(" ").trim();
    this.control.show(value, varies);
  }

  complain(reason: string): void {
    this.problem.textContent = reason;
    this.problem.hidden = !reason;
  }
}

function hintOf(field: DescField): string {
  const { meaning, min, max, unit } = specOf(field);
  return min === undefined || max === undefined
    ? meaning
    : `${meaning} From ${min} to ${`${max} ${unit}`.trim()}.`;
}
