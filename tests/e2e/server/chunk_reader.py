"""A reader of chunks that knows only what docs/chunks.md says, and shares no code with the product.

Each table here is one of that page's, so what the page leaves out is a KeyError.
"""
import ctypes
import ctypes.util
import json
import struct
from collections import namedtuple

import numpy as np

ZSTD = ctypes.CDLL(ctypes.util.find_library("zstd"))
MESHOPT = ctypes.CDLL(ctypes.util.find_library("meshoptimizer"))
SIZE = ctypes.c_size_t
MODES = {"ATTRIBUTES": MESHOPT.meshopt_decodeVertexBuffer,
         "TRIANGLES": MESHOPT.meshopt_decodeIndexBuffer,
         "INDICES": MESHOPT.meshopt_decodeIndexSequence}
FILTERS = {"EXPONENTIAL": MESHOPT.meshopt_decodeFilterExp}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
NUMBERS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
DIVISORS = {5120: 127, 5121: 255}
CORNERS = {None: 3, 1: 2}

# Each array has a row for each triangle or line, and in it one for each corner. Axes are glTF's.
Drawn = namedtuple("Drawn", "material positions normals uvs colours")


class Glb:
    def __init__(self, data):
        if data.startswith(b"\x28\xb5\x2f\xfd"):
            whole = ctypes.create_string_buffer(
                ZSTD.ZSTD_getFrameContentSize(data, SIZE(len(data))))
            size = ZSTD.ZSTD_decompress(whole, SIZE(len(whole)), data, SIZE(len(data)))
            assert size == len(whole)
            data = whole.raw
        assert data.startswith(b"glTF")
        (length,) = struct.unpack_from("<I", data, 12)
        self.json, self.binary = json.loads(data[20:20 + length]), data[20 + length + 8:]

    def view(self, view):
        packed = view.get("extensions", {}).get("EXT_meshopt_compression")
        data = self.binary[(packed or view).get("byteOffset", 0):][:(packed or view)["byteLength"]]
        if not packed:
            return data
        out = ctypes.create_string_buffer(packed["count"] * packed["byteStride"])
        shape = out, SIZE(packed["count"]), SIZE(packed["byteStride"])
        assert MODES[packed["mode"]](*shape, data, SIZE(len(data))) == 0
        if "filter" in packed:
            FILTERS[packed["filter"]](*shape)
        return out.raw

    def accessor(self, index):
        accessor = self.json["accessors"][index]
        view = self.json["bufferViews"][accessor["bufferView"]]
        number, width = np.dtype(NUMBERS[accessor["componentType"]]), WIDTHS[accessor["type"]]
        values = np.ndarray((accessor["count"], width), number, self.view(view),
                            accessor.get("byteOffset", 0),
                            (view.get("byteStride", width * number.itemsize), number.itemsize))
        return values / DIVISORS[accessor["componentType"]] if "normalized" in accessor else values

    def mesh(self, index):
        for primitive in self.json["meshes"][index]["primitives"]:
            indices = self.accessor(primitive["indices"])
            corners = indices.reshape(-1, CORNERS[primitive.get("mode")])

            def attribute(name, otherwise):
                if name not in primitive["attributes"]:
                    return np.tile(otherwise, (*corners.shape, 1))
                return self.accessor(primitive["attributes"][name])[corners].astype(float)
            yield Drawn(self.json["materials"][primitive["material"]], attribute("POSITION", None),
                        attribute("NORMAL", (0, 0, 0)), attribute("TEXCOORD_0", (0, 0)),
                        attribute("COLOR_0", (1, 1, 1, 1)))

    def copies(self, node):
        """The scale, rotation, translation and tint of each."""
        white = (1, 1, 1, 1)
        if "children" in node:
            children = [self.json["nodes"][child] for child in node["children"]]
            return [(child["scale"], child["rotation"], child["translation"],
                     child.get("extras", {}).get("tint", white)) for child in children]
        named = node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]
        columns = [self.accessor(named[name]) for name in ("SCALE", "ROTATION", "TRANSLATION")]
        tints = self.accessor(named["_COLOR_0"]) if "_COLOR_0" in named else None
        return zip(*columns, [white] * len(columns[0]) if tints is None else tints)


def turned(vectors, quaternion):
    axis, w = np.array(quaternion[:3], float), quaternion[3]
    return vectors + 2 * np.cross(axis, np.cross(axis, vectors) + w * vectors)


def draw(chunk, chunks):
    """What a chunk shows, where it is in the city. `chunks` has all of them, by id."""
    glb, origin = Glb(chunk.data), chunk.info.origin
    origin = np.array((origin.x, origin.z, -origin.y))
    for node in (glb.json["nodes"][index] for index in glb.json["scenes"][0].get("nodes", [])):
        if "mesh" in node:
            for part in glb.mesh(node["mesh"]):
                yield part._replace(positions=part.positions * node.get("scale", 1) + origin)
            continue
        assert node["extras"]["prototype"] in chunk.info.prototype_ids
        shape = list(Glb(chunks[node["extras"]["prototype"]].data).mesh(0))
        for scale, rotation, translation, tint in glb.copies(node):
            for part in shape:
                yield part._replace(
                    positions=turned(part.positions * scale, rotation) + translation + origin,
                    normals=turned(part.normals, rotation), colours=part.colours * tint)
