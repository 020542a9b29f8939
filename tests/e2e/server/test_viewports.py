"""What watchers with a viewport are sent."""
import math
import random

import pytest

from cities import (around, assert_same, edit, edit_at_random, fresh_build, grid, params, refused,
                    snapshot, window)
from citygen import Mirror, Watch
from citygen.v1 import chunk_pb2 as chunk
from citygen.v1.city_service_pb2 import UpdateViewportRequest
from citygen.v1.viewport_pb2 import Viewport
from citygen.v1.watch_pb2 import Presence, WatchCityRequest
from processes import eventually

HILLS = {"hills": {"height": 30}}
EVERYTHING = Viewport(window=window(-5000, -5000, 5000, 5000))
COMPACT = chunk.ENCODING_COMPACT


@pytest.fixture
def town(ann):
    """7 by 7 cells of 200 m."""
    return ann.create_city("", grid(8, terrain=HILLS)).city_id


def cells_of(mirror):
    """The level of each cell that is held, which must be one for all its chunks."""
    levels = {}
    for each in mirror.chunks.values():
        if each.info.owner_kind == chunk.OWNER_KIND_CELL:
            assert levels.setdefault(each.info.owner_id, each.info.lod) == each.info.lod
    return levels


def assert_prototypes_held(mirror):
    needed = {name for each in mirror.chunks.values() for name in each.info.prototype_ids}
    assert needed <= mirror.chunks.keys()
    return needed


def commits_until_complete(watch, number=0, revision=1):
    for commit in watch:
        yield commit
        if commit.complete and commit.viewport_number == number and commit.revision >= revision:
            return


def test_a_viewport_of_everything_has_the_chunks_of_the_whole_city(ann, town):
    whole = snapshot(ann, town, encoding=COMPACT)
    with Watch(ann, town, viewport=EVERYTHING, encoding=COMPACT) as watch:
        last = list(commits_until_complete(watch))[-1]
    assert_same(watch.mirror, whole)
    with Watch(ann, town, encoding=COMPACT) as watch:
        assert last.counts.buildings == next(watch).counts.buildings > 0
    placed = [each.info for each in whole.chunks.values() if each.info.layer == chunk.LAYER_TERRAIN]
    assert last.extent.min_x == pytest.approx(min(info.min.x for info in placed), abs=0.1)
    assert last.extent.max_y == pytest.approx(max(info.max.y for info in placed), abs=0.1)


def test_the_nearest_come_first_in_small_commits(ann, town):
    middles = {ann.pick(town, x, y).cell_id: (x, y)
               for x in range(100, 1400, 200) for y in range(100, 1400, 200)}
    with Watch(ann, town, viewport=around(300, 500, 2000)) as watch:
        seen = [set(cells_of(watch.mirror)) for _ in commits_until_complete(watch)]
    assert 0 < len(seen[0]) < len(seen[-1]) == 49

    def distance(cell):
        return math.hypot(*(max(0, abs(a - b) - 100) for a, b in zip(middles[cell], (300, 500))))
    for held in seen:
        rest = middles.keys() - held
        assert max(map(distance, held)) <= min(map(distance, rest), default=math.inf) + 60


def test_only_cells_that_somebody_sees_are_generated(start):
    server = start()
    client = server.client()
    client.create_city("city", grid(8))
    client.update_presence("city", Presence(client_id="a"))
    with Watch(client, "city", document_only=True) as reader, \
            Watch(client, "city", viewport=around(300, 300, 20)) as watch:
        assert len(cells_of(watch.reach(1))) == 1
        reader.reach(1)
        far = client.pick("city", 1100, 1100).cell_id
        assert client.cell_plan("city", far).buildings
        revision = client.set_cell_params("city", far, params(preset="park")).revision
        commit = next(watch)
        assert (commit.revision, commit.complete) == (revision, True)
        assert not watch.mirror.changed and not watch.mirror.removed
        assert [each.revision for each in watch.mirror.revisions] == [revision]
        reader.reach(revision)
    eventually(lambda: server.metric("chunk_cache_lookups_total", result="hit") > 0)
    assert server.metric("chunk_cache_lookups_total", result="miss") == 2
    assert server.metric("cells_rebuilt_total") == 1


