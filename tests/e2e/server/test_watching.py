"""What watchers are sent."""
import math
import random
import threading

import pytest

from cities import (INNER, SPACING, assert_same, edit, edit_at_random, fresh_build, grid, label,
                    params, refused, snapshot)
from citygen import Watch
from citygen.v1 import chunk_pb2 as chunk
from citygen.v1 import city_service_pb2 as api
from citygen.v1.watch_pb2 import Presence, WatchCityRequest
from processes import eventually

HILLS = {"hills": {"height": 30}}


def differing(before, after):
    return {name for name, value in after.items() if before.get(name) != value}


@pytest.mark.parametrize("node, rim", [(13, False), (3, True)])
def test_a_move_sends_only_the_adjoining_cells_and_roads(ann, node, rim):
    city = ann.create_city("", grid(5, 400, terrain=HILLS)).city_id
    with Watch(ann, city) as watch:
        mirror = watch.reach(1)
        before, at = dict(mirror.chunks), mirror.nodes[node]
        around = [ann.pick(city, at.x + dx, at.y + dy).cell_id
                  for dx in (-150, 150) for dy in (-150, 150)]
        ann.move_node(city, node, at.x + 8, at.y + 6)
        commit = next(watch)
    touched = [before[name].info for name in mirror.removed]
    touched += [mirror.chunks[name].info for name in mirror.changed]
    owners = {(info.owner_kind, info.owner_id) for info in touched}
    cells = {(chunk.OWNER_KIND_CELL, cell) for cell in around if cell}
    roads = {(chunk.OWNER_KIND_ROAD, road.id) for road in mirror.roads.values()
             if node in (road.node_a, road.node_b)}
    assert len(cells) == (2 if rim else 4)
    assert cells <= owners <= cells | roads | ({(chunk.OWNER_KIND_TERRAIN, 0)} if rim else set())
    assert mirror.changed == differing(before, mirror.chunks)

    cost = commit.metrics
    assert cost.cells_rebuilt == len(cells)
    assert cost.chunks_added + cost.chunks_changed == len(mirror.changed)
    assert cost.chunk_bytes == sum(len(mirror.chunks[name].data) for name in mirror.changed)
    assert cost.build_seconds > 0 and any(stage.seconds > 0 for stage in cost.stages)
    assert commit.counts.cells == 16 and commit.counts.buildings > 0


@pytest.mark.parametrize("seed, threads, encoding", [
    (1, 1, chunk.ENCODING_PLAIN), (2, 4, chunk.ENCODING_COMPACT), (3, 4, chunk.ENCODING_PLAIN)])
def test_after_a_random_history_a_watcher_holds_a_fresh_build(start, seed, threads, encoding):
    client = start("--threads", threads).client()
    client.create_city("city", grid(terrain=HILLS))
    rng = random.Random(seed)
    with Watch(client, "city", encoding=encoding) as watch:
        for _ in range(3):
            for _ in range(20):
                watch.reach(edit_at_random(client, "city", rng))
            document = client.get_city("city")[1]
            assert_same(watch.mirror, fresh_build(document, 5 - threads, encoding=encoding))


def test_a_watcher_hears_every_revision_with_its_author(ann, bob, city):
    with Watch(ann, city, document_only=True) as watch:
        watch.reach(1)
        for i in range(30):
            (ann, bob)[i % 2].apply(city, [label(1, str(i))], request_id=f"r{i}")
        heard = []
        while watch.mirror.revision < 31:
            next(watch)
            heard += [(r.revision, r.author, r.request_id) for r in watch.mirror.revisions]
    assert heard == [(i + 2, ("ann", "bob")[i % 2], f"r{i}") for i in range(30)]
    assert watch.mirror.chunks == {}


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("by", ["token", "revision", "hashes"])
def test_a_watcher_that_resumes_gets_only_what_differs(server, ann, city, by, restart):
    ann.move_node(city, INNER, 205, 200)
    mirror = snapshot(ann, city)
    before = mirror.hashes()
    ann.set_cell_params(city, 9, params(preset="park"))
    if restart:
        server.restart()
    options = {}
    if by != "token":
        mirror.resume_token = ""
        held = [{"id": name, "hash": value} for name, value in before.items()]
        options = {"resume_revision": 2} if by == "revision" else {"held_chunks": held}
    client = server.client()
    with Watch(client, city, mirror=mirror, **options) as watch:
        next(watch)
    assert_same(mirror, snapshot(client, city))
    assert mirror.changed == differing(before, mirror.hashes())
    assert mirror.removed == before.keys() - mirror.chunks.keys()
    assert 0 < len(mirror.changed) < len(before) / 4
    assert [r.revision for r in mirror.revisions] == ([] if by == "hashes" else [3])


