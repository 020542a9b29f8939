// The mirror's handling of a stream, with no server.

import assert from "node:assert/strict";
import { test } from "node:test";
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { CitySchema } from "../../../client/web/gen/citygen/v1/city_pb";
import { WatchCityResponseSchema } from "../../../client/web/gen/citygen/v1/watch_pb";
import { Update } from "../../../client/web/src/mirror/update";

const CITY = create(CitySchema, { seed: 7n, nodes: [{ id: 1n }, { id: 3n }], roads: [{ id: 1n }] });

function updateOf(...messages: MessageInitShape<typeof WatchCityResponseSchema>[]): Update<string> {
  const update = new Update(CITY, (_, bytes) => new TextDecoder().decode(bytes));
  for (const message of messages) update.add(create(WatchCityResponseSchema, message));
  return update;
}

function part(id: string, text: string, offset = 0, size = text.length) {
  return {
    info: { id },
    data: new TextEncoder().encode(text),
    offset: BigInt(offset),
    size: BigInt(size),
  };
}

test("joins the parts of a chunk", () => {
  const update = updateOf(
    { chunks: [part("a", "ab", 0, 5)] },
    { chunks: [part("a", "cde", 2, 5)] },
  );
  assert.equal(update.chunks.get("a")?.content, "abcde");
  assert.equal(update.bytes, 5);
});

test("refuses a part that leaves a gap", () => {
  assert.throws(
    () => updateOf({ chunks: [part("a", "ab", 0, 5), part("a", "de", 3, 5)] }),
    /out of order/,
  );
});

test("a later word on a chunk replaces an earlier one", () => {
  const update = updateOf(
    { removedChunkIds: ["back"], chunks: [part("gone", "x"), part("twice", "old")] },
    { removedChunkIds: ["gone"], chunks: [part("back", "y"), part("twice", "new")] },
  );
  assert.deepEqual([...update.removed], ["gone"]);
  assert.deepEqual(
    Array.from(update.chunks.values(), ({ content }) => content),
    ["new", "y"],
  );
});

test("applies changes in order of id, and leaves the old document alone", () => {
  const nodes = [{ id: 2n, after: { id: 2n, x: 5 } }, { id: 1n }];
  const { document } = updateOf({
    revisions: [{ change: { nodes, settings: { after: { seed: 8n } } } }],
  });
  assert.deepEqual(
    document.nodes.map(({ id, x }) => [id, x]),
    [
      [2n, 5],
      [3n, 0],
    ],
  );
  assert.deepEqual([document.seed, document.roads.length], [8n, 1]);
  assert.deepEqual([CITY.seed, CITY.nodes[0].id], [7n, 1n]);
});

test("merges the pages of a whole document", () => {
  const { document } = updateOf(
    { resetDocument: true, document: { seed: 9n, nodes: [{ id: 4n }] } },
    { document: { nodes: [{ id: 5n }] } },
  );
  assert.deepEqual(
    [document.seed, document.nodes.map(({ id }) => id), document.roads],
    [9n, [4n, 5n], []],
  );
});
