"""What survives crashes, full disks and idleness."""
import os
import random
import resource
import sqlite3
import time

import grpc
import pytest

from cities import (INNER, LONG, around, assert_same, fresh_build, grid, label, node_of, refused,
                    snapshot)
from citygen import Watch
from citygen.v1.chunk_pb2 import LAYER_PRIMARY_ROADS
from crowd import Follower
from ledger import Scribe, audit
from processes import PATIENCE, eventually, run_server


def test_sigkill_loses_no_acknowledged_edit_and_applies_none_twice(start):
    server = start("--heartbeat-seconds=0.5")
    server.client().create_city("city", grid())
    scribes = [Scribe(server.client(f"s{node}", retry_seconds=PATIENCE), "city", node)
               for node in (6, 7, 10, 11)]
    follower = Follower(Watch(server.client(retry_seconds=PATIENCE), "city"))
    rng = random.Random(1)
    for _ in range(100 if LONG else 10):
        # Mostly while edits are flowing; sometimes while the city is still being read.
        if rng.random() < 0.8:
            done = sum(scribe.progress() for scribe in scribes)
            eventually(lambda: sum(scribe.progress() for scribe in scribes) > done)
        time.sleep(rng.uniform(0, 0.3))
        server.kill()
        server.start()
    client = server.client()
    last = audit(client, "city", scribes)
    assert_same(follower.finish(last), fresh_build(client.get_city("city")[1]))


def test_sigterm_answers_what_it_has_begun_and_sends_watchers_away(start):
    server = start()
    client = server.client()
    client.create_city("city", grid())
    with Watch(client, "city") as watch:
        watch.reach(1)
        scribe = Scribe(client, "city", INNER)
        eventually(lambda: len(scribe.revisions) > 20)
        follower = Follower(watch)
        server.stop()
        with refused("UNAVAILABLE", "stopping"):
            follower.finish(10**9)
    scribe.join()
    assert not os.path.exists(server.store + "-wal")
    server.start()
    # The edit that failed was refused, not left in doubt.
    assert server.client().get_city("city")[0] == scribe.revisions[-1]


def test_a_full_disk_refuses_edits_keeps_serving_and_recovers(start):
    server = start("--log-level=error")
    client = server.client()
    client.create_city("city", grid())
    with Watch(client, "city") as watch:
        most = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)[1]
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (400_000, most))
        last = 1
        try:
            for i in range(1000):
                last = client.apply("city", [label(1, str(i))]).revision
        except grpc.RpcError as error:
            assert "full" in error.details()
        assert 1 < last < 1000
        assert client.get_city("city")[0] == last
        assert_same(watch.reach(last), snapshot(client, "city"))

        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, most))
        assert client.apply("city", [label(1, "room")]).revision == last + 1
        assert watch.reach(last + 1).nodes[1].label == "room"
    server.kill()
    server.start()
    assert node_of(server.client(), "city", 1).label == "room"


def test_a_server_started_on_a_full_disk_serves_and_takes_edits_once_there_is_room(start):
    first = start()
    first.client().create_city("city", grid())
    first.stop()
    server = start(prefix=["prlimit", "--fsize=4096:"])
    client = server.client()
    assert client.get_city("city")[0] == 1
    with refused("UNAVAILABLE", "full"):
        client.move_node("city", INNER, 210, 200)
    most = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)[1]
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, most))
    assert client.move_node("city", INNER, 220, 200).revision == 2
    assert client.undo("city").undone_revision == 2


def test_watchers_never_see_an_edit_that_could_not_be_stored(start):
    server = start("--log-level=error")
    client = server.client()
    client.create_city("city", grid())
    views = [{}, {"viewport": around(200, 200, 100)}]
    with Watch(client, "city", **views[0]) as whole, Watch(client, "city", **views[1]) as part:
        whole.reach(1), part.reach(1)
        most = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)[1]
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (1, most))
        for step in range(20):
            with pytest.raises(grpc.RpcError):
                client.move_node("city", INNER, 210 + step, 200)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, most))
        assert client.move_node("city", INNER, 190, 190).revision == 2
        for watch, view in zip((whole, part), views):
            assert next(watch).revision == 2
            assert_same(watch.mirror, fresh_build(client.get_city("city")[1], **view))


