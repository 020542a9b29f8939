"""Several servers on one PostgreSQL, behind Debian's HAProxy with the shipped configuration."""
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from cities import (INNER, around, assert_same, edit, fresh_build, grid, label, node_of, refused,
                    snapshot)
from citygen import Client, Mirror, Watch
from citygen.v1.chunk_pb2 import ENCODING_COMPACT
from citygen.v1.city_service_pb2 import (ApplyEditsRequest, UpdatePresenceRequest,
                                         UpdateViewportRequest)
from citygen.v1.city_service_pb2_grpc import CityServiceStub
from citygen.v1.watch_pb2 import Presence, WatchCityRequest
from crowd import Follower
from ledger import Scribe, audit
from processes import PATIENCE, ROOT, eventually, http_get
from proxies import HaProxy


@pytest.fixture
def replicas(start, postgres):
    url = postgres.new_database()
    return [start("--heartbeat-seconds=0.5", store=url) for _ in range(3)]


@pytest.fixture
def proxy(replicas, tmp_path):
    """Its gRPC address."""
    with HaProxy(replicas, tmp_path) as haproxy:
        yield haproxy.address


def test_what_one_replica_acknowledges_every_replica_knows(replicas):
    clients = [replica.client("ann") for replica in replicas]
    a, b, c = clients
    file = {"path": "a.r16", "sha256": a.upload("", bytes(2 * 33 * 33))}
    b.create_city("city", grid(terrain={
        "heightMap": {"file": file, "size": 2000, "heights": {"max": 50}}}))
    for revision in range(1, 60):
        clients[revision % 3].apply("city", [label(1, str(revision))], base_revision=revision)
        assert node_of(clients[(revision + 1) % 3], "city", 1).label == str(revision)

    first = a.move_node("city", INNER, 205, 200, request_id="move", gesture_id="drag")
    assert b.move_node("city", INNER, 205, 200, request_id="move", gesture_id="drag") == first
    b.move_node("city", INNER, 210, 200, gesture_id="drag")
    c.undo("city")
    assert node_of(a, "city", INNER).x == 200
    a.redo("city")
    assert_same(snapshot(b, "city"), snapshot(c, "city"))

    with Watch(c, "city", document_only=True) as watch:
        watch.reach(1)
        a.update_presence("city", Presence(node_ids=[INNER]))
        assert eventually(lambda: watch.read() and watch.mirror.presence)[0].node_ids == [INNER]
        b.delete_city("city")
        with refused("NOT_FOUND"):
            next(watch)
    b.create_city("city", grid(2))
    assert len(a.get_city("city")[1].nodes) == 4


def test_any_replica_changes_the_viewport_of_a_stream_on_another(replicas):
    holder, other = replicas[0].client("ann"), replicas[1].client("ann")
    holder.create_city("city", grid())
    stream = holder.start(WatchCityRequest(city_id="city", viewport=around(100, 100, 20)))
    viewport = around(500, 500, 20)
    request = UpdateViewportRequest(city_id="city", watch_id=next(stream).watch_id,
                                    viewport_number=1, viewport=viewport)
    with refused("NOT_FOUND", "watch_id"):
        replicas[1].client("bob").call(request)
    other.call(request)
    mirror = Mirror()
    next(each for each in map(mirror.take, stream)
         if each and each.complete and each.viewport_number == 1)
    stream.cancel()
    assert_same(mirror, snapshot(other, "city", viewport=viewport))


def test_a_replica_catches_up_on_what_it_missed_and_takes_no_watcher_back(start, postgres):
    url = postgres.new_database()
    postgres.sql(url, "CREATE ROLE cut SUPERUSER LOGIN")
    cut = start(store=url.replace("citygen@", "cut@")).client()
    other = start(store=url).client()
    other.create_city("city", grid())
    with Watch(cut, "city") as watch:
        watch.reach(1)
        postgres.sql(url, "ALTER ROLE cut NOLOGIN")
        postgres.sql(url, "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity"
                          " WHERE usename = 'cut'")
        other.move_node("city", INNER, 210, 200)
        ahead = snapshot(other, "city")
        with refused("UNAVAILABLE"), Watch(cut, "city", mirror=ahead) as moved:
            next(moved)
        postgres.sql(url, "ALTER ROLE cut LOGIN")
        assert_same(watch.reach(2), ahead)


def slow_edit():
    return [edit(move_node={"id": 11, "x": 400 + i % 9, "y": 400}) for i in range(100)]