def test_a_token_from_a_city_that_was_made_anew_starts_afresh(ann, city):
    mirror = snapshot(ann, city)
    with Watch(ann, city) as watch:
        watch.reach(1)
        ann.delete_city(city)
        with refused("NOT_FOUND", "deleted"):
            next(watch)
    ann.create_city(city, grid(2))
    with Watch(ann, city, mirror=mirror) as watch:
        next(watch)
    assert_same(mirror, snapshot(ann, city))


def test_layers_filter_chunks(ann):
    city = ann.create_city("", grid(3, 400, terrain=HILLS)).city_id
    debug = {chunk.LAYER_DEBUG_BLOCKS, chunk.LAYER_DEBUG_LOTS, chunk.LAYER_DEBUG_ROAD_SAMPLES}
    everything = snapshot(ann, city)
    assert not debug & {each.info.layer for each in everything.chunks.values()}
    for layers in [{chunk.LAYER_PRIMARY_ROADS}, {chunk.LAYER_PRIMARY_ROADS, chunk.LAYER_STREETS}]:
        assert snapshot(ann, city, layers=layers).chunks == {
            name: each for name, each in everything.chunks.items() if each.info.layer in layers}
    assert {each.info.layer for each in snapshot(ann, city, layers=debug).chunks.values()} == debug
    assert_same(snapshot(ann, city), everything)


def test_bad_watch_requests_are_refused(ann, city):
    for code, fields in [("INVALID_ARGUMENT", {"layers": [99]}),
                         ("INVALID_ARGUMENT", {"encoding": 9}),
                         ("INVALID_ARGUMENT", {"layers": [chunk.LAYER_PROTOTYPES]}),
                         ("INVALID_ARGUMENT", {"document_only": True, "viewport": {}}),
                         ("INVALID_ARGUMENT", {"resume_revision": 1, "resume_token": "x"}),
                         ("OUT_OF_RANGE", {"resume_revision": 2})]:
        with refused(code):
            next(ann.start(WatchCityRequest(city_id=city, **fields)))


def test_an_idle_stream_has_heartbeats(ann, city):
    with Watch(ann, city) as watch:
        watch.reach(1)
        assert [watch.read().heartbeat.revision for _ in range(2)] == [1, 1]