def test_a_read_only_store_refuses_edits_and_serves(start, tmp_path):
    server = start()
    server.client().create_city("city", grid())
    server.client().move_node("city", INNER, 210, 200)
    server.stop()
    os.chmod(server.store, 0o444)
    tmp_path.chmod(0o555)
    heed_permissions = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    client = start(prefix=heed_permissions).client()
    with refused("UNAVAILABLE", "read-only"):
        client.move_node("city", INNER, 220, 200)
    assert snapshot(client, "city").nodes[INNER].x == 210
    tmp_path.chmod(0o755)
    os.chmod(server.store, 0o644)
    assert client.move_node("city", INNER, 220, 200).revision == 3


def test_a_store_that_cannot_be_used_is_refused_with_the_reason(start, tmp_path):
    server = start()
    assert "another server" in run_server("--store", server.store).stderr
    server.stop()
    with sqlite3.connect(server.store) as database:
        database.execute("UPDATE citygen_format SET version = 7")
    database.close()
    result = run_server("--store", server.store)
    assert result.returncode == 1 and "format 7" in result.stderr
    other = tmp_path / "notes.txt"
    other.write_text("not a database\n" * 100)
    assert "not a database" in run_server("--store", other).stderr
    assert other.read_text() == "not a database\n" * 100


def test_a_damaged_record_spoils_only_its_city(start):
    server = start()
    for name in ("good", "bad"):
        server.client().create_city(name, grid())
    server.client().move_node("bad", INNER, 210, 200)
    server.stop()
    with sqlite3.connect(server.store) as database:
        database.execute("UPDATE citygen_journal SET record = substr(record, 1, 9)")
    database.close()
    server.start()
    with refused("DATA_LOSS", "revision 2"):
        server.client().get_city("bad")
    assert server.client().get_city("good")[0] == 1


def test_an_idle_city_leaves_memory_and_returns_but_a_watched_one_stays(start):
    server = start("--idle-seconds=0.3")
    client = server.client()
    for name in ("idle", "watched"):
        client.create_city(name, grid())
    with Watch(client, "watched") as watch:
        watch.reach(1)
        client.move_node("idle", INNER, 210, 200)
        before = snapshot(client, "idle")
        eventually(lambda: server.metric("city_evictions_total", reason="idle") >= 1
                   and server.metric("loaded_cities") == 1)
        assert_same(snapshot(client, "idle"), before)
        client.undo("idle")
        watch.reach(client.move_node("watched", INNER, 210, 200).revision)


def test_a_citys_terrain_counts_towards_the_budget(start):
    server = start()
    ann = server.client()
    file = {"path": "a.r16", "sha256": ann.upload("", bytes(2 * 900 * 900))}
    ann.create_city("city", grid(terrain={
        "heightMap": {"file": file, "size": 2000, "heights": {"max": 1}}}))
    ann.get_city("city")
    eventually(lambda: server.metric("city_memory_bytes") > 4 * 900 * 900)


def test_cities_leave_memory_to_meet_the_budget(start):
    budget = 20_000_000
    server = start("--memory-budget", budget)
    client = server.client()
    for i in range(50):
        client.create_city(f"city{i}", grid(4, 500))
        snapshot(client, f"city{i}", layers=[LAYER_PRIMARY_ROADS])
        if server.metric("city_memory_bytes") > budget and i >= 3:
            break
    eventually(lambda: server.metric("city_evictions_total", reason="memory") > 0
               and server.metric("city_memory_bytes") <= budget)
    assert client.pick("city0", 100, 100).cell_id != 0
