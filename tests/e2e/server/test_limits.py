"""Past a limit comes RESOURCE_EXHAUSTED, which names it, and nothing is changed."""
import contextlib
import os
import sqlite3

import grpc
import pytest

from cities import edit, grid, label, params, refused, snapshot, window
from citygen import Watch
from citygen.v1 import city_service_pb2 as api
from citygen.v1.city_service_pb2_grpc import CityServiceStub
from citygen.v1.export_pb2 import EXPORT_FORMAT_GLB
from citygen.v1.recipe_pb2 import LAYOUT_INFINITE, CityRecipe
from citygen.v1.viewport_pb2 import Viewport
from citygen.v1.watch_pb2 import Presence
from processes import PATIENCE, eventually


@contextlib.contextmanager
def past(server, limit):
    before = server.metric("refusals_total", limit=limit)
    with refused("RESOURCE_EXHAUSTED", limit):
        yield
    eventually(lambda: server.metric("refusals_total", limit=limit) > before)


def test_cities_and_their_sizes(start):
    server = start("--max-cities=2", "--max-nodes=17", "--max-roads=24", "--max-batch=3",
                   "--max-buildings=4000")
    client = server.client()
    assert client.call(api.GetServerInfoRequest()).limits["max-nodes"] == 17
    client.create_city("a", grid())
    client.apply("a", [edit(add_node={"x": -100})], validate_only=True)
    with past(server, "max-nodes"):
        client.apply("a", [edit(add_node={"x": -100 * i}) for i in (1, 2)])
    with past(server, "max-roads"):
        client.apply("a", [edit(add_road={"nodeA": 1, "pointB": {"x": -100}})])
    with past(server, "max-batch"):
        client.apply("a", [label(1, "a")] * 4)
    with past(server, "max-buildings"):
        client.create_city("b", grid(4, 900))
    assert client.apply("a", [label(1, "a")] * 3).revision == 2
    client.create_city("b", grid())
    with past(server, "max-cities"):
        client.create_city("c", grid())
    client.delete_city("b")
    client.create_city("c", grid())


def test_a_cell_of_millions_of_lots_is_refused_by_default(server, ann):
    ann.create_city("vast", grid(2, 12_000, cellDefaults={"preset": "park"}))
    with past(server, "max-cell-lots"):
        ann.set_cell_params("vast", 1, params(preset="manhattan", lots={"width": 4, "depth": 6}))


def test_a_city_of_a_million_buildings_is_admitted_by_default(ann):
    ann.create_city("million", grid(35, 500))
    with Watch(ann, "million", viewport=Viewport(window=window(100, 100, 400, 400))) as watch:
        assert 34 * 34 * next(watch).counts.buildings > 1_000_000


def test_views_and_windows(start):
    server = start("--max-view-cells=4", "--max-window-metres=1000")
    client = server.client()
    client.create_city("city", grid())
    four, six = (Viewport(window=window(100, 100, 300, top)) for top in (300, 500))
    with past(server, "max-view-cells"):
        snapshot(client, "city", viewport=six)
    with Watch(client, "city", viewport=four) as watch:
        watch.reach(1)
        with past(server, "max-view-cells"):
            watch.look(six)
        watch.reach(client.move_node("city", 1, 5, 5).revision)

    client.create_city("endless", CityRecipe(layout=LAYOUT_INFINITE))
    with past(server, "max-view-cells"):
        snapshot(client, "endless", viewport=Viewport(window=window(-1e7, -1e7, 1e7, 1e7)))
    assert client.get_city("endless", window=window(0, 0, 1000, 1000))[1].nodes
    with past(server, "max-window-metres"):
        client.get_city("endless", window=window(0, 0, 10, 1000.5))
    assert len(client.get_city("city", window=window(-5000, -5000, 5000, 5000))[1].nodes) == 16


def test_the_edit_rate_is_each_authors_own(start):
    server = start("--max-edit-rate=3")
    ann = server.client("ann")
    ann.create_city("city", grid())
    with past(server, "max-edit-rate"):
        for i in range(1000):
            ann.apply("city", [label(1, str(i))])
    assert server.client("bob").apply("city", [label(1, "bob")]).revision > 4


def test_assets(start):
    server = start("--max-asset-bytes=2000000", "--max-upload-bytes=1500000")
    client = server.client()
    client.call(api.UploadAssetRequest(sha256="0" * 64, size=2_000_000))
    with past(server, "max-asset-bytes"):
        client.call(api.UploadAssetRequest(sha256="0" * 64, size=2_000_001))
    client.upload("", os.urandom(1_500_000))
    with past(server, "max-upload-bytes"):
        client.upload("", os.urandom(1_500_001))
    with refused("RESOURCE_EXHAUSTED", "1000000"):
        client.call(api.UploadAssetRequest(data=bytes(1_000_001)))


def test_watchers_presence_and_exports(start):
    server = start("--max-watchers=1", "--max-presence=1", "--max-exports=1")
    client = server.client()
    client.create_city("city", grid(5, 500))
    with Watch(client, "city", document_only=True) as first, Watch(client, "city") as second:
        first.reach(1)
        with past(server, "max-watchers"):
            next(second)
        first.close()
        eventually(lambda: server.metric("rpcs_total", method="WatchCity", code="CANCELLED"))
        assert second.read()

    client.update_presence("city", Presence(client_id="one"))
    with past(server, "max-presence"):
        client.update_presence("city", Presence(client_id="two"))

    request = api.ExportCityRequest(city_id="city", options={"format": EXPORT_FORMAT_GLB})
    unread = server.client().start(request)
    next(unread)
    with past(server, "max-exports"):
        next(client.start(request))
    unread.cancel()


