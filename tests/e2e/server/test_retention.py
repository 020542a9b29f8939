"""History and assets that an operator does not want kept."""
import signal

from cities import assert_same, edit, grid, label, node_of, refused, snapshot
from citygen import Watch
from citygen.v1 import city_service_pb2 as api
from ledger import Scribe
from processes import PATIENCE, eventually, run_server

SNAPSHOT = 257  # The revision of a small city's second.
OFTEN = "--upkeep-seconds=0.05"


def heights(client, level):
    file = {"path": "a.r16", "sha256": client.upload("", bytes([level]) * (2 * 33 * 33))}
    return {"heightMap": {"file": file, "size": 2000, "heights": {"max": 9}}}


def test_pruned_history_is_refused_clearly_and_the_rest_works(start, store):
    server = start(OFTEN, "--keep-revisions=5", store=store)
    ann, bob = server.client("ann"), server.client("bob")
    ann.create_city("city", grid(2))
    early = snapshot(ann, "city")
    bob.apply("city", [label(2, "early")])
    for revision in range(3, SNAPSHOT + 4):
        ann.apply("city", [label(1, str(revision))], gesture_id="long")
    ann.apply("city", [label(1, "last")])
    eventually(lambda: store.count("journal") == 4)
    assert server.metric("pruned_revisions_total") == SNAPSHOT - 1

    server.restart()
    ann, bob = server.client("ann"), server.client("bob")
    assert node_of(ann, "city", 1, SNAPSHOT).label == str(SNAPSHOT)
    with refused("OUT_OF_RANGE", "no longer kept", f"{SNAPSHOT} to"):
        ann.get_city("city", SNAPSHOT - 1)
    with refused("OUT_OF_RANGE", "no longer kept"):
        ann.create_city("fork", api.CityRevision(city_id="city", revision=1))
    with refused("FAILED_PRECONDITION", "nothing to undo"):
        bob.undo("city")
    ann.undo("city")
    # Half of the gesture is gone, and the rest must not be undone alone.
    with refused("FAILED_PRECONDITION", "no longer kept"):
        ann.undo("city")
    with Watch(ann, "city", mirror=early) as watch:
        assert_same(watch.reach(SNAPSHOT + 5), snapshot(ann, "city"))
    assert run_server("verify", "--store", store).returncode == 0


def test_assets_go_when_no_kept_revision_names_them(start, store):
    server = start(store=store)
    ann = server.client("ann")
    heights(ann, 0)
    ann.create_city("city", grid(2, terrain=heights(ann, 1)))
    ann.apply("city", [edit(set_terrain={"terrain": heights(ann, 2)})])
    ann.create_city("fork", api.CityRevision(city_id="city"))
    server.stop()

    server = start(OFTEN, "--keep-unused-assets-days=0.000001", store=store)
    ann = server.client("ann")
    eventually(lambda: store.count("asset_parts") == 2)
    ann.undo("city")
    ann.delete_city("city")
    eventually(lambda: store.count("asset_parts") == 1)
    server.restart()
    assert snapshot(server.client(), "fork").chunks
    assert run_server("verify", "--store", store).returncode == 0


def test_replicas_all_prune_beside_edits_and_one_left_behind_catches_up(start, postgres):
    url = postgres.new_database()
    flags = [OFTEN, "--keep-revisions=1", "--keep-unused-assets-days=0.00003"]
    *busy, frozen = [start(*flags, store=url) for _ in range(3)]
    ann = busy[0].client()
    ann.create_city("city", grid(terrain=heights(ann, 1)))
    with Watch(frozen.client(retry_seconds=PATIENCE), "city") as watch:
        watch.reach(1)
        frozen.process.send_signal(signal.SIGSTOP)
        scribes = [Scribe(server.client(f"s{node}", retry_seconds=PATIENCE), "city", node)
                   for server, node in zip(busy, (6, 11))]
        eventually(lambda: sum(each.metric("pruned_revisions_total") for each in busy) > 500)
        for scribe in scribes:
            scribe.finish()
        frozen.process.send_signal(signal.SIGCONT)
        newest, document = ann.get_city("city")
        assert sorted(scribes[0].revisions + scribes[1].revisions) == list(range(2, newest + 1))
        assert watch.reach(newest).document() == document
    assert run_server("verify", "--store", url).returncode == 0
