"""A city made from a text map and a model of the user's, as a watcher gets it."""
import base64
import json
import struct

from google.protobuf.json_format import ParseDict

from cities import around, edit, refused
from citygen import Watch
from citygen.v1 import chunk_pb2 as chunk
from citygen.v1 import city_service_pb2 as api
from citygen.v1.recipe_pb2 import CityRecipe

MAP = (b"#" * 64 + b"\r\n" + (b"#......." * 8 + b"\r\n") * 7) * 4
HUT = b"mtllib hut.mtl\nusemtl wall\nv 0 0 0\nv 8 0 0\nv 0 5 6\nvt 0 1\nf 1/1 2/1 3/1\n"
# A PNG of a red pixel and a blue one.
PICTURE = base64.b64decode("iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAIAAAB7QOjdAAAADUlEQVR4"
                           "nGP4zwAE/wEHAAH/4iOeWQAAAABJRU5ErkJggg==")


def gltf_of(held):
    (size,) = struct.unpack_from("<I", held.data, 12)
    return json.loads(held.data[20:20 + size])


def test_a_model_and_its_picture_come_once(ann):
    def file(name, data):
        return {"path": name, "sha256": ann.upload("huts", data)}

    companions = [file("hut.mtl", b"newmtl wall\nmap_Kd wall.png\n"), file("wall.png", PICTURE)]
    recipe = {"textMap": {"file": file("map.txt", MAP)},
              "models": [{"name": "hut", "file": {**file("hut.obj", HUT),
                                                  "companions": companions}}]}
    ann.create_city("huts", ParseDict(recipe, CityRecipe()))
    with Watch(ann, "huts", encoding=chunk.ENCODING_PLAIN) as watch:
        mirror = watch.reach(1)
        (hut,) = [name for name in mirror.chunks if name.startswith("prototype/model_hut")]
        (material,) = gltf_of(mirror.chunks[hut])["materials"]
        placing = [held for held in mirror.chunks.values() if hut in held.info.prototype_ids]
        assert len(placing) > 4 and not any("meshes" in gltf_of(held) for held in placing)
        assert not any(b"\x89PNG" in held.data for held in mirror.chunks.values())
        (sent,) = ann.start(api.GetMaterialsRequest(city_id="huts", names=[material["name"]]))
        assert sent.material.colour_map.startswith(b"\x89PNG")

        first = mirror.hashes()
        for change in (edit(set_cell_defaults={"params": {"buildings": {"packing": {"gap": 3}}}}),
                       edit(set_text_map={"textMap": {"squareSize": 12}})):
            watch.reach(ann.apply("huts", [change]).revision)
            assert any(hut in mirror.chunks[name].info.prototype_ids for name in mirror.changed)
            assert hut in mirror.chunks and hut not in mirror.changed
        ann.undo("huts")
        assert watch.reach(ann.undo("huts").revision).hashes() == first

    for lod_distances in ([], [0]):
        with Watch(ann, "huts", viewport=around(100, 100, 50, *lod_distances)) as watch:
            while not watch.complete:
                next(watch)
            seen = watch.mirror.chunks
        tiles = {(held.info.tile_x, held.info.tile_y) for held in seen.values()}
        assert tiles == {(0, 0)} and (hut + "_box" if lod_distances else hut) in seen

    with refused("INVALID_ARGUMENT", "line 2, column 1"):
        ann.apply("huts", [edit(set_text_map={"textMap": {"file": file("bad.txt", b".\n?")}})])
    with refused("FAILED_PRECONDITION", "text map"):
        ann.apply("huts", [edit(add_node={"x": 5, "y": 5})])
