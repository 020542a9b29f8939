// One open city: the parts that tools and panels share, and the commands that several of them offer.

import { Code, ConnectError } from "@connectrpc/connect";
import { CityMirror, decoderPool, Excerpt } from "../mirror";
import type { FormContext } from "../params/field_control";
import { notify, notifyError, reasonOf } from "../ui/notices";
import { type Quality, Stage } from "../view/stage";
import { Company, selectionOf } from "./company";
import { Display } from "./display";
import { type Edit, EditQueue } from "./edit_queue";
import { Handles } from "./handles";
import { Outlines } from "./outlines";
import { Paging } from "./paging";
import { type Item, Selection } from "./selection";
import type { Session } from "./session";

export class Editor {
  readonly mirror: CityMirror;
  readonly excerpt: Excerpt;
  readonly stage: Stage;
  readonly paging: Paging;
  readonly edits: EditQueue;
  readonly selection = new Selection();
  readonly company: Company;
  readonly handles: Handles;
  readonly outlines: Outlines;
  readonly display: Display;
  readonly formContext: FormContext;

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
    this.excerpt = new Excerpt(client, mirror);
    this.paging = new Paging(mirror, this.stage, this.excerpt, quality, lod);
    this.edits = new EditQueue(client, mirror);
    this.company = new Company(client, mirror, this.selection);
    this.handles = new Handles(mirror, this.stage, this.excerpt, this.paging);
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
      this.outlines.want([...this.selection.items, ...this.company.others.flatMap(selectionOf)]);
      this.stage.tick();
    };
    this.selection.addEventListener("change", outline);
    this.company.addEventListener("change", outline);
  }

  /** Cells cannot be deleted: they go with their roads. */
  delete(items: Item[]): void {
    const edits = items.flatMap(({ kind, id }): Edit[] =>
      kind === "cells"
        ? []
        : [{ case: kind === "nodes" ? "deleteNode" : "deleteRoad", value: { id } }],
    );
    if (edits.length > 0) this.edits.apply(edits).catch(notifyError);
    else if (items.length > 0) notify("To remove a cell, delete one of the roads round it.");
  }

  reverse(kind: "undo" | "redo", skip = false): void {
    this.edits.reverse(kind, skip).catch((error: unknown) => {
      const { code, rawMessage } = ConnectError.from(error);
      if (code !== Code.FailedPrecondition) return notifyError(error);
      if (/nothing to/.test(rawMessage)) return notify(reasonOf(error));
      notify(reasonOf(error), "refusal", {
        label: "Skip this step",
        run: () => this.reverse(kind, true),
      });
    });
  }
}
