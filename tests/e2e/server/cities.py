"""Cities, edits and the checks that several tests share."""
import contextlib
import os
import random

import grpc
import pytest
from google.protobuf.json_format import ParseDict

from citygen import Watch
from citygen.v1.chunk_pb2 import OWNER_KIND_PROTOTYPE
from citygen.v1.city_pb2 import City
from citygen.v1.edit_pb2 import Edit
from citygen.v1.params_pb2 import CellParams
from citygen.v1.viewport_pb2 import Viewport, Window
from processes import PATIENCE, Server

ON_BOTH_STORES = pytest.mark.parametrize("server", ["sqlite", "postgres"], indirect=True)
# Set it to run the soak tests at full length.
LONG = bool(os.environ.get("CITYGEN_LONG_TESTS"))
SPACING = 200
INNER = 6  # A node of grid() with four cells round it, at (SPACING, SPACING).
REFUSALS = {grpc.StatusCode.NOT_FOUND, grpc.StatusCode.FAILED_PRECONDITION,
            grpc.StatusCode.INVALID_ARGUMENT}


def grid(side=4, spacing=SPACING, **fields):
    """Nodes are numbered from 1, row by row from the origin."""
    city = ParseDict({"seed": 7, "cellDefaults": {"preset": "manhattan"}, **fields}, City())
    for row in range(side):
        for column in range(side):
            node = row * side + column + 1
            city.nodes.add(id=node, x=column * spacing, y=row * spacing)
            for neighbour in [node - 1] * (column > 0) + [node - side] * (row > 0):
                city.roads.add(id=len(city.roads) + 1, node_a=neighbour, node_b=node)
    return city


def edit(**kind):
    return ParseDict(kind, Edit())


def label(node, text):
    return edit(label_node={"id": node, "label": text})


def params(**fields):
    return ParseDict(fields, CellParams())


def window(min_x, min_y, max_x, max_y):
    return Window(min_x=min_x, min_y=min_y, max_x=max_x, max_y=max_y)


def around(x, y, radius, *lod_distances):
    return Viewport(eye={"x": x, "y": y, "z": 50}, radius=radius, lod_distances=lod_distances)


def find(records, wanted):
    return next(record for record in records if record.id == wanted)


def node_of(client, city_id, node, revision=0):
    return find(client.get_city(city_id, revision)[1].nodes, node)


@contextlib.contextmanager
def refused(code, *words):
    with pytest.raises(grpc.RpcError) as caught:
        yield
    assert caught.value.code().name == code, caught.value.details()
    for word in words:
        assert word in caught.value.details()


def random_edit(rng: random.Random, city: City):
    """Of any kind. It may well be refused."""
    def place():
        return {"x": rng.uniform(-50, 3 * SPACING + 50), "y": rng.uniform(-50, 3 * SPACING + 50)}

    def some(records):
        return rng.choice(records).id if records else 1

    roll = rng.random()
    if len(city.roads) < 12 or (roll < 0.1 and len(city.roads) < 40):
        return edit(add_road={"pointA": place(), "pointB": place()})
    if roll < 0.17:
        return edit(delete_road={"id": some(city.roads)})
    if roll < 0.19:
        return edit(delete_node={"id": some(city.nodes)})
    if roll < 0.27:
        preset = rng.choice(["manhattan", "suburbia", "industrial", "park"])
        return edit(set_cell_params={"id": some(city.cells), "params": {"preset": preset}})
    if roll < 0.35:
        buildings = {"height": rng.uniform(5, 60)}
        return edit(set_cell_params={"id": some(city.cells), "params": {"buildings": buildings}})
    if roll < 0.40:
        width = {"width": rng.randint(8, 20)}
        return edit(set_road_params={"id": some(city.roads), "params": width})
    if roll < 0.41:
        return edit(set_terrain={"terrain": {"hills": {"height": rng.uniform(0, 40)}}})
    if roll < 0.42:
        return edit(set_cell_defaults={"params": {"lots": {"width": rng.uniform(10, 20)}}})
    if roll < 0.50:
        return label(some(city.nodes), str(rng.random()))
    node = rng.choice(city.nodes)
    return edit(move_node={"id": node.id, "x": node.x + rng.uniform(-15, 15),
                           "y": node.y + rng.uniform(-15, 15)})


def edit_at_random(client, city_id, rng):
    """Makes one revision, by an edit, an undo or a redo, and returns its number."""
    for _ in range(200):
        roll = rng.random()
        try:
            if roll < 0.12:
                return (client.undo if roll < 0.08 else client.redo)(city_id).revision
            return client.apply(city_id, [random_edit(rng, client.get_city(city_id)[1])]).revision
        except grpc.RpcError as error:
            if error.code() not in REFUSALS:
                raise
    raise AssertionError("every edit is refused")


def snapshot(client, city_id, **options):
    with Watch(client, city_id, patience=PATIENCE, **options) as watch:
        return watch.reach(1)


def fresh_build(document, threads=1, **options):
    """What a new process makes of the document, with no history to lean on."""
    with Server(":memory:", "--threads", threads) as server:
        client = server.client()
        client.create_city("fresh", document)
        return snapshot(client, "fresh", **options)


def shown(mirror):
    """Its chunks, but for the prototypes that none of them needs, which a viewer may keep."""
    needed = {name for each in mirror.chunks.values() for name in each.info.prototype_ids}
    return {name: each for name, each in mirror.chunks.items()
            if name in needed or each.info.owner_kind != OWNER_KIND_PROTOTYPE}


def assert_same(mirror, expected):
    assert mirror.document() == expected.document()
    held, wanted = shown(mirror), shown(expected)
    assert [name for name in held.keys() | wanted.keys()
            if held.get(name) != wanted.get(name)] == []
