// One open city: the parts that tools and panels share, and the commands that several of them offer.

import { Code, ConnectError } from "@connectrpc/connect";
import type { City } from "../../gen/citygen/v1/city_pb";
import { ErrorReason } from "../../gen/citygen/v1/error_pb";
import { CityMirror, decoderPool, Excerpt } from "../mirror";
import type { FormContext } from "../params/field_control";
import { notify, notifyError } from "../ui/notices";
import { detailOf, reasonOf } from "../ui/refusals";
import type { Quality } from "../view/quality";
import { Stage } from "../view/stage";
import { Company } from "./company";
import { Display } from "./display";
import { EditQueue } from "./edit_queue";
import type { Edit } from "./edit_steps";
import { Handles } from "./handles";
import { withEdits } from "./intent";
import { Outlines } from "./outlines";
import { Paging } from "./paging";
import { type Item, itemsOf, Selection } from "./selection";
import type { Session } from "./session";
import { Trouble } from "./trouble";

export class Editor {
  readonly mirror: CityMirror;
  readonly excerpt: Excerpt;
  readonly stage: Stage;
  readonly paging: Paging;
  readonly edits: EditQueue;
  readonly selection = new Selection();
  readonly trouble = new Trouble();
  readonly company: Company;
  readonly handles: Handles;
  readonly outlines: Outlines;
  readonly display: Display;
  readonly formContext: FormContext;

  private intent?: City;

  constructor(
    readonly session: Session,
    cityId: string,
    canvas: HTMLCanvasElement,
    quality: Quality,
    lod?: number,
  ) {
    const { client } = session;
    const decoder = decoderPool("decoder_worker.js");
    const mirror = new CityMirror(client, cityId, {
      decoder,
      textureSize: quality === "low" ? 128 : 512,
    });
    this.mirror = mirror;
    this.stage = new Stage(canvas, mirror, quality);
    // Before all others, who may read it when they hear of the change.
    const forgetIntent = (): void => (this.intent = undefined);
    mirror.addEventListener("commit", forgetIntent);
    this.edits = new EditQueue(session, mirror);
    this.edits.addEventListener("change", () => (forgetIntent(), this.stage.tick()));
    this.excerpt = new Excerpt(client, mirror);
    this.excerpt.addEventListener("change", forgetIntent);
    this.paging = new Paging(mirror, this.stage, this.excerpt, quality, lod);
    this.company = new Company(client, mirror, this.selection);
    this.handles = new Handles(
      mirror,
      this.stage,
      this.paging,
      this.selection,
      () => this.intended.nodes,
    );
    this.outlines = new Outlines(client, mirror, () => this.stage.tick());
    this.display = new Display(mirror, this.stage);
    this.formContext = session.formContext(() => cityId, mirror);

    let before = this.excerpt.records;
    this.excerpt.addEventListener("change", () => {
      const after = this.excerpt.records;
      this.selection.prune(before, after);
      before = after;
      this.stage.tick();
    });
    this.excerpt.addEventListener("error", ({ error }) => notifyError(error));
    mirror.addEventListener("commit", () => this.stage.cityChanged());
    const outline = (): void => {
      const { selection, trouble, company } = this;
      this.outlines.want([
        ...selection.items,
        ...trouble.items,
        ...company.others.flatMap(itemsOf),
      ]);
      this.stage.tick();
    };
    for (const source of [this.selection, this.trouble, this.company])
      source.addEventListener("change", outline);
    if (session.canEdit)
      for (const step of this.edits.resume()) step.catch((error: unknown) => this.complain(error));
  }

  /** The settings and the records that can be edited, as the user's edits will leave them. */
  get intended(): City {
    const { nodes, roads, cells } = this.excerpt.records;
    return (this.intent ??= withEdits(
      { ...this.mirror.document, nodes, roads, cells },
      this.edits.ahead,
    ));
  }

  send(edits: Edit[]): void {
    this.edits.apply(edits).catch((error: unknown) => this.complain(error));
  }

  cancel(gesture: string): void {
    this.edits.cancel(gesture).catch((error: unknown) => this.complain(error));
  }

  /** Says why something was refused, and marks what it is about. */
  complain(error: unknown): void {
    notifyError(error);
    this.trouble.mark(error);
  }

  /** Cells cannot be deleted: they go with their roads. */
  delete(items: Item[]): void {
    const edits = items.flatMap(({ kind, id }): Edit[] =>
      kind === "cells"
        ? []
        : [{ case: kind === "nodes" ? "deleteNode" : "deleteRoad", value: { id } }],
    );
    if (edits.length > 0) this.send(edits);
    else if (items.length > 0) notify("To remove a cell, delete one of the roads round it.");
  }

  reverse(kind: "undo" | "redo", skip = false): void {
    this.edits.reverse(kind, skip).catch((error: unknown) => {
      if (ConnectError.from(error).code !== Code.FailedPrecondition) return this.complain(error);
      if (detailOf(error)?.reason === ErrorReason.NOTHING_TO_REVERSE)
        return notify(`You have nothing to ${kind}.`);
      this.trouble.mark(error);
      notify(reasonOf(error), "refusal", {
        label: "Skip this step",
        run: () => this.reverse(kind, true),
      });
    });
  }
}
