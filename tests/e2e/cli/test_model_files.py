"""One box, in every form that models come in, is the same building."""
import base64
import ctypes
import ctypes.util
import json
import re
import struct
from pathlib import Path

import collada
import numpy as np
import pytest
from pytest import approx

import readers
from boxes import BRICK, LEAF, Placed, data_uri, gltf, obj, png, write
from command import citygen, refused_city, succeed
from saved_forms import EVERY_FORM, EVERY_FORM_BUT_CASE

pytestmark = pytest.mark.usefixtures("here")


def box(*arguments):
    placed = Placed(*arguments)
    assert placed.volume == approx(640, rel=0.01) and placed.size == approx((10, 8, 8), abs=0.05)
    assert "The model" not in placed.summary
    return placed


def textured_obj(picture="brick.png", more=""):
    write("a.mtl", f"newmtl other\nKd 0 0 1\nnewmtl Grüne Wand\nmap_Kd {picture}\n{more}")
    return write("a.obj", obj())


def assert_brick(placed):
    assert placed.picture.tolist() == [[[200, 30, 30], [90, 20, 20]]] * 2


@EVERY_FORM
def test_obj_with_continued_lines(saved):
    write("a.mtl", saved("newmtl Grüne Wand\nKd 1 \\\n 0.2 0\n".replace("ü", "u")))
    text = obj().replace("ü", "u").replace("v -5 8 ", "v -5 \\\n8 \\\n").replace("/2 ", "/2\\\n")
    assert box(write("a.obj", saved("# Für C:\\models\\\n" + text))).colour == approx((1, 0.2, 0))


@pytest.mark.parametrize("colour", ["255 51 0", "1 0.2 0", "1,0 0,2 0"])
def test_obj_vertex_colours(colour):
    assert box(write("a.obj", obj(colour, head=""))).colour == approx((1, 0.2, 0))


@pytest.mark.parametrize("named, kept", [
    (r"C:\Users\Zoë\My Art\Brick.PNG", "brick.png"), (r"C:\kit\maps\brick.png", "maps/brick.png"),
    (r'-bm 1 -s 1 1 "D:\\art\\old brick.png"', "Textures/old brick.png"),
    (r"\\server\share\brick.png", "a/b/brick.png")])
def test_a_picture_named_by_its_authors_path(named, kept):
    write(kept, BRICK)
    assert_brick(box(textured_obj(named)))


def tga(run_length):
    pixels = [bytes((30, 30, 200)), bytes((20, 20, 90))] * 2
    return (struct.pack("<3B5x4H2B", 0, 0, 10 if run_length else 2, 0, 0, 2, 2, 24, 0)
            + b"".join(b"\x80" * run_length + pixel for pixel in pixels))


@pytest.mark.parametrize("name", ["plain.tga", "packed.TGA", "a.bmp", "a.webp"])
def test_each_format_of_picture(name):
    if name.lower().endswith(".tga"):
        write(name, tga(name.startswith("packed")))
    else:
        succeed("gdal_translate", "-q", "-b", 1, "-b", 2, "-b", 3, "-co", "LOSSLESS=YES",
                write("a.png", BRICK), name)
    assert_brick(box(textured_obj(name)))


def test_a_picture_that_is_not_read_leaves_the_model_plain():
    placed = Placed(textured_obj(write("a.dds", b"DDS |" + bytes(200))))
    assert "a DDS picture; save it as a PNG" in placed.summary and placed.picture is None


@pytest.mark.parametrize("uri, name", [("a+b.png", "a+b.png"), ("a%2Bb%20c.png", "a+b c.png"),
                                       ("a+b.png", "a b.png"), ("100%.png", "100%.png")])
def test_gltf_uris(uri, name):
    write(name, BRICK)
    model = gltf(picture=uri)
    write("x+y.bin", base64.b64decode(model["buffers"][0]["uri"].split(",")[1]))
    model["buffers"][0]["uri"] = "x+y.bin"
    assert_brick(box(write("a.gltf", model)))