def test_a_slow_edit_gets_its_turn_during_a_drag_on_another_replica(replicas):
    quick, slow = replicas[0].client("quick"), replicas[1].client("slow")
    quick.create_city("city", grid())
    scribe = Scribe(quick, "city", INNER)
    revisions = []

    def has_lost_thrice():
        revisions.append(slow.apply("city", slow_edit()).revision)
        return replicas[1].metric("store_races_total") >= 3

    eventually(has_lost_thrice)
    scribe.finish()
    assert sorted(revisions + scribe.revisions) == list(range(2, quick.get_city("city")[0] + 1))


def test_a_turn_lasts_as_long_as_its_edit_and_holds_up_no_other_city(replicas, postgres):
    url = replicas[0].store
    slow, quick = replicas[0].client("slow"), replicas[1].client("quick")
    slow.create_city("other", grid())
    slow.create_city("city", grid(30, terrain={"hills": {"height": 30}}))
    scribe = Scribe(quick, "city", 32, pause=0.05)
    # Longer than a silent server keeps its turn, and than another waits for a lock.
    long_turn = ("SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE granted AND mode ="
                 " 'ExclusiveLock' AND locktype = 'advisory' AND now() - xact_start > '6 s'")
    stub = CityServiceStub(slow.channel)
    began = time.monotonic()
    slow.apply("city", [edit(set_seed={"seed": i}) for i in range(10)], validate_only=True)
    count = min(1000, int(90 / (time.monotonic() - began)))
    while True:
        seeds = [edit(set_seed={"seed": count + i}) for i in range(count)]
        call = stub.ApplyEdits.future(ApplyEditsRequest(city_id="city", edits=seeds))
        eventually(lambda: postgres.sql(url, long_turn) or call.done())
        if not call.done():
            break
        call.result()
        count *= 2
    readers = [stub.UpdatePresence.future(UpdatePresenceRequest(
        city_id="city", presence={"client_id": str(i)})) for i in range(70)]
    assert slow.apply("other", [label(1, "a")]).revision == 2
    revision = call.result().revision
    assert all(reader.result() for reader in readers)
    eventually(lambda: scribe.revisions[-1] > revision)
    scribe.finish()


def test_a_replica_frozen_in_its_turn_blocks_no_other_and_loses_nothing(replicas, postgres):
    clients = [Client(replica.address, author=f"s{i}", retry_seconds=PATIENCE)
               for i, replica in enumerate(replicas)]
    clients[0].create_city("city", grid())
    scribes = [Scribe(client, "city", node) for client, node in zip(clients, (6, 7, 10))]
    frozen = replicas[0].process

    def is_frozen_in_its_turn():
        frozen.send_signal(signal.SIGSTOP)
        if postgres.sql(replicas[0].store,
                        "SELECT pg_sleep(0.3); SELECT 1 FROM pg_locks JOIN pg_stat_activity"
                        " USING (pid) WHERE locktype = 'advisory' AND mode = 'ExclusiveLock'"
                        " AND granted AND clock_timestamp() - state_change > '0.25 s'"):
            return True
        frozen.send_signal(signal.SIGCONT)
        return False

    eventually(is_frozen_in_its_turn)
    done = [scribe.progress() for scribe in scribes]
    eventually(lambda: all(scribes[i].progress() > done[i] + 10 for i in (1, 2)))
    frozen.send_signal(signal.SIGCONT)
    eventually(lambda: scribes[0].progress() > done[0] + 10)
    audit(clients[0], "city", scribes)


def test_haproxy_keeps_each_city_on_one_replica(replicas, proxy):
    with Client(proxy) as client:
        for i in range(24):
            client.create_city(f"city{i}", grid(2))
            for _ in range(3):
                client.get_city(f"city{i}")
    loads = [replica.metric("city_loads_total") for replica in replicas]
    assert sum(loads) == 24 and min(loads) > 0


def kubernetes_probes():
    deployment = next(yaml.safe_load_all((ROOT / "deploy/kubernetes/citygen.yml").read_text()))
    container = deployment["spec"]["template"]["spec"]["containers"][0]
    return [container[probe]["httpGet"]["path"] for probe in ("livenessProbe", "readinessProbe")]


