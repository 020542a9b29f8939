"""Stores of format 1, which have no checksums, and servers of that format that still run."""
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from cities import grid, label, node_of, refused
from processes import ROOT, eventually, run_server
from stores import Store

RELEASED = ROOT / "tests/fixtures/format_1/store.sqlite"


def spoil_the_town(store):
    store.change("journal", "record", f"{store.of_city('town')} AND revision = 2", b"ste", b"sta")


def test_once_served_its_old_records_have_checksums(start, store):
    store.fill_from(RELEASED)
    start(store=store).stop()
    spoil_the_town(store)
    with refused("DATA_LOSS", "revision 2"):
        start(store=store).client().get_city("town")


def test_backup_and_verify_leave_it_as_it_is_and_the_copy_has_checksums(start, store, tmp_path):
    store.fill_from(RELEASED)
    copy = Store(tmp_path / "copy.db")
    assert "no checksum" in run_server("verify", "--store", store).stdout
    assert run_server("backup", copy, "--store", store).returncode == 0
    assert "not empty" in run_server("restore", copy, "--store", store).stderr
    assert store.sql("SELECT version FROM citygen_format") == "1"
    spoil_the_town(copy)
    assert "revision 2" in run_server("verify", "--store", copy).stdout


def test_one_that_cannot_be_written_is_served_and_upgraded_once_it_can(start, tmp_path):
    store = Store(tmp_path / "cities.db")
    store.fill_from(RELEASED)
    os.chmod(store.location, 0o444)
    heed_permissions = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    ann = start("--upkeep-seconds=0.1", prefix=heed_permissions).client("ann")
    assert node_of(ann, "town", 1, revision=2).label == "Küste"
    assert ann.get_city("models")[0] == 1
    with refused("UNAVAILABLE", "read-only"):
        ann.undo("town")
    for file in tmp_path.iterdir():
        file.chmod(0o644)
    ann.undo("town")
    eventually(lambda: "no checksum" not in run_server("verify", "--store", store).stdout)


def test_the_writes_of_an_older_replica_still_work_and_are_sealed(start, postgres):
    store = Store(postgres.new_database(), postgres)
    store.fill_from(RELEASED)
    server = start("--upkeep-seconds=0.1", store=store)
    ann = server.client("ann")
    ann.create_city("model", grid(2))
    ann.apply("model", [label(1, "by the old")])
    # The statements of format 1, which name no columns. The records come from the other city.
    model = f"WHERE {store.of_city('model')}"
    store.sql("INSERT INTO citygen_cities VALUES ('old', 5, 1, 'ann', '', 1, 1);"
              f" INSERT INTO citygen_snapshots SELECT 5, 1, record FROM citygen_snapshots {model}")
    assert ann.get_city("old")[0] == 1
    store.sql("UPDATE citygen_cities SET revision = 2, update_micros = 2 WHERE city = 5;"
              " INSERT INTO citygen_journal"
              f" SELECT 5, 2, author, request_id, record FROM citygen_journal {model};"
              " INSERT INTO citygen_assets VALUES (encode(sha256(''), 'hex'), 0)")
    assert node_of(ann, "old", 1).label == "by the old"
    assert ann.undo("old").undone_revision == 2
    eventually(lambda: store.count("cities WHERE sealed_revision < revision") == 0)
    verified = run_server("verify", "--store", store)
    assert verified.returncode == 0 and "no checksum" not in verified.stdout


@pytest.mark.parametrize("released", [True, False])
def test_replicas_that_start_together_all_start(start, postgres, released):
    store = Store(postgres.new_database(), postgres)
    if released:
        store.fill_from(RELEASED)
    with ThreadPoolExecutor() as pool:
        for server in pool.map(lambda _: start("--demo", store=store), range(3)):
            assert server.client().get_city("demo")[0] == 1
    assert store.sql("SELECT version FROM citygen_format") == "2"
