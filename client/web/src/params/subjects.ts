// The things that a form's values are for, and how one parameter stands among them.

import type { JsonObject } from "@bufbuild/protobuf";
import type { Inactive } from "../../gen/citygen/v1/options_pb";
import { formatCount } from "../ui/format";
import type { Facts } from "./in_force";
import { overlay, same, type Value, valueAt } from "./values";

/** Layers of values, from weakest to strongest. The form edits `own`. */
export interface Layers {
  inherited?: JsonObject;
  own: JsonObject;
  /** What a road or cell sets for itself, when the form is of the defaults. */
  above?: JsonObject;
  facts?: Facts;
  /** How many things have these layers; by default one. */
  count?: number;
}

export interface Standing {
  value: Value;
  varies: boolean;
  own: boolean;
  /** Whether there is a list to inherit that is not empty. */
  inheritsEntries: boolean;
  /** The share of the things in which it is in force, as "3/16", unless that is all or none. */
  reach?: string;
  /** Why it is not in force in some, or in any. */
  reason?: string;
  /** Whether nothing that a user does to this city could bring it into force. */
  pointless: boolean;
}

export class Subjects {
  private readonly all;

  constructor(layers: Layers[]) {
    this.all = layers.map(({ inherited = {}, own, above = {}, facts, count = 1 }) => {
      const shown = overlay(inherited, own);
      const final = { ...overlay(shown, above), ...facts };
      return { inherited, own: overlay(own), above, shown, final, count };
    });
  }

  standing(path: string[], inactivity: (values: JsonObject) => Inactive | undefined): Standing {
    const judged = this.all.map((subject) => {
      const rule = inactivity(subject.final);
      const overridden = valueAt(subject.above, path) !== undefined;
      return {
        ...subject,
        rule,
        reason: overridden ? "A value set on the road or cell itself hides it." : rule?.reason,
      };
    });
    const active = judged.filter(({ reason }) => !reason);
    const values = (active.length > 0 ? active : judged).map(({ shown }) => valueAt(shown, path));
    const total = (some: typeof judged): string =>
      formatCount(some.reduce((sum, { count }) => sum + count, 0));
    const partly = active.length > 0 && active.length < judged.length;
    return {
      value: values[0],
      varies: values.some((value) => !same(value, values[0])),
      own: judged.some(({ own }) => valueAt(own, path) !== undefined),
      inheritsEntries: judged.some(({ inherited }) => !same(valueAt(inherited, path) ?? [], [])),
      reach: partly ? `${total(active)}/${total(judged)}` : undefined,
      reason: [...new Set(judged.flatMap(({ reason }) => reason ?? []))].join(" ") || undefined,
      pointless: judged.every(({ rule }) => rule?.when.every(({ field }) => field === "text_map")),
    };
  }
}