def test_a_kill_a_freeze_and_a_database_restart_lose_nothing(replicas, proxy, postgres):
    def client(address, author=""):
        return Client(address, author=author, timeout=2, retry_seconds=PATIENCE)

    addresses = [proxy] + [replica.address for replica in replicas]
    client(proxy).create_city("city", grid())
    client(proxy).get_city("city")
    # The faults hit the replica that HAProxy uses for this city.
    home = next(replica for replica in replicas if replica.metric("city_loads_total"))
    scribes = [Scribe(client(address, f"s{node}"), "city", node, pause=0.01)
               for address, node in zip(addresses, (6, 7, 10, 11))]
    followers = [Follower(Watch(client(address), "city", encoding=ENCODING_COMPACT, patience=2))
                 for address in addresses]

    def all_go_on(event, without=None):
        """Waits until each editor has made an edit since now, and each watcher has seen one."""
        began = time.monotonic()
        live = [i for i, address in enumerate(addresses) if address != without]
        done = [scribe.progress() for scribe in scribes]
        eventually(lambda: any(scribes[i].progress() > done[i] + 1 for i in live))
        newest = max(scribe.revisions[-1] for scribe in scribes if scribe.revisions)
        eventually(lambda: all(followers[i].revision() >= newest for i in live))
        print(f"{event}: every watcher was current after {time.monotonic() - began:.2f} s")
        eventually(lambda: all(scribes[i].progress() > done[i] + 10 for i in live))

    all_go_on("start")
    home.kill()
    all_go_on("replica killed", without=home.address)
    home.start()
    all_go_on("replica restarted")
    eventually(lambda: snapshot(client(proxy), "city") and home.metric(
        "rpcs_total", method="WatchCity", code="CANCELLED"), "HAProxy to use the replica again")
    followers[0].watch.reconnect()
    all_go_on("watcher back on it")
    home.process.send_signal(signal.SIGSTOP)
    all_go_on("replica frozen", without=home.address)
    home.process.send_signal(signal.SIGCONT)
    all_go_on("replica thawed")

    with Watch(Client(proxy, retry_seconds=0), "city", document_only=True) as unbroken:
        unbroken.reach(1)
        postgres.crash()
        for replica in replicas:
            eventually(lambda: http_get(f"http://{replica.http}/readyz")[0] == 503)
            for path in ["/healthz", *kubernetes_probes()]:
                assert http_get(f"http://{replica.http}{path}")[0] == 200
        for address in addresses:
            with refused("UNAVAILABLE"):
                Client(address, retry_seconds=0).apply("city", [label(1, "lost")])
            assert snapshot(client(address), "city").chunks
        for _ in range(4):  # Longer than HAProxy takes to mark the replicas down.
            eventually(lambda: unbroken.read().HasField("heartbeat"))
        with Client(proxy, retry_seconds=0) as newcomer:
            assert snapshot(newcomer, "city").chunks
        postgres.start()
        all_go_on("database restarted")
        last = audit(client(proxy), "city", scribes)
        unbroken.reach(last)

    fresh = fresh_build(client(proxy).get_city("city")[1], encoding=ENCODING_COMPACT)
    for follower in followers:
        assert_same(follower.finish(last), fresh)
    assert sum(replica.metric("store_races_total") for replica in replicas) > 0


def test_callers_of_a_city_that_is_loading_hold_up_no_other(start, postgres):
    url = postgres.new_database()
    client = start(store=url).client()
    for name in ("loaded", "loading"):
        client.create_city(name, grid())
    client.get_city("loaded")
    lock = "FROM pg_locks WHERE relation = 'citygen_snapshots'::regclass"
    with ThreadPoolExecutor() as pool:
        pool.submit(postgres.sql, url,
                    f"LOCK TABLE citygen_snapshots; SELECT pg_sleep({2 * PATIENCE})")
        try:
            eventually(lambda: postgres.sql(url, f"SELECT pid {lock} AND granted"))
            apply = CityServiceStub(client.channel).ApplyEdits
            request = ApplyEditsRequest(city_id="loading", edits=[label(1, "a")])
            calls = [apply.future(request)]
            eventually(lambda: postgres.sql(url, f"SELECT pid {lock} AND NOT granted"))
            calls += [apply.future(request) for _ in range(99)]  # More than there are threads.
            assert client.apply("loaded", [label(1, "a")]).revision == 2
            assert not any(call.done() for call in calls)
        finally:
            postgres.sql(url, f"SELECT pg_terminate_backend(pid) {lock} AND granted")
    assert sorted(call.result().revision for call in calls) == list(range(2, 102))