def test_a_moving_viewport_drops_swaps_levels_and_sends_nothing_twice(ann, town):
    with Watch(ann, town, viewport=around(100, 100, 700, 200, 400)) as watch:
        mirror = watch.reach(1)
        assert set(cells_of(mirror).values()) == {0, 1, 2}
        for number, place in enumerate([(500, 300), (1100, 900), (100, 100)], 1):
            viewport = around(*place, 700, 200, 400)
            expected = snapshot(ann, town, viewport=viewport)
            staying = cells_of(mirror).keys() & cells_of(expected).keys()
            held = mirror.hashes()
            watch.look(viewport)
            for _ in commits_until_complete(watch, number):
                assert staying <= cells_of(mirror).keys() <= cells_of(expected).keys()
                assert_prototypes_held(mirror)
                assert not mirror.changed & held.keys()
                assert not [name for name in mirror.removed if name.startswith("prototype")]
                held = mirror.hashes()
            assert_same(mirror, expected)


def test_a_frustum_leaves_out_what_is_behind(ann, town):
    viewport = around(700, 700, 2000)
    viewport.frustum.horizontal_angle = viewport.frustum.vertical_angle = 60
    cells = cells_of(snapshot(ann, town, viewport=viewport))
    assert ann.pick(town, 700, 1300).cell_id in cells
    assert ann.pick(town, 700, 100).cell_id not in cells


@pytest.mark.parametrize("layer", range(chunk.LAYER_TERRAIN, chunk.LAYER_PROTOTYPES))
def test_prototypes_come_with_the_layers_that_need_them(ann, layer):
    city = ann.create_city("", grid(3, terrain=HILLS, cellDefaults={"preset": "suburbia"})).city_id
    for options in ({}, {"viewport": EVERYTHING}):
        mirror = snapshot(ann, city, layers=[layer], **options)
        needed = assert_prototypes_held(mirror)
        assert needed or layer != chunk.LAYER_DETAILS
        assert {each.info.layer for each in mirror.chunks.values()} <= {layer,
                                                                        chunk.LAYER_PROTOTYPES}
    assert {name for name in mirror.chunks if name.startswith("prototype")} == needed


@pytest.mark.parametrize("seed, budget", [(1, "512MB"), (2, "1MB")])
def test_every_commit_is_of_one_revision_while_the_city_and_the_view_change(start, seed, budget):
    client = start("--chunk-cache-budget", budget).client()
    client.create_city("city", grid(terrain=HILLS))
    rng = random.Random(seed)
    with Watch(client, "city", viewport=around(0, 0, 300), encoding=COMPACT) as watch, \
            Watch(client, "city", encoding=COMPACT) as whole:
        watch.reach(1)
        history = {1: whole.reach(1).hashes()}
        for number in range(1, 16):
            viewport = around(rng.uniform(0, 600), rng.uniform(0, 600), rng.uniform(50, 500))
            watch.look(viewport)
            for _ in range(2):
                revision = edit_at_random(client, "city", rng)
                history[revision] = whole.reach(revision).hashes()
            for commit in commits_until_complete(watch, number, revision):
                assert placed(watch.mirror.hashes()) <= placed(history[commit.revision])
                assert_prototypes_held(watch.mirror)
    assert_same(watch.mirror,
                fresh_build(client.get_city("city")[1], viewport=viewport, encoding=COMPACT))


def placed(hashes):
    return {item for item in hashes.items() if not item[0].startswith("prototype")}


def test_an_edit_leaves_no_hole(ann, city):
    with Watch(ann, city, viewport=EVERYTHING) as watch:
        watch.reach(1)
        ann.apply(city, [edit(add_road={"pointA": {"x": -50, "y": 300},
                                        "pointB": {"x": 650, "y": 300}})])
        assert next(watch).complete
        assert len(cells_of(watch.mirror)) == 12


@pytest.mark.parametrize("restart", [False, True])
def test_a_viewport_resumes_by_the_chunks_held(server, ann, town, restart):
    mirror = snapshot(ann, town, viewport=around(100, 100, 400, 250))
    before = mirror.hashes()
    ann.set_cell_params(town, ann.pick(town, 100, 100).cell_id, params(preset="park"))
    if restart:
        server.restart()
    client = server.client()
    viewport = around(200, 100, 400, 250)
    sent, heard = set(), []
    with Watch(client, town, mirror=mirror, viewport=viewport) as watch:
        for _ in commits_until_complete(watch):
            sent |= mirror.changed
            heard += [each.revision for each in mirror.revisions]
    assert_same(mirror, snapshot(client, town, viewport=viewport))
    assert placed({name: mirror.chunks[name].info.hash for name in sent}) == (
        placed(mirror.hashes()) - placed(before))
    assert heard == [2] and len(sent) < len(mirror.chunks)


