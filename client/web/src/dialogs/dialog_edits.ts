import type { EditResult } from "../../gen/citygen/v1/edit_pb";
import type { Edit } from "../editor/edit_steps";
import type { Editor } from "../editor/editor";
import { randomId } from "../ui/random_id";

/** Applies a dialog's edits. If it is cancelled before the reply, they are taken back without trace. */
export async function applyUnless(
  cancelled: AbortSignal,
  editor: Editor,
  edits: Edit[],
): Promise<EditResult[]> {
  cancelled.throwIfAborted();
  const gesture = randomId();
  const cancel = (): void => editor.cancel(gesture);
  cancelled.addEventListener("abort", cancel);
  try {
    const results = await editor.edits.apply(edits, gesture);
    cancelled.throwIfAborted();
    return results;
  } finally {
    cancelled.removeEventListener("abort", cancel);
  }
}