def test_no_message_exceeds_a_megabyte(ann):
    document = grid(3, 500)
    for i in range(1500):
        document.nodes.add(id=100 + i, x=-100 - i % 40 * 30, y=i // 40 * 30, label="x" * 900)
    city = ann.create_city("", document).city_id
    assert ann.call(api.GetCityRequest(city_id=city)).next_page_token
    sizes = []
    with Watch(ann, city) as watch:
        while watch.mirror.revision == 0:
            sizes.append(watch.read().ByteSize())
    assert max(sizes) <= 1_000_000 < sum(sizes)
    assert watch.mirror.document() == ann.get_city(city)[1]
    assert len(watch.mirror.nodes) == 1509


def stall(server, client, watch):
    """Reshapes the city until `watch`, which nobody reads, is slow. Returns the revision."""
    watch.reach(1)
    with Watch(client, "city") as lively:
        def reshape():
            lively.reach(client.apply("city", [edit(set_seed={"seed": lively.mirror.revision})])
                         .revision)
            return server.metric("watcher_stalls_total") > 0
        eventually(reshape, "the watcher to stall")
        return lively.mirror


def test_a_stalled_watcher_delays_nobody_and_then_skips_to_the_newest(start):
    server = start()
    client = server.client()
    client.create_city("city", grid())
    with Watch(server.client(), "city") as stalled:
        newest = stall(server, client, stalled)
        assert server.metric("slow_watchers") == 1
        commits = 0
        while stalled.mirror.revision < newest.revision:
            commits += bool(next(stalled))
    assert commits < newest.revision - 1
    assert_same(stalled.mirror, newest)


def test_a_watcher_that_never_reads_is_dropped_and_can_resume(start):
    server = start("--stall-seconds=0.5")
    client = server.client(retry_seconds=60)
    client.create_city("city", grid())
    with Watch(server.client(retry_seconds=60), "city") as stalled:
        newest = stall(server, client, stalled)
        assert server.metric("watcher_stalls_total", action="dropped") >= 1
        assert_same(stalled.reach(newest.revision), newest)


def test_a_stalled_watcher_does_not_keep_a_deleted_city_in_memory(start):
    server = start("--stall-seconds=5")
    client = server.client()
    client.create_city("city", grid())
    with Watch(server.client(), "city") as stalled:
        stall(server, client, stalled)
        client.delete_city("city")
        eventually(lambda: server.metric("loaded_cities") == 0)
        assert server.metric("watcher_stalls_total", action="dropped") == 1


def test_under_a_flood_of_edits_stale_builds_are_dropped_yet_watchers_see_progress(start):
    server = start()
    client = server.client()
    client.create_city("city", grid(6, 500))
    enough = threading.Event()

    def flood():
        for step in range(100_000):
            if enough.is_set():
                return
            client.apply("city", [edit(set_seed={"seed": step})])

    with Watch(client, "city", layers=[chunk.LAYER_PRIMARY_ROADS]) as watch:
        watch.reach(1)
        flooding = threading.Thread(target=flood)
        flooding.start()
        try:
            seen = [next(watch).revision for _ in range(4)]
            assert flooding.is_alive()
        finally:
            enough.set()
            flooding.join()
    assert seen == sorted(set(seen)) and seen[-1] > 5
    assert server.metric("skipped_revisions_total") > 0


def test_a_large_rebuild_does_not_hold_up_another_citys_drag(start):
    server = start("--threads=1", "--heartbeat-seconds=0.05")
    client = server.client()
    client.create_city("small", grid())
    client.create_city("large", grid(40, 500, terrain=HILLS))
    with Watch(client, "small") as small, \
            Watch(client, "large", layers=[chunk.LAYER_PRIMARY_ROADS]) as large:
        small.reach(1)
        assert large.read().HasField("heartbeat")
        for step in range(1, 6):
            small.reach(client.move_node("small", INNER, SPACING + step, SPACING).revision)
        assert server.metric("cells_rebuilt_total") < 39 * 39


def presence_after(watch, wanted):
    eventually(lambda: watch.read() and [p.author for p in watch.mirror.presence] == wanted)
    return watch.mirror.presence


def test_presence_is_shown_leaves_expires_and_is_not_stored(start):
    server = start("--presence-seconds=2", "--heartbeat-seconds=0.2")
    ann, bob = server.client("ann"), server.client("bob")
    ann.create_city("city", grid())
    with Watch(bob, "city", document_only=True) as watch:
        watch.reach(1)
        ann.update_presence("city", Presence(author="eve", cursor={"x": 5}, node_ids=[3]))
        [shown] = presence_after(watch, ["ann"])
        assert (shown.cursor.x, list(shown.node_ids)) == (5, [3])
        presence_after(watch, [])
    assert ann.get_city("city")[0] == 1
    with refused("INVALID_ARGUMENT", "cursor"):
        ann.update_presence("city", Presence(cursor={"x": math.nan}))


def test_a_newcomer_sees_who_is_there_until_they_leave(start):
    server = start("--presence-seconds=1000", "--heartbeat-seconds=0.2")
    ann = server.client("ann")
    ann.create_city("city", grid())
    ann.update_presence("city", Presence())
    with Watch(server.client(), "city", document_only=True) as watch:
        presence_after(watch, ["ann"])
        ann.update_presence("city", Presence(), leave=True)
        presence_after(watch, [])
