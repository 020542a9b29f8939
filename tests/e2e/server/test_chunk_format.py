"""A reader that knows only docs/chunks.md sees the whole city, in both encodings."""
import base64
import io
import json
import struct
import subprocess
from collections import defaultdict

import numpy as np
import pytest
from google.protobuf.json_format import ParseDict
from pytest import approx

from chunk_reader import draw
from cities import snapshot
from citygen.v1 import chunk_pb2 as chunk
from citygen.v1 import city_service_pb2 as api
from citygen.v1.export_pb2 import EXPORT_FORMAT_GLB, ExportOptions
from citygen.v1.material_pb2 import ALPHA_MODE_MASK
from citygen.v1.recipe_pb2 import CityRecipe

LEAF = {"alphaMode": "MASK", "alphaCutoff": 0.25, "doubleSided": True}
CARD = base64.b64encode(struct.pack("<9f", 0, 0, 0, 4, 0, 0, 0, 7, 3)).decode()
TREE = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [LEAF], "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64," + CARD}]}


@pytest.fixture(scope="module")
def client(server):
    """Its city has hills, lamps, tinted copies of models, and a tree of the user's."""
    client = server.client()
    tree = {"path": "a.gltf", "sha256": client.upload("", json.dumps(TREE).encode())}
    client.create_city("town", ParseDict(
        {"size": 400, "packing": {"share": 0.3},
         "models": [{"name": "fir", "file": tree, "role": "MODEL_ROLE_TREE"}]}, CityRecipe()))
    return client


def seen(client, encoding, **options):
    """By the name of their material."""
    chunks, parts = snapshot(client, "town", encoding=encoding, **options).chunks, defaultdict(list)
    for name in sorted(chunks):
        for part in draw(chunks[name], chunks):
            parts[part.material["name"]].append(part)
    return parts


@pytest.mark.parametrize("encoding", [chunk.ENCODING_PLAIN, chunk.ENCODING_COMPACT])
def test_it_sees_the_triangles_that_assimp_sees_in_an_export(client, encoding, tmp_path):
    exported = io.BytesIO()
    client.export("town", ExportOptions(format=EXPORT_FORMAT_GLB), exported)
    (tmp_path / "a.glb").write_bytes(exported.getvalue())
    subprocess.run(["assimp", "export", "a.glb", "a.stl", "-fstlb", "-ptv"], cwd=tmp_path,
                   check=True)
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    expected = np.fromfile(tmp_path / "a.stl", record, offset=84)["corners"].astype(float)
    corners = np.concatenate([part.positions for parts in seen(client, encoding).values()
                              for part in parts])
    assert len(corners) == len(expected)
    for axis in (1, 0, 0), (0, 1, 0), (0.6, 0, 0.8):
        assert abs(np.sort(corners @ axis, None) - np.sort(expected @ axis, None)).max() < 0.02


def test_both_encodings_have_the_same_normals_coordinates_and_colours(client):
    plain, compact = (seen(client, encoding, layers=range(1, 10))
                      for encoding in (chunk.ENCODING_PLAIN, chunk.ENCODING_COMPACT))
    assert plain.keys() == compact.keys() >= {"detail", "detail/debug", "ground/grass"}
    for name in plain:
        for one, other in zip(plain[name], compact[name], strict=True):
            # A triangle may start at any of its corners.
            for ours, theirs in zip(one[1:], other[1:]):
                assert abs(ours.mean(axis=1) - theirs.mean(axis=1)).max() < 0.01


@pytest.mark.parametrize("encoding", [chunk.ENCODING_PLAIN, chunk.ENCODING_COMPACT])
def test_a_trees_alpha_and_sides_are_in_its_chunk_and_its_material(client, encoding):
    ((name, trees),) = [item for item in seen(client, encoding).items() if "model/" in item[0]]
    assert len(trees) > 10 and LEAF.items() <= trees[0].material.items()
    (sent,) = client.start(api.GetMaterialsRequest(city_id="town", names=[name]))
    assert sent.material.alpha_mode == ALPHA_MODE_MASK and sent.material.double_sided
    assert sent.material.alpha_cutoff == approx(0.25)
