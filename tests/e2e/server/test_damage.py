"""Bytes that change in the store are never served, and block only what needs them."""
import io
import struct

import pytest

from cities import INNER, assert_same, edit, grid, label, node_of, refused, snapshot
from citygen.v1 import city_service_pb2 as api
from citygen.v1.export_pb2 import EXPORT_FORMAT_GEOJSON, ExportOptions
from processes import run_server

HEIGHTS = bytes(range(66)) * 33
SNAPSHOT = 257  # The revision of a small city's second.
DAMAGE_FOUND = 3


def on_heights(client):
    file = {"path": "a.r16", "sha256": client.upload("", HEIGHTS)}
    return {"heightMap": {"file": file, "size": 2000, "heights": {"max": 9}}}


def write_history(client, city_id, last):
    """Node 1 has each revision's number in its label."""
    client.create_city(city_id, grid(2))
    for revision in range(2, last + 1):
        client.apply(city_id, [label(1, f"<{revision}>")])


def spoil_revision(store, city_id, revision, table="journal"):
    store.change(table, "record", f"{store.of_city(city_id)} AND revision = {revision}",
                 f"<{revision}>".encode(), f"[{revision}>".encode())


def test_a_flipped_bit_moves_no_node_and_leaves_the_past_to_be_forked(start, store):
    server = start(store=store)
    ann = server.client("ann")
    ann.create_city("city", grid())
    for x in (210, 221.5):
        ann.move_node("city", INNER, x, 200)
    server.stop()
    store.change("journal", "record", "revision = 3", struct.pack("<d", 221.5),
                 struct.pack("<d", 253.5))
    server.start()
    ann = server.client("ann")
    for read in (ann.get_city, lambda city: ann.get_city(city, 3), lambda city: snapshot(ann, city),
                 lambda city: ann.move_node(city, INNER, 190, 200)):
        with refused("DATA_LOSS", "revision 3"):
            read("city")
    assert server.metric("store_damaged_reads_total") > 0

    assert node_of(ann, "city", INNER, revision=2).x == 210
    assert ann.call(api.GetCityRequest(city_id="city", revision=2)).info.revision == 3
    assert ann.export("city", ExportOptions(format=EXPORT_FORMAT_GEOJSON), io.BytesIO(), 2) == 2
    ann.create_city("rescued", api.CityRevision(city_id="city", revision=2))
    assert node_of(ann, "rescued", INNER).x == 210
    ann.delete_city("city")
    assert run_server("verify", "--store", store).returncode == 0


def test_damage_blocks_just_the_revisions_that_verify_names(start, store):
    server = start(store=store)
    write_history(server.client("ann"), "record", SNAPSHOT + 3)
    write_history(server.client("ann"), "snapshot", SNAPSHOT + 3)
    assert run_server("verify", "--store", store).returncode == 0
    server.stop()
    spoil_revision(store, "record", 100)
    spoil_revision(store, "snapshot", SNAPSHOT, "snapshots")
    server.start()

    result = run_server("verify", "--store", store)
    assert result.returncode == DAMAGE_FOUND
    assert result.stdout.splitlines()[1:] == [
        'city "record": the journal is damaged at revision 100',
        f'city "record": revisions 100 to {SNAPSHOT - 1} cannot be read',
        f'city "snapshot": the snapshot of revision {SNAPSHOT} is damaged']
    ann = server.client("ann")
    for city in ("record", "snapshot"):
        for revision in (2, 99, 100, 101, SNAPSHOT - 1, SNAPSHOT, SNAPSHOT + 3):
            if city == "record" and 100 <= revision < SNAPSHOT:
                with refused("DATA_LOSS", "revision 100"):
                    ann.get_city(city, revision)
            else:
                assert node_of(ann, city, 1, revision).label == f"<{revision}>"
        assert ann.undo(city).undone_revision == SNAPSHOT + 3


def test_damage_to_an_authors_last_record_costs_their_undo_but_no_edit(start, store):
    server = start(store=store)
    write_history(server.client("ann"), "city", SNAPSHOT)
    spoil_revision(store, "city", SNAPSHOT)
    server.restart()
    ann = server.client("ann")
    with refused("DATA_LOSS", f"revision {SNAPSHOT}"):
        ann.undo("city")
    assert ann.apply("city", [label(1, "next")]).revision == SNAPSHOT + 1


def test_a_damaged_asset_is_refused_until_it_is_uploaded_again(start, store):
    server = start(store=store)
    ann = server.client()
    terrain = on_heights(ann)
    ann.create_city("city", grid(terrain=terrain))
    ann.create_city("flat", grid())
    sound = snapshot(ann, "city")
    store.change("asset_parts", "data", "part = 0", b"\x20\x21", b"\x20\xa1")
    server.restart()
    ann = server.client()
    with refused("DATA_LOSS", "upload it again"):
        snapshot(ann, "city")
    with refused("DATA_LOSS", "upload it again"):
        ann.apply("flat", [edit(set_terrain={"terrain": terrain})])
    with refused("DATA_LOSS", "upload it again"):
        ann.create_city("more", grid(terrain=terrain))
    assert 'Named by "city"' in run_server("verify", "--store", store).stdout

    ann.upload("", HEIGHTS)
    assert_same(snapshot(ann, "city"), sound)
    assert run_server("verify", "--store", store).returncode == 0


def test_a_backup_of_a_damaged_store_says_so_and_keeps_all_that_is_sound(start, store, tmp_path):
    write_history(start(store=store).client(), "city", 4)
    spoil_revision(store, "city", 4)
    backup, restored = tmp_path / "backup.db", tmp_path / "restored.db"
    for result in (run_server("backup", backup, "--store", store),
                   run_server("restore", backup, "--store", restored)):
        assert result.returncode == DAMAGE_FOUND
        assert "revision 4 cannot be read" in result.stdout and "damaged" in result.stderr
    ann = start(store=restored).client()
    assert node_of(ann, "city", 1, revision=3).label == "<3>"
    with refused("DATA_LOSS"):
        ann.get_city("city")


@pytest.mark.parametrize("content", [None, b"", b"not a database\n" * 100])
def test_verify_passes_nothing_that_is_not_a_store(tmp_path, content):
    if content is not None:
        (tmp_path / "file").write_bytes(content)
    result = run_server("verify", "--store", tmp_path / "file")
    assert result.returncode != 0 and "cannot open the store" in result.stderr


def test_verify_finds_any_page_of_the_file_that_has_been_wiped(start, tmp_path):
    server = start()
    ann = server.client()
    write_history(ann, "city", 60)
    ann.create_city("hill", grid(terrain=on_heights(ann)))
    server.stop()
    sound = (tmp_path / "cities.db").read_bytes()
    pages = struct.unpack_from(">I", sound, 28)[0]
    for start_of_page in range(0, pages * 4096, 4096):
        wiped = tmp_path / f"{start_of_page}.db"
        wiped.write_bytes(sound[:start_of_page] + bytes(4096) + sound[start_of_page + 4096:])
        assert run_server("verify", "--store", wiped).returncode == DAMAGE_FOUND, start_of_page


def test_verify_says_in_plain_text_that_the_schema_is_damaged(start, tmp_path):
    start().stop()
    file = tmp_path / "cities.db"
    file.write_bytes(file.read_bytes().replace(b"CREATE TABLE citygen_journal",
                                               b"CREATE T\xc1BLE citygen_journal"))
    result = run_server("verify", "--store", file)
    assert result.returncode == DAMAGE_FOUND and "T?BLE" in result.stderr