def test_gltf_with_a_webp_picture():
    succeed("gdal_translate", "-q", "-co", "LOSSLESS=YES", write("a.png", BRICK), "a.webp")
    model = gltf(picture=data_uri(Path("a.webp").read_bytes()).replace("application/octet-stream",
                                                                       "image/webp"))
    model.update(textures=[{"extensions": {"EXT_texture_webp": {"source": 0}}}],
                 extensionsRequired=["EXT_texture_webp"])
    assert_brick(box(write("a.gltf", model)))


def test_gltf_with_draco():
    succeed("draco_encoder", "-i", write("a.obj", obj(head="")), "-o", "a.drc")
    model, packed = gltf(picture=data_uri(BRICK)), Path("a.drc").read_bytes()
    for accessor in model["accessors"]:
        del accessor["bufferView"]
    model["meshes"][0]["primitives"][0]["extensions"] = {"KHR_draco_mesh_compression": {
        "bufferView": 0, "attributes": {"POSITION": 0, "TEXCOORD_0": 1}}}
    model.update(extensionsRequired=["KHR_draco_mesh_compression"],
                 bufferViews=[{"buffer": 0, "byteLength": len(packed)}],
                 buffers=[{"byteLength": len(packed), "uri": data_uri(packed)}])
    assert_brick(box(write("a.gltf", model)))
    model["bufferViews"][0]["byteLength"] //= 2
    assert "damaged" in refused_city("--model", write("a.gltf", model))


def test_gltf_with_meshopt():
    library, size = ctypes.CDLL(ctypes.util.find_library("meshoptimizer")), ctypes.c_size_t
    model, out = gltf(), ctypes.create_string_buffer(9999)
    for i, (count, stride) in enumerate([(8, 12), (8, 8), (36, 2)]):
        data = base64.b64decode(model["buffers"][i]["uri"].split(",")[1])
        if stride == 2:
            wide = np.frombuffer(data, "<u2").astype("<u4").tobytes()
            length = library.meshopt_encodeIndexBuffer(out, size(9999), wide, size(count))
        else:
            length = library.meshopt_encodeVertexBuffer(out, size(9999), data, size(count),
                                                        size(stride))
        model["buffers"][i] = {"byteLength": length, "uri": data_uri(out.raw[:length])}
        model["bufferViews"][i].update(buffer=3, extensions={"EXT_meshopt_compression": {
            "buffer": i, "byteLength": length, "count": count, "byteStride": stride,
            "mode": "TRIANGLES" if stride == 2 else "ATTRIBUTES"}})
    model["buffers"].append({"byteLength": 96})
    box(write("a.gltf", model))
    model["bufferViews"][0]["extensions"]["EXT_meshopt_compression"]["byteStride"] = 7
    assert "damaged" in refused_city("--model", write("a.gltf", model))