def test_windows_that_are_exported_share_a_limit_on_buildings(start):
    server = start("--max-export-buildings=8000")
    client = server.client()
    client.create_city("city", CityRecipe(layout=LAYOUT_INFINITE, preset="suburbia", flat=True))

    def export(metres):
        box = {"min_x": 0, "min_y": 0, "max_x": metres, "max_y": metres}
        return server.client().start(api.ExportCityRequest(
            city_id="city", options={"format": EXPORT_FORMAT_GLB, "window": box}))

    with past(server, "max-export-buildings"):
        next(export(10_000))
    for _ in range(2):  # Each has about 5,300.
        assert sum(len(part.data) for part in export(1500)) > 0
    unread = export(1500)
    next(unread)
    with past(server, "max-export-buildings"):
        next(export(1500))
    assert list(export(1))
    unread.cancel()


def test_edits_that_wait_for_the_store(start):
    server = start("--max-queued=3")
    client = server.client()
    client.create_city("city", grid())
    client.get_city("city")
    request = api.ApplyEditsRequest(city_id="city", edits=[label(1, "a")])
    apply = CityServiceStub(client.channel).ApplyEdits
    calls = []
    with contextlib.closing(sqlite3.connect(server.store)) as database:
        database.execute("BEGIN IMMEDIATE")
        eventually(lambda: calls.append(apply.future(request))
                   or server.metric("refusals_total", limit="max-queued"))
    errors = [call.exception() for call in calls if call.exception()]
    assert any("max-queued" in error.details() and error.details().endswith("make 4")
               for error in errors)
    assert client.get_city("city")[0] == 1 + len(calls) - len(errors)


def test_unread_downloads_hold_up_no_other_call(start):
    most = 70  # More than the threads that slow calls have besides.
    server = start("--max-exports", most)
    client = server.client()
    file = {"path": "a.r16", "sha256": client.upload("", bytes(2 * 900 * 900))}
    client.create_city("city", grid(terrain={
        "heightMap": {"file": file, "size": 2000, "heights": {"max": 1}}}))
    request = api.DownloadAssetRequest(city_id="city", sha256=file["sha256"])
    with grpc.insecure_channel(server.address, [("grpc.http2.bdp_probe", 0)]) as narrow:
        unread = [CityServiceStub(narrow).DownloadAsset(request, PATIENCE) for _ in range(most)]
        assert all(next(each).data for each in unread)
        with past(server, "max-exports"):
            next(client.start(request))
        assert client.pick("city", 100, 100).cell_id != 0


def test_the_longest_author_and_message(server, ann):
    assert server.client("a" * 64).call(api.GetServerInfoRequest()).author == "a" * 64
    with refused("INVALID_ARGUMENT", "64"):
        server.client("a" * 65).call(api.GetServerInfoRequest())
    request = api.ListCitiesRequest(page_token="z" * 999_996)
    assert request.ByteSize() == 1_000_000 and not ann.call(request).cities
    request.page_token += "z"
    with refused("RESOURCE_EXHAUSTED", "1000000"):
        ann.call(request)


@pytest.mark.parametrize("compression", [grpc.Compression.Gzip, grpc.Compression.Deflate])
def test_a_compressed_request_is_inflated_only_up_to_the_limit(ann, city, compression):
    def listed(token):
        return CityServiceStub(ann.channel).ListCities(api.ListCitiesRequest(page_token=token),
                                                       compression=compression).cities
    assert listed("!" * 999_996) and not listed("z" * 999_996)
    with refused("RESOURCE_EXHAUSTED", "inflates past the limit of 1000000"):
        listed("z" * 999_997)


@pytest.mark.parametrize("most, request_of", [
    (63, lambda n, _: api.CreateCityRequest(city_id="x" * n)),
    (128, lambda n, _: api.CreateCityRequest(request_id="x" * n)),
    (128, lambda n, city: api.MoveNodeRequest(city_id=city, node_id=1, request_id="x" * n)),
    (128, lambda n, city: api.MoveNodeRequest(city_id=city, node_id=1, gesture_id="x" * n)),
    (1000, lambda n, city: api.ApplyEditsRequest(city_id=city, edits=[label(1, "x" * n)])),
    (1000, lambda n, city: api.ApplyEditsRequest(city_id=city, edits=[label(1, "x")] * n)),
    (64, lambda n, city: api.UpdatePresenceRequest(city_id=city, presence={"client_id": "x" * n})),
    (256, lambda n, city: api.UpdatePresenceRequest(city_id=city, presence={"node_ids": [1] * n})),
    (1000, lambda n, city: api.PickRequest(city_id=city, radius=n)),
    (20_000_000, lambda n, city: api.PickRequest(city_id=city, x=-n)),
    (20_000_000, lambda n, city: api.GetCityRequest(city_id=city, window=window(0, 0, n, n))),
    (900_000, lambda n, _: api.UploadAssetRequest(sha256="1" * 64, size=10**6, data=bytes(n)))])
def test_a_stated_bound_is_the_last_value_taken(ann, city, most, request_of):
    with pytest.raises(grpc.RpcError) as caught:
        ann.call(request_of(most + 1, city))
    assert caught.value.code().name in ("INVALID_ARGUMENT", "RESOURCE_EXHAUSTED")
    assert str(most) in caught.value.details().replace(",", "")
    ann.call(request_of(most, city))
