// The editor and the screenshot tool read every city file that `citygen` reads.

import assert from "node:assert/strict";
import { test } from "node:test";
import { ModelRole, UpAxis } from "../../../client/web/gen/citygen/v1/model_pb";
import { StreetPattern } from "../../../client/web/gen/citygen/v1/params_pb";
import { downloadCity, parseCity, uploadCity } from "../../../client/web/src/editor/city_file";
import type { CityClient, CityMirror } from "../../../client/web/src/mirror";

const TEXT = `{ // A "comment".\r
  "seed": 18446744073709551615, /* another */
  "cell_defaults": {"streets": {"pattern": "Tensor"}},
  "models": [{"role": "tree", "up": "up-axis-z"}],
  "nodes": [{"id": 1, "x": 0.12345678901234567, "label": "Zürich // /* 𝄞 \\" */"}]}`;

function utf32(text: string): Buffer {
  return Buffer.from(Uint32Array.from([...text], (letter) => letter.codePointAt(0) ?? 0).buffer);
}

test("reads comments, short choices and 64-bit numbers, in every encoding", () => {
  for (const text of [TEXT, `\ufeff${TEXT}`]) {
    const wide = (): Buffer => Buffer.from(text, "utf16le");
    const files = [Buffer.from(text), wide(), wide().swap16(), utf32(text), utf32(text).swap32()];
    for (const bytes of files) {
      const { seed, cellDefaults, models, nodes } = parseCity("a.json", bytes);
      assert.equal(seed, 2n ** 64n - 1n);
      assert.equal(cellDefaults?.streets?.pattern, StreetPattern.TENSOR);
      assert.deepEqual([models[0].role, models[0].up], [ModelRole.TREE, UpAxis.Z]);
      assert.equal(nodes[0].label, 'Zürich // /* 𝄞 " */');
      assert.equal(nodes[0].x.toFixed(12), "0.123456789012");
    }
  }
});

test("names the file and the choice that it does not know", () => {
  const bytes = Buffer.from('{"models": [{"role": "shrub"}]}');
  assert.throws(() => parseCity("a.json", bytes), /a\.json is not a city.*shrub/);
});

test("refuses a field that is given twice", () => {
  const parse = (text: string) => parseCity("a.json", Buffer.from(text));
  assert.throws(() => parse('{"nodes": [{"id": 1}], "nodes": []}'), /"nodes" is given twice/);
  assert.throws(() => parse('{"roads": [{"node_a": 1, "nodeA" : 2}]}'), /"nodeA" is given twice/);
  const sound = '{"nodes": [{"label": "\\"x\\": }", "x": 1}, {"label": "x", "x": 2}]} // "nodes":';
  assert.equal(parse(sound).nodes.length, 2);
});

test("does not take two files of one name for the same", async () => {
  const text = (...files: object[]) => JSON.stringify({ models: files.map((file) => ({ file })) });
  const chosen = (json: string) => [new File([json], "city.json"), new File(["v"], "model.obj")];
  const client = {
    uploadAsset: () => ({ complete: true }),
    createCity: () => ({}),
    getCity: () => ({ city: parseCity("city.json", Buffer.from(stored)) }),
  } as unknown as CityClient;
  const local = text({ path: "house/model.obj" }, { path: "shop/Model.obj" });
  const stored = text({ path: "model.obj", sha256: "aa" }, { path: "model.obj", sha256: "bb" });
  for (const json of [local, stored])
    await assert.rejects(
      uploadCity(client, "a", chosen(json)),
      /called model\.obj.*citygen create/,
    );
  await assert.rejects(
    downloadCity(client, { cityId: "a", commit: { revision: 1n } } as CityMirror),
    /called model\.obj.*citygen get/,
  );

  const twice = text({ path: "house/model.obj" }, { path: "house/model.obj" });
  assert.equal(await uploadCity(client, "a", chosen(twice)), "a");
  assert.equal(await uploadCity(client, "a", chosen(stored).slice(0, 1)), "a");
});
