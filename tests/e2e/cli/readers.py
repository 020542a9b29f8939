"""Reads exports with other people's programs."""
import json
import struct
from pathlib import Path

import numpy as np

from command import succeed

HERE = Path(__file__).parent


def triangles(path):
    """By assimp; triangle, corner, axis, in the plan's axes."""
    stl = path.with_name(path.name + ".stl")
    succeed("assimp", "export", path, stl, "-fstlb", "-ptv")
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.fromfile(stl, record, offset=84)["corners"].astype(float)
    return corners[..., [0, 2, 1]] * (1, -1, 1)


def measures(corners):
    """Count, bounds, and the volume under the triangles, which tells their winding."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    volume = (normals[:, 2] * corners[:, :, 2].mean(axis=1)).sum() / 2
    return len(corners), [*corners.min(axis=(0, 1)), *corners.max(axis=(0, 1))], volume


def khronos_faults(*paths):
    return json.loads(succeed("node", HERE / "validate_gltf.js", *paths))


def tileset(path):
    """By loaders.gl: the place of the root, and the box of each tile that has content."""
    return json.loads(succeed("node", HERE / "read_tileset.js", path))


def features(path):
    """By GDAL."""
    text = succeed("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path)
    return json.loads(text)["features"]


def raster(path):
    """By GDAL: its description, and its samples."""
    info = json.loads(succeed("gdalinfo", "-json", path))
    raw = path.with_name(path.name + ".bil")
    succeed("gdal_translate", "-q", "-of", "ENVI", path, raw)
    return info, np.fromfile(raw, "<u2").reshape(info["size"][::-1])


class Glb:
    def __init__(self, path):
        data = path.read_bytes()
        (size,) = struct.unpack_from("<I", data, 12)
        self.json, self._binary = json.loads(data[20:20 + size]), data[28 + size:]

    def view(self, index, dtype):
        view = self.json["bufferViews"][index]
        return np.frombuffer(self._binary[view["byteOffset"]:][:view["byteLength"]], dtype)

    def floats(self, index, width):
        accessor = self.json["accessors"][index]
        values = self.view(accessor["bufferView"], "<f4").reshape(accessor["count"], -1)
        return values[:, accessor.get("byteOffset", 0) // 4:][:, :width]


def pixels(path):
    """By GDAL: row, column, channel."""
    raw = Path(f"{path}.bip")
    succeed("gdal_translate", "-q", "-of", "ENVI", "-co", "INTERLEAVE=BIP", path, raw)
    width, height = struct.unpack_from(">II", Path(path).read_bytes(), 16)
    return np.fromfile(raw, "u1").reshape(height, width, -1)