def test_a_viewports_token_does_not_pass_for_the_whole_city(ann, city):
    mirror = snapshot(ann, city, viewport=around(100, 100, 20))
    assert_same(snapshot(ann, city, mirror=mirror), snapshot(ann, city))


def test_only_its_author_moves_a_viewport_and_a_late_call_does_nothing(ann, bob, city, town):
    stream = ann.start(WatchCityRequest(city_id=town, viewport=around(100, 100, 20)))
    watch_id = next(stream).watch_id

    def look(client, number, viewport, city_id=town):
        client.call(UpdateViewportRequest(city_id=city_id, watch_id=watch_id,
                                          viewport_number=number, viewport=viewport))
    for client, city_id in [(bob, town), (ann, city)]:
        with refused("NOT_FOUND", "watch_id"):
            look(client, 9, EVERYTHING, city_id)
    with refused("INVALID_ARGUMENT", "viewport_number"):
        look(ann, 0, EVERYTHING)
    for bad in (Viewport(), around(0, math.nan, 10), around(0, 0, -1), around(0, 0, 9, 5, 4)):
        with refused("INVALID_ARGUMENT"):
            look(ann, 9, bad)
        with refused("INVALID_ARGUMENT"):
            snapshot(ann, town, viewport=bad)
    look(ann, 5, around(500, 500, 20))
    look(ann, 4, EVERYTHING)
    ann.move_node(town, 1, 5, 5)
    mirror = Mirror()
    commit = next(each for each in map(mirror.take, stream) if each and each.revision == 2)
    assert commit.viewport_number == 5
    assert list(cells_of(mirror)) == [ann.pick(town, 500, 500).cell_id]
    stream.cancel()
    with refused("NOT_FOUND"):
        eventually(lambda: look(ann, 6, EVERYTHING))


def test_the_cache_keeps_to_its_budget_and_watchers_share_it(start):
    server = start("--chunk-cache-budget=8MB", "--threads=2")
    client = server.client()
    client.create_city("city", grid(12))
    with Watch(client, "city", viewport=around(300, 300, 20)) as watch:
        watch.reach(1)
        with Watch(client, "city", viewport=around(300, 300, 20)) as second:
            assert next(second).metrics.cells_rebuilt == 0
        watch.look(Viewport(window=window(50, 50, 2150, 2150)))
        held = sum(len(each.data) for each in watch.reach(1).chunks.values())
        eventually(lambda: server.metric("chunk_cache_lookups_total", result="miss") >= 121)
        budget = server.metric("chunk_cache_budget_bytes")
        assert 0 < server.metric("chunk_cache_bytes") <= budget == 8 << 20 < held
        assert server.metric("chunk_cache_evictions_total") > 0


def test_a_whole_build_leaves_memory_although_a_viewer_keeps_the_city(start):
    server = start("--idle-seconds=0.3")
    client = server.client()
    client.create_city("city", grid(4, 500))
    with Watch(client, "city", viewport=around(100, 100, 20)) as viewer:
        viewer.reach(1)
        with Watch(client, "city") as whole:
            whole.reach(1)
            eventually(lambda: server.metric("city_memory_bytes") > 5e6)
        eventually(lambda: server.metric("city_memory_bytes") < 1e6)
        assert_same(snapshot(client, "city"), whole.mirror)
        assert server.metric("city_loads_total") == 1


def test_a_viewer_that_does_not_read_stops_generation_and_delays_nobody(start):
    server = start()
    client = server.client()
    client.create_city("city", grid(21, 400))
    stalled = server.client().start(WatchCityRequest(
        city_id="city", viewport=Viewport(window=window(50, 50, 7950, 7950))))
    eventually(lambda: server.metric("slow_watchers") == 1)
    with Watch(client, "city", viewport=around(400, 400, 20)) as watch:
        watch.reach(client.move_node("city", 23, 405, 405).revision)
    assert server.metric("cells_rebuilt_total") < 200
    stalled.cancel()
