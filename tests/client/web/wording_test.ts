// What the server says for the command line is reworded for the editor.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Code, ConnectError } from "@connectrpc/connect";
import { ErrorDetailSchema } from "../../../client/web/gen/citygen/v1/error_pb";
import { fieldsOf, inEditorTerms, reasonOf } from "../../../client/web/src/ui/refusals";

test("flags and paths become the names of controls", () => {
  for (const [said, shown] of [
    [
      "Give its width with --terrain-size (terrain.heightMap.size), and its range with --heights MIN:MAX",
      "Give its width with “Size”, and its range with “Heights”",
    ],
    ["terrain.water.level (--water-level) floods all the land", "“Level” floods all the land"],
    ["so it is made 12 m across (see --model-unit).", "so it is made 12 m across."],
    ["raise --max-branches, at (1.0, 2.0)", "raise “Max branches”, at (1.0, 2.0)"],
    ['"terrain.png (--size)": it is empty', '"terrain.png (--size)": it is empty'],
  ])
    assert.equal(inEditorTerms(said), shown);
});

test("a refusal names its field, and those that it mentions", () => {
  const value = { field: "roads.mergeDistance", description: "choose a part with --bbox" };
  const error = new ConnectError("", Code.InvalidArgument, {}, [
    { desc: ErrorDetailSchema, value },
  ]);
  assert.equal(reasonOf(error), "Merge distance: choose a part with “Bounds”");
  assert.deepEqual(fieldsOf(error), ["roads.merge_distance", "roads.bounds"]);
});
