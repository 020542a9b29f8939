"""Refusals say as data what they are about."""
import grpc
import pytest

from cities import INNER, edit, label, params
from citygen import error_detail
from citygen.v1 import error_pb2 as errors

HUT = b"mtllib hut.mtl\nv 0 0 0\nv 8 0 0\nv 0 5 6\nf 1 2 3\n"


def refusal(call, *arguments):
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments)
    return caught.value.details(), error_detail(caught.value)


def test_a_crossing_names_its_roads_and_place(ann, city):
    move = edit(move_node={"id": INNER, "x": 450, "y": 100})
    message, detail = refusal(ann.apply, city, [label(1, "a"), move])
    first, second = detail.road_ids
    assert (detail.edit_index, detail.field) == (1, "")
    assert detail.description == (f"road {first} would cross road {second} at "
                                  f"({detail.place.x:.1f}, {detail.place.y:.1f})")
    assert message == "edits[1].moveNode: " + detail.description


def test_a_bad_value_names_its_field(ann, city):
    _, detail = refusal(ann.set_cell_params, city, 1, params(streets={"width": 400}))
    assert detail.HasField("edit_index") and detail.field == "params.streets.width"
    assert detail.description == "400 is outside the allowed range, 3 to 30 m"


def test_a_refused_undo_names_what_is_in_the_way(ann, bob, city):
    assert refusal(ann.undo, city)[1].reason == errors.ERROR_REASON_NOTHING_TO_REVERSE
    ann.move_node(city, INNER, 210, 200)
    bob.move_node(city, INNER, 220, 200)
    assert refusal(ann.undo, city)[1].node_ids == [INNER]


def test_a_model_says_what_it_lacks_and_who_uses_it(ann, city):
    file = {"path": "hut.obj", "sha256": ann.upload(city, HUT)}
    (added,) = ann.apply(city, [edit(set_model={"model": {"name": "дом", "file": file}})]).results
    assert added.notes == ['The model дом names "hut.mtl", which is not with it.']
    for cell in (2, 5):
        ann.set_cell_params(city, cell, params(buildings={"models": [{"name": "дом"}]}))
    _, detail = refusal(ann.apply, city, [edit(delete_model={"name": "дом"})])
    assert (detail.reason, detail.name) == (errors.ERROR_REASON_IN_USE, "дом")
    assert detail.cell_ids == [2, 5]
    assert detail.description == 'the model "дом" is used by cells 2, 5'


@pytest.mark.parametrize("sha256", ["", "5" * 64])
def test_a_missing_file_is_named(ann, city, sha256):
    file = {"path": "wall.png", "sha256": sha256}
    tile = {"name": "wall", "colour": file, "width": 9, "height": 9, "bays": 3, "storeys": 3}
    for each in (edit(set_model={"model": {"name": "hut", "file": file}}),
                 edit(set_facade_tile={"tile": tile}),
                 edit(set_terrain={"terrain": {"heightMap": {"file": file}}})):
        _, detail = refusal(ann.apply, city, [each])
        assert (detail.reason, detail.name) == (errors.ERROR_REASON_MISSING_FILE, "wall.png")


def test_a_limit_is_named(start):
    client = start("--max-batch=1").client()
    _, detail = refusal(client.apply, "any", [label(1, "a")] * 2)
    assert (detail.reason, detail.name) == (errors.ERROR_REASON_LIMIT, "max-batch")
    assert detail.description.startswith("the limit is 1 ")
