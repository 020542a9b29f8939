"""A SQLite store on a small disk, which only the server's own process can see."""
import contextlib
import hashlib
import os
import random
import subprocess
from pathlib import Path

import pytest

from cities import grid, label, node_of, refused
from citygen.v1 import city_service_pb2 as api
from stores import Store

UNSHARE = ["unshare", "--mount"] + ["--map-root-user"] * (os.geteuid() != 0)


@pytest.fixture
def server(start, tmp_path):
    """Its `disk` is the store's folder, of 8 MB."""
    prefix = [*UNSHARE, "sh", "-c", 'mount -t tmpfs -o size=8m tmpfs "$0" && exec "$@"', tmp_path]
    if subprocess.run([*prefix, "true"]).returncode != 0:
        pytest.skip("this user may not mount a disk")
    server = start(prefix=prefix)
    server.disk = Path(f"/proc/{server.process.pid}/root{tmp_path}")
    for name in ("kept", "spare"):
        server.client().create_city(name, grid())
    return server


def fill(disk):
    with open(disk / "filler", "ab", buffering=0) as file, contextlib.suppress(OSError):
        while True:
            file.write(bytes(4096))


def edit_until_full(client, city_id):
    with refused("RESOURCE_EXHAUSTED", "full"):
        for count in range(10_000):
            client.apply(city_id, [label(node, f"{count} {'x' * 90}") for node in range(1, 17)])
    return count


def test_an_upload_that_does_not_fit_is_refused_and_takes_no_room(server):
    client = server.client()
    free = os.statvfs(server.disk).f_bavail
    with refused("RESOURCE_EXHAUSTED", "full"):
        client.upload("", random.Random(1).randbytes(12 << 20))
    assert os.statvfs(server.disk).f_bavail == free
    client.upload("", random.Random(2).randbytes(4 << 20))
    client.apply("kept", [label(1, "room")])


def test_an_upload_that_the_disk_fills_under_leaves_its_room_to_edits(server):
    client = server.client()
    data = random.Random(1).randbytes(4 << 20)
    request = api.UploadAssetRequest(sha256=hashlib.sha256(data).hexdigest(), size=len(data),
                                     data=data[:9])
    client.call(request)
    (server.disk / "other").write_bytes(bytes(3 << 20))
    with refused("RESOURCE_EXHAUSTED", "full"):
        client.upload("", data)
    fill(server.disk)
    assert edit_until_full(client, "kept") > 200


@pytest.mark.parametrize("filled_by", ["edits", "another program"])
def test_a_city_can_be_deleted_on_a_full_disk_and_that_makes_room(server, filled_by):
    client = server.client()
    if filled_by == "another program":
        (server.disk / "other").write_bytes(bytes(4 << 20))
    made = edit_until_full(client, "spare")
    fill(server.disk)
    client.delete_city("spare")
    assert edit_until_full(client, "kept") > 0.9 * made
    assert node_of(client, "kept", 1).label.endswith("x")


def test_the_parts_that_a_crash_left_are_gone_after_a_start(start, tmp_path):
    server = start()
    server.kill()
    store = Store(server.store)
    store.sql("INSERT INTO citygen_asset_parts VALUES ('unfinished', 0, {})", bytes(99))
    server.start()
    assert store.count("asset_parts") == 0
