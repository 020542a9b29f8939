"""One sequence of revisions, whole batches, merging, conditions and retries."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from cities import INNER, ON_BOTH_STORES, edit, find, grid, label, node_of, params, refused
from citygen.v1 import city_service_pb2 as api

pytestmark = ON_BOTH_STORES


def test_concurrent_edits_get_one_sequence_without_gaps(server, ann, city):
    def work(node):
        client = server.client(f"author{node}")
        return [(client.apply(city, [label(node, str(i))]).revision, node, str(i))
                for i in range(40)]

    with ThreadPoolExecutor(8) as pool:
        made = sorted(sum(pool.map(work, range(1, 9)), []))
    assert [revision for revision, _, _ in made] == list(range(2, 322))
    for revision, node, text in made[::37] + made[-1:]:  # On both sides of a snapshot.
        assert node_of(ann, city, node, revision).label == text


def test_a_batch_applies_whole_or_not_at_all(ann, city):
    before = ann.get_city(city)
    with refused("NOT_FOUND", "999"):
        ann.apply(city, [label(1, "a"), label(999, "b")])
    assert ann.get_city(city) == before
    reply = ann.apply(city, [label(1, "a"), edit(add_node={"x": -300, "y": 0})])
    assert reply.revision == 2
    assert node_of(ann, city, reply.results[1].new_node_ids[0]).x == -300


def test_parameters_merge_by_field_and_the_last_writer_wins(ann, bob, city):
    ann.set_cell_params(city, 1, params(buildings={"height": 30}, lots={"width": 12}))
    bob.set_cell_params(city, 1, params(buildings={"height": 50}, streets={"width": 8}))
    bob.set_cell_params(city, 1, params(lots={"depth": 20}, streets={"degree": 3}),
                        update_mask={"paths": ["lots.depth", "streets.width"]})
    own = find(ann.get_city(city)[1].cells, 1).params
    assert (own.buildings.height, own.lots.width, own.lots.depth) == (50, 12, 20)
    assert not own.streets.HasField("width") and not own.streets.HasField("degree")


def test_base_revision_lets_exactly_one_of_two_edits_through(ann, bob, city):
    assert ann.move_node(city, INNER, 210, 200, base_revision=1).revision == 2
    with refused("ABORTED", "revision 2"):
        bob.move_node(city, INNER, 190, 200, base_revision=1)
    assert node_of(bob, city, INNER).x == 210


def test_an_edit_to_what_was_just_deleted_says_so(ann, bob, city):
    ann.apply(city, [edit(delete_node={"id": INNER})])
    with refused("NOT_FOUND", "deleted"):
        bob.move_node(city, INNER, 210, 200)


def test_a_repeated_request_gets_the_first_result_also_after_a_restart(server, ann, city):
    def send(client):
        return client.apply(city, [edit(add_node={"x": -300, "y": 0})], request_id="once",
                            base_revision=1)

    with ThreadPoolExecutor(6) as pool:
        first, *others = pool.map(send, [ann] * 6)
    assert others == [first] * 5
    ann.apply(city, [label(1, "later")])
    server.restart()
    assert send(server.client("ann")) == first
    assert server.client("bob").apply(city, [label(1, "his")], request_id="once").revision == 4


def test_a_repeated_create_gets_the_first_city(ann, bob):
    first = ann.create_city("", grid(), request_id="make")
    ann.apply(first.city_id, [label(1, "a")])
    assert ann.create_city("", grid(), request_id="make") == first
    with refused("ALREADY_EXISTS"):
        bob.create_city(first.city_id, grid(), request_id="make")


def test_validate_only_returns_the_corrected_edit_and_changes_nothing(ann, city):
    before = ann.get_city(city)
    reply = ann.apply(city, [edit(add_road={"pointA": {"x": 3, "y": 2}, "pointB": {"x": -200}})],
                      validate_only=True)
    assert reply.revision == 1
    assert reply.results[0].snaps[0].node_id == 1
    assert reply.results[0].previews
    assert ann.get_city(city) == before


@pytest.mark.parametrize("bad, words", [
    (edit(move_node={"id": INNER, "x": "NaN"}), [".x"]),
    (edit(set_cell_params={"id": 1, "params": {"preset": "atlantis"}}), ["preset", "manhattan"]),
    (edit(set_cell_params={"id": 1, "params": {"lots": {"width": 1}}}), ["lots.width", "300"]),
    (edit(), ["edits[0]"]),
])
def test_bad_input_is_named_and_changes_nothing(ann, city, bad, words):
    with refused("INVALID_ARGUMENT", *words):
        ann.apply(city, [bad])
    assert ann.get_city(city)[0] == 1


def test_bad_names_are_refused(ann, city):
    for city_id in ["../etc", "a b", "é", "x" * 64, "'; DROP TABLE citygen_cities; --"]:
        with refused("INVALID_ARGUMENT", "city_id"):
            ann.create_city(city_id, grid())
    with refused("INVALID_ARGUMENT", "request_id"):
        ann.undo(city, request_id="x" * 129)
    with refused("INVALID_ARGUMENT", "edits"):
        ann.call(api.ApplyEditsRequest(city_id=city))


def test_users_text_stays_text(ann, city):
    text = "'); DROP TABLE citygen_journal; --\0\n<b>Zoë 東京"
    first = ann.apply(city, [label(1, "Zoë's <b>")], request_id=text, gesture_id=text)
    assert ann.apply(city, [label(1, "other")], request_id=text) == first
    assert node_of(ann, city, 1).label == "Zoë's <b>"