def test_gltf_with_instances():
    model, moves = gltf(), np.array([(0, 0, 0), (0, 8, 0)], "<f4")
    model["buffers"].append({"byteLength": 24, "uri": data_uri(moves)})
    model["bufferViews"].append({"buffer": 3, "byteLength": 24})
    model["accessors"].append({"bufferView": 3, "componentType": 5126, "type": "VEC3", "count": 2})
    model["nodes"][0]["extensions"] = {
        "EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 3}}}
    assert Placed(write("a.gltf", model)).size == approx((10, 16, 8))


def exported(name, form):
    write("brick.png", BRICK)
    succeed("assimp", "export", textured_obj(), name, "-f" + form)
    return name


@EVERY_FORM_BUT_CASE
def test_text_models(saved):
    assert_brick(box(write("b.dae", saved(Path(exported("a.dae", "collada")).read_text()))))
    assert_brick(box(write("b.fbx", saved(Path(exported("a.fbx", "fbxa")).read_text()))))
    box(write("a.gltf", saved(json.dumps(gltf({"name": "ü"}), indent=1, ensure_ascii=False))))


def test_binary_fbx():
    assert_brick(box(exported("a.FBX", "fbx")))
    whole = Path("a.FBX").read_bytes()
    for size in (30, 2000, len(whole) // 2):
        assert "a.fbx" in refused_city("--model", write("a.fbx", whole[:size]))


def test_a_file_names_its_unit_and_up_axis():
    corners = "".join(f"v {x * 100} {y * 100} {z * 100}\n" for x in (-5, 5) for y in (-4, 4)
                      for z in (0, 6))
    text = corners + "".join(line + "\n" for line in obj().splitlines() if line[:2] in ("vt", "f "))
    succeed("assimp", "export", write("a.obj", text), "a.dae")
    succeed("assimp", "export", "a.obj", "a.fbx", "-ffbxa")
    write("a.dae", Path("a.dae").read_text().replace("Y_UP", "Z_UP").replace('r="1"', 'r="0.01"'))
    fbx = Path("a.fbx").read_text()
    for name, value in ("UpAxis", 2), ("FrontAxis", 1), ("FrontAxisSign", -1):
        fbx = re.sub(rf'("{name}",.*,) *-?\d+', rf"\1 {value}", fbx)
    for name in "a.dae", write("a.fbx", fbx):
        assert Placed(name).size == approx((10, 6, 8))
        assert Placed(name, "--model-up", "z", "--model-unit", 0.02).size == approx((20, 12, 16))


def test_a_model_that_crashes_its_library_is_refused():
    text = Path(exported("a.dae", "collada")).read_text()
    node = re.search(r'<node id="([^"]*)"[^>]*>', text)
    looped = text.replace(node[0], f'{node[0]}<instance_node url="#{node[1]}"/>')
    assert "a.dae" in refused_city("--model", write("a.dae", looped))


@pytest.mark.parametrize("name, words", [("a.blend", "Blender"), ("a.stl", "assimp export"),
                                         ("a.skp", "SketchUp")])
def test_a_format_that_is_not_read_is_named(name, words):
    message = refused_city("--model", write(name, "solid"))
    assert words in message and "damaged" not in message


def test_alpha_and_sides_reach_every_export():
    stated = {"alphaMode": "MASK", "alphaCutoff": 0.3, "doubleSided": True}
    placed = box(write("a.gltf", gltf(stated, data_uri(LEAF))))
    assert stated.items() <= placed.material.items()
    assert placed.picture.tolist() == [[[20, 160, 40, 255], [20, 160, 40, 0]]] * 2
    assert readers.khronos_faults("city.glb") == []
    for name in "city.obj", "city.dae":
        citygen("build", "city.json", "-o", name, "--omit-details")
    (mask,) = set(re.findall(r"map_d (.*)", Path("city.mtl").read_text()))
    assert readers.pixels(mask)[0].tolist() == [[255] * 4, [0] * 4]
    effect = next(e for e in collada.Collada("city.dae").effects if "model" in e.id)
    assert effect.double_sided and effect.transparent.sampler.surface.image.data[25] == 6


def test_glass():
    glass = {"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.4]}}
    write("a.mtl", "newmtl Grüne Wand\nd 0.4\n")
    for name in write("a.gltf", gltf(glass)), write("a.obj", obj()):
        material = box(name).material
        assert material["alphaMode"] == "BLEND" and "doubleSided" not in material
        assert material["pbrMetallicRoughness"]["baseColorFactor"][3] == approx(0.4)


def test_the_alpha_of_an_obj_counts_where_it_is_used():
    write("brick.png", BRICK)
    write("mask.png", png([[(255,) * 4, (0, 0, 0, 255)]]))
    for picture, more in (write("leaf.png", LEAF), ""), ("brick.png", "map_d mask.png"):
        placed = box(textured_obj(picture, more))
        assert placed.material["alphaMode"] == "MASK" and placed.material["doubleSided"]
        assert placed.picture[0, :, 3].tolist() == [255, 0]
    assert "alphaMode" not in box(textured_obj("-s 0.4 1 leaf.png")).material
    assert "alphaMode" not in box(textured_obj("brick.png", "map_d brick.png")).material
