"""A box of 10 by 8 by 8 m as a model, and what a city makes of one."""
import base64
import json
import struct
import zlib
from pathlib import Path

import numpy as np

import readers
from command import citygen, new_city

CORNERS = [(x, y, z) for x in (-5, 5) for y in (0, 8) for z in (-4, 4)]
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLES = [corner for a, b, c, d in QUADS for corner in (a, b, c, a, c, d)]


def png(pixels):
    """Of rows of RGBA."""
    pixels = np.array(pixels, "u1")

    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    return (b"\x89PNG\r\n\x1a\n"
            + chunk(b"IHDR" + struct.pack(">IIBBBBB", *pixels.shape[1::-1], 8, 6, 0, 0, 0))
            + chunk(b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels)))
            + chunk(b"IEND"))


BRICK = png([[(200, 30, 30, 255), (90, 20, 20, 255)]] * 2)
LEAF = png([[(20, 160, 40, 255), (0, 0, 0, 0)]] * 2)


def obj(colour="", head="mtllib a.mtl\nusemtl Grüne Wand\n"):
    return (head + "".join(f"v {x} {y} {z} {colour}\n" for x, y, z in CORNERS)
            + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
            + "".join("f" + "".join(f" {v + 1}/{t}" for t, v in enumerate(quad, 1)) + "\n"
                      for quad in QUADS))


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def gltf(material=None, picture=None):
    arrays = [np.array(CORNERS, "<f4"), np.array([(x > 0, y > 0) for x, y, _ in CORNERS], "<f4"),
              np.array(TRIANGLES, "<u2")]
    model = {
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2,
                                    "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {}, **(material or {})}],
        "accessors": [{"bufferView": i, "componentType": kind, "type": shape,
                       "count": len(arrays[i])}
                      for i, (kind, shape) in enumerate([(5126, "VEC3"), (5126, "VEC2"),
                                                         (5123, "SCALAR")])],
        "bufferViews": [{"buffer": i, "byteLength": array.nbytes}
                        for i, array in enumerate(arrays)],
        "buffers": [{"byteLength": array.nbytes, "uri": data_uri(array)} for array in arrays]}
    if picture:
        model.update(images=[{"uri": picture}], textures=[{"source": 0}])
        model["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = {"index": 0}
    return model


def write(name, content):
    content = json.dumps(content) if isinstance(content, dict) else content
    Path(name).parent.mkdir(exist_ok=True, parents=True)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


class Placed:
    """The model in the GLB of a small city."""

    def __init__(self, *arguments):
        self.summary = new_city("--flat", "--size", 200, "--preset", "suburbia",
                                "--model", *arguments)
        citygen("build", "city.json", "-o", "city.glb", "--omit-details")
        glb = readers.Glb(Path("city.glb"))
        part = next(part for mesh in glb.json["meshes"] for part in mesh["primitives"]
                    if glb.json["materials"][part["material"]]["name"].startswith("model"))
        self.material, attributes = glb.json["materials"][part["material"]], part["attributes"]
        indices = glb.view(glb.json["accessors"][part["indices"]]["bufferView"], "<u2")
        corners = glb.floats(attributes["POSITION"], 3)[indices].reshape(-1, 3, 3)
        self.size = np.ptp(corners, axis=(0, 1))
        self.volume = np.linalg.det(corners).sum() / 6
        self.colour = glb.floats(attributes["COLOR_0"], 3)[0] if "COLOR_0" in attributes else None
        self.picture = None
        if texture := self.material["pbrMetallicRoughness"].get("baseColorTexture"):
            image = glb.json["images"][glb.json["textures"][texture["index"]]["source"]]
            write("seen.png", glb.view(image["bufferView"], "u1").tobytes())
            self.picture = readers.pixels("seen.png")
