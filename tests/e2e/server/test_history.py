"""Undo, redo, and reading and forking the past."""
import pytest

from cities import INNER, ON_BOTH_STORES, edit, find, label, node_of, params, refused, snapshot
from citygen.v1 import city_service_pb2 as api

pytestmark = ON_BOTH_STORES


def test_undo_and_redo_walk_an_authors_steps_as_new_revisions(ann, city):
    for text in "abc":
        ann.apply(city, [label(1, text)])
    seen = []
    for step in [ann.undo] * 3 + [ann.redo] * 2 + [ann.undo] + [ann.redo] * 2:
        seen.append((step(city).revision, node_of(ann, city, 1).label))
    assert seen == list(enumerate(["b", "a", "", "a", "b", "a", "b", "c"], start=5))
    with refused("FAILED_PRECONDITION", "nothing to redo"):
        ann.redo(city)


def test_a_new_edit_leaves_nothing_to_redo(ann, city):
    ann.apply(city, [label(1, "a")])
    ann.undo(city)
    ann.apply(city, [label(2, "b")])
    with refused("FAILED_PRECONDITION", "nothing to redo"):
        ann.redo(city)
    assert ann.undo(city).undone_revision == 4
    with refused("FAILED_PRECONDITION", "nothing to undo"):
        ann.undo(city)


def test_undo_leaves_the_work_of_others_alone(ann, bob, city):
    ann.set_cell_params(city, 1, params(buildings={"height": 30}))
    bob.set_cell_params(city, 1, params(lots={"width": 12}))
    bob.move_node(city, INNER, 210, 200)
    ann.undo(city)
    document = ann.get_city(city)[1]
    assert not find(document.cells, 1).params.buildings.HasField("height")
    assert find(document.cells, 1).params.lots.width == 12
    assert find(document.nodes, INNER).x == 210


def test_an_undo_that_would_overwrite_later_work_is_refused_and_can_be_skipped(ann, bob, city):
    ann.apply(city, [label(1, "first")])
    ann.move_node(city, INNER, 210, 200)
    bob.move_node(city, INNER, 220, 200)
    with refused("FAILED_PRECONDITION", "cannot undo revision 3", f"node {INNER}"):
        ann.undo(city)
    ann.undo(city, skip=True)
    ann.undo(city)
    assert (node_of(ann, city, 1).label, node_of(ann, city, INNER).x) == ("", 220)


def test_a_drag_is_one_step_also_after_a_restart(server, ann, bob, city):
    before = snapshot(ann, city).hashes()
    for step in range(1, 21):
        ann.move_node(city, INNER, 200 + step, 200, gesture_id="drag")
        bob.apply(city, [label(1, str(step))])
    server.restart()
    ann = server.client("ann")
    first = ann.undo(city, request_id="undo")
    assert ann.undo(city, request_id="undo") == first
    assert (node_of(ann, city, INNER).x, node_of(ann, city, 1).label) == (200, "20")
    assert snapshot(ann, city).hashes() == before
    ann.redo(city)
    assert node_of(ann, city, INNER).x == 220


@pytest.mark.parametrize("first, theirs, last", [
    (edit(set_cell_params={"id": 1, "params": {"buildings": {"height": 10}}}),
     edit(set_cell_params={"id": 1, "params": {"buildings": {"height": 20}}}),
     edit(set_cell_params={"id": 1, "params": {"lots": {"width": 15}}})),
    (edit(add_node={"id": 99, "x": -200}), label(99, "Bob's"),
     edit(move_node={"id": 99, "x": -210})),
    (edit(move_node={"id": INNER, "x": 210, "y": 200}),
     edit(move_node={"id": INNER, "x": 210, "y": 230}),
     edit(move_node={"id": INNER, "x": 220, "y": 200})),
    (edit(set_seed={"seed": 5}), edit(set_seed={"seed": 6}),
     edit(set_road_defaults={"params": {"width": 9}})),
], ids=["cell", "new node", "place", "settings"])
def test_undoing_a_gesture_does_not_take_what_another_did_inside_it(ann, bob, city, first, theirs,
                                                                    last):
    ann.apply(city, [first], gesture_id="g")
    bob.apply(city, [theirs])
    ann.apply(city, [last], gesture_id="g")
    before = ann.get_city(city)
    with refused("FAILED_PRECONDITION", "has since been changed"):
        ann.undo(city)
    assert ann.get_city(city) == before


def test_a_long_gesture_is_undone_whole(ann, city):
    before = ann.get_city(city)[1]
    for step in range(300):
        ann.apply(city, [label(1 + step % 7, str(step))], gesture_id="names")
    ann.undo(city)
    assert ann.get_city(city)[1] == before


def test_undoing_a_deletion_brings_the_same_geometry_back(ann, city):
    ann.set_cell_params(city, 1, params(preset="suburbia"))
    before = snapshot(ann, city).hashes()
    ann.apply(city, [edit(delete_node={"id": INNER})])
    assert snapshot(ann, city).hashes() != before
    ann.undo(city)
    assert snapshot(ann, city).hashes() == before


def test_a_city_is_read_and_forked_at_an_earlier_revision(ann, city):
    ann.move_node(city, INNER, 210, 200)
    then = snapshot(ann, city)
    ann.move_node(city, INNER, 220, 200)
    assert ann.get_city(city, 2) == (2, then.document())
    fork = ann.create_city("", api.CityRevision(city_id=city, revision=2)).city_id
    assert snapshot(ann, fork).hashes() == then.hashes()
    ann.apply(fork, [label(1, "fork")])
    assert node_of(ann, city, 1).label == ""
    with refused("OUT_OF_RANGE", "1 to 3"):
        ann.get_city(city, 4)


def test_a_cancelled_gesture_leaves_the_document_and_both_histories_as_they_were(ann, city):
    for text in "ab":
        ann.apply(city, [label(1, text)])
    ann.undo(city)
    before = ann.get_city(city)[1]
    for place in (250, 330, 385):
        ann.move_node(city, INNER, place, place, gesture_id="drag")
    # Far enough for an anchor to move, which a move back would not restore.
    assert ann.get_city(city)[1].cells != before.cells

    reply = ann.undo(city, cancel_gesture_id="drag")
    assert (reply.revision, reply.undone_revision) == (8, 7)
    assert ann.get_city(city)[1] == before
    again = ann.undo(city, cancel_gesture_id="drag")
    assert (again.revision, again.undone_revision) == (8, 0)
    seen = []
    for step in (ann.redo, ann.undo, ann.undo):
        step(city)
        seen.append(node_of(ann, city, 1).label)
    assert seen == ["b", "a", ""]


def test_cancelling_a_gesture_that_did_nothing_undoes_nothing(ann, city):
    ann.apply(city, [label(1, "a")], gesture_id="earlier")
    assert ann.undo(city, cancel_gesture_id="refused").undone_revision == 0
    assert node_of(ann, city, 1).label == "a"


def test_one_name_may_have_several_histories(ann, city):
    for node, history in ((1, "laptop"), (2, "desk")):
        ann.apply(city, [label(node, history)], history_id=history, request_id="1")
    with refused("FAILED_PRECONDITION", "ann has nothing to undo"):
        ann.undo(city)
    ann.undo(city, history_id="laptop")
    assert [node_of(ann, city, node).label for node in (1, 2)] == ["", "desk"]
    with refused("FAILED_PRECONDITION", "nothing to redo"):
        ann.redo(city, history_id="desk")
    ann.redo(city, history_id="laptop")
    assert node_of(ann, city, 1).label == "laptop"
