// What the user has asked of the server, as data that a tab keeps through a reload.

import { create, fromBinary, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { base64Decode, base64Encode } from "@bufbuild/protobuf/wire";
import { EditBatchSchema, type EditSchema } from "../../gen/citygen/v1/edit_pb";

export type Edit = NonNullable<MessageInitShape<typeof EditSchema>["kind"]>;

export interface Step {
  /** A join is an edit that is made only if it snaps to something. */
  action: "edit" | "join" | "cancel" | "undo" | "redo";
  requestId: string;
  edits: Edit[];
  gestureId: string;
  /** Forgets a step that cannot be undone or redone. */
  skip?: boolean;
}

const KEY = "citygen.unsent.";

export function keepSteps(cityId: string, steps: Step[]): void {
  const plain = steps.map(({ action, requestId, gestureId, skip, edits }) => {
    const batch = create(EditBatchSchema, { edits: edits.map((kind) => ({ kind })) });
    return {
      action,
      requestId,
      gestureId,
      skip,
      edits: base64Encode(toBinary(EditBatchSchema, batch)),
    };
  });
  if (plain.length > 0) sessionStorage.setItem(KEY + cityId, JSON.stringify(plain));
  else sessionStorage.removeItem(KEY + cityId);
}

export function keptSteps(cityId: string): Step[] {
  const plain = JSON.parse(sessionStorage.getItem(KEY + cityId) ?? "[]") as (Omit<Step, "edits"> & {
    edits: string;
  })[];
  return plain.map((step) => ({
    ...step,
    edits: fromBinary(EditBatchSchema, base64Decode(step.edits)).edits.map(({ kind }) => kind),
  }));
}

/** Those for which this tab keeps steps. */
export function citiesWithSteps(): string[] {
  return Object.keys(sessionStorage).flatMap((key) =>
    key.startsWith(KEY) ? key.slice(KEY.length) : [],
  );
}

/** The edits among `steps` that no later one of them undoes or cancels. */
export function standingEdits(steps: Step[]): Edit[] {
  const [done, undone]: Pick<Step, "gestureId" | "edits">[][] = [[], []];
  for (const { action, gestureId, edits } of steps) {
    const continues = !!gestureId && done.at(-1)?.gestureId === gestureId;
    if (action === "undo") undone.push(...done.splice(-1));
    if (action === "redo") done.push(...undone.splice(-1));
    if (action === "cancel" && continues) done.pop();
    if (action !== "edit") continue;
    undone.length = 0;
    if (continues) done[done.length - 1].edits.push(...edits);
    else done.push({ gestureId, edits: [...edits] });
  }
  return done.flatMap(({ edits }) => edits);
}
