"""Replicas behind Debian's PgBouncer in transaction mode, which keeps no session and no LISTEN."""
import subprocess

import pytest

from cities import INNER, around, assert_same, grid, refused, snapshot
from citygen import Watch
from citygen.v1.city_service_pb2 import UpdateViewportRequest
from citygen.v1.watch_pb2 import Presence, WatchCityRequest
from ledger import Scribe
from processes import BIN, ENVIRONMENT, PATIENCE, eventually
from proxies import PgBouncer


@pytest.fixture(scope="module")
def pooler(postgres):
    with PgBouncer(postgres) as running:
        yield running


def test_it_passes_the_store_tests(postgres, pooler):
    subprocess.run([BIN / "store_test"], check=True, env={
        **ENVIRONMENT, "CITYGEN_TEST_POSTGRES": pooler.url(postgres.new_database())})


@pytest.mark.parametrize("other_is_pooled", [True, False])
def test_a_watcher_hears_of_all_that_happens_on_another_replica(start, postgres, pooler,
                                                                other_is_pooled):
    url = postgres.new_database()
    pooled, other = start(store=pooler.url(url)), start(
        store=pooler.url(url) if other_is_pooled else url)
    here, there = pooled.client("ann"), other.client("ann")
    there.create_city("city", grid())
    with Watch(here, "city") as watch:
        watch.reach(1)
        # Before the loss of notifications has been noticed.
        watch.reach(there.move_node("city", INNER, 210, 200).revision)
        eventually(lambda: pooled.metric("store_polling") == 1
                   and other.metric("store_polling") == other_is_pooled)
        eventually(lambda: there.update_presence("city", Presence(node_ids=[INNER]))
                   or postgres.sql(url, "SELECT 1 FROM citygen_announcements"))
        assert eventually(lambda: watch.read() and watch.mirror.presence)[0].node_ids == [INNER]

        stream = here.start(WatchCityRequest(city_id="city", viewport=around(100, 100, 20)))
        there.call(UpdateViewportRequest(city_id="city", watch_id=next(stream).watch_id,
                                         viewport_number=1, viewport=around(500, 500, 20)))
        stream.cancel()

        scribes = [Scribe(server.client(f"s{node}"), "city", node)
                   for server, node in [(pooled, 7), (other, 10)]]
        eventually(lambda: all(scribe.progress() > 30 for scribe in scribes))
        for scribe in scribes:
            scribe.finish()
        assert_same(watch.reach(there.get_city("city")[0]), snapshot(there, "city"))
        there.delete_city("city")
        with refused("NOT_FOUND"):
            next(watch)


def test_every_commit_has_its_settings_and_leaves_none_to_other_clients(start, postgres, pooler):
    url = postgres.new_database()
    postgres.sql(url, f"ALTER DATABASE {url.rsplit('/', 1)[1]} SET synchronous_commit = off")
    client = start(store=pooler.url(url)).client(retry_seconds=PATIENCE)
    client.create_city("city", grid())
    settings = " || ' ' || ".join(f"current_setting('{name}')" for name in (
        "synchronous_commit", "lock_timeout", "idle_in_transaction_session_timeout"))
    postgres.sql(url, f"ALTER TABLE citygen_journal ADD seen TEXT DEFAULT {settings}")
    # Only the pooler's sessions end, so the server cannot tell that it has others.
    postgres.sql(url, "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity"
                      " WHERE datname = current_database() AND pid <> pg_backend_pid()")
    scribe = Scribe(client, "city", INNER)
    eventually(lambda: scribe.progress() > 20)
    scribe.finish()
    assert postgres.sql(url, "SELECT DISTINCT seen FROM citygen_journal") == "on 5s 3s"
    assert {postgres.sql(pooler.url(url), f"SELECT {settings}") for _ in range(8)} == {"off 0 0"}
