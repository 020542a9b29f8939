// The editor and the screenshot tool read every city file that `citygen` reads.

import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBinary } from "@bufbuild/protobuf";
import { CitySchema } from "../../../client/web/gen/citygen/v1/city_pb";
import { ModelRole, UpAxis } from "../../../client/web/gen/citygen/v1/model_pb";
import { StreetPattern } from "../../../client/web/gen/citygen/v1/params_pb";
import { parseCity, uploadCity } from "../../../client/web/src/editor/city_file";
import { assetsAmong } from "../../../client/web/src/ui/chosen_files";
import type { CityClient } from "../../../client/web/src/mirror";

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

test("tells several tiles from one file with its companions", () => {
  const groups = (...names: string[]) =>
    assetsAmong(names.map((name) => new File([], name))).map((group) =>
      group.map(({ name }) => name).join(),
    );
  assert.deepEqual(groups("a.dbf", "A.shp", "a.unheard_of"), ["A.shp,a.dbf,a.unheard_of"]);
  assert.deepEqual(groups("a.bil", "b.hdr", "b.bil", "a.hdr"), ["a.bil,a.hdr", "b.bil,b.hdr"]);
});

test("does not take two files of one name for the same", async () => {
  const sent: Uint8Array[] = [];
  const client = {
    uploadAsset: ({ data }: { data?: Uint8Array }) => ({
      complete: !!data && sent.push(data) > 0,
      received: 0n,
    }),
    createCity: () => ({}),
  } as unknown as CityClient;
  const upload = async (paths: string[], ...files: File[]) => {
    const json = JSON.stringify({ models: paths.map((path) => ({ file: { path } })) });
    const folder = files[0].name.includes("/") ? "town/" : "";
    await uploadCity({ client, cityId: "a" }, [new File([json], `${folder}city.json`), ...files]);
    return fromBinary(CitySchema, sent[sent.length - 1]).models.map(({ file }) => file);
  };
  const paths = ["house/model.obj", "shop/Model.obj"];
  await assert.rejects(upload(paths, new File(["v"], "model.obj")), /called model\.obj.*as a zip/);

  const [house, shop] = await upload(
    paths,
    new File(["mtllib a.mtl"], "town/house/model.obj"),
    new File(["newmtl a"], "town/house/a.mtl"),
    new File(["v"], "town/shop/Model.obj"),
  );
  assert.notEqual(house?.sha256, shop?.sha256);
  assert.deepEqual(
    [house, shop].map((file) => file?.companions.map(({ path }) => path)),
    [["a.mtl"], []],
  );

  const twice = await upload([paths[0], paths[0]], new File(["v"], "model.obj"));
  assert.equal(twice[0]?.sha256, twice[1]?.sha256);
});
