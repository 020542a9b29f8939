"""One city's work is priced, kept within the budgets, and stopped when nobody wants it."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from cities import INNER, assert_same, edit, grid, params, refused, snapshot
from citygen import Watch
from citygen.v1 import city_service_pb2 as api
from citygen.v1.chunk_pb2 import ENCODING_COMPACT, LAYER_PRIMARY_ROADS
from citygen.v1.city_service_pb2_grpc import CityServiceStub
from citygen.v1.export_pb2 import EXPORT_FORMAT_GLB
from citygen.v1.recipe_pb2 import CityRecipe
from citygen.v1.watch_pb2 import Presence, WatchCityRequest
from processes import eventually

MB = 1 << 20
HILLS = {"hills": {"height": 30}}
ROADS = {"layers": [LAYER_PRIMARY_ROADS], "encoding": ENCODING_COMPACT}
# 5,041 nodes, which take about 40 MB to plot.
LARGE = CityRecipe(size=7000, spacing=100, preset="suburbia", flat=True)
DENSE = {"pattern": "STREET_PATTERN_VORONOI", "segmentSize": 60, "snapSize": 10}
VAST_CELL = grid(2, 9000, cellDefaults={"streets": DENSE, "lots": {"method": "LOT_METHOD_NONE"}})
SEEDS = [edit(set_seed={"seed": seed}) for seed in range(1000)]


def test_a_crowd_that_resumes_waits_in_its_own_city(start):
    server = start("--threads=1")
    client = server.client()
    client.create_city("small", grid())
    client.create_city("large", grid(40, 500, terrain=HILLS))
    request = WatchCityRequest(city_id="large", resume_revision=1, **ROADS)
    crowd = [client.start(request) for _ in range(100)]
    eventually(lambda: server.metric("queued", queue="delivery") == 99)
    with Watch(client, "small") as watch:
        watch.reach(client.move_node("small", INNER, 205, 200).revision)
    assert client.get_city("small")[0] == 2
    assert server.metric("cells_rebuilt_total") < 39 * 39
    for stream in crowd:
        stream.cancel()
    eventually(lambda: server.metric("job_memory_bytes") == 0)
    assert server.metric("cells_rebuilt_total") < 39 * 39


def create_many(_):
    return [api.CreateCityRequest(city_id=f"new{i}", recipe=LARGE) for i in range(12)]


def read_the_past(client):
    client.create_city("city", LARGE)
    node = client.get_city("city")[1].nodes[100]
    for step in range(1, 9):
        client.move_node("city", node.id, node.x + step, node.y)
    box = {"min_x": 0, "min_y": 0, "max_x": 100, "max_y": 100}
    return [api.GetCityRequest(city_id="city", revision=1 + i % 8, window=box if i < 8 else None)
            for i in range(24)]


def load_many(client):
    client.create_city("city", LARGE)
    for i in range(12):
        client.create_city(f"fork{i}", api.CityRevision(city_id="city"))
    return [api.GetRoadPlanRequest(city_id=f"fork{i}", road_id=1) for i in range(12)]


@pytest.mark.parametrize("prepare", [create_many, read_the_past, load_many])
def test_calls_at_once_keep_to_the_memory_budget(start, prepare):
    server = start("--memory-budget=128MB")
    empty = server.peak_bytes()
    client = server.client()
    requests = prepare(client)
    with ThreadPoolExecutor(len(requests)) as pool:
        assert all(pool.map(client.call, requests))
    assert server.peak_bytes() - empty < 1.25 * 128 * MB


def test_a_city_larger_than_the_budget_is_watched_whole_within_it(start):
    server = start("--memory-budget=96MB")
    empty = server.peak_bytes()
    client = server.client()
    client.create_city("city", grid(14, 500))
    with Watch(client, "city", **ROADS) as watch:
        assert next(watch).counts.buildings > 150_000  # About 400 MB.
        watch.reach(client.move_node("city", 16, 505, 505).revision)
    assert server.peak_bytes() - empty < 1.25 * 96 * MB
    assert_same(watch.mirror, snapshot(client, "city", **ROADS))


def test_cities_in_use_that_fill_the_budget_keep_another_from_loading(start):
    server = start("--memory-budget=200KB")
    client = server.client()
    for name in "abcd":
        client.create_city(name, grid())
    for name in "abc":
        client.update_presence(name, Presence())
    with refused("RESOURCE_EXHAUSTED", "memory-budget"):
        client.get_city("d")
    eventually(lambda: server.metric("refusals_total", limit="memory-budget") == 1)
    client.update_presence("a", Presence(), leave=True)
    assert client.get_city("d")[0] == 1


def start_long_work(server, kind):
    """Returns the call, once the server is at work on it."""
    client = server.client()
    stub = CityServiceStub(client.channel)
    client.create_city("city", grid(50, terrain=HILLS) if kind == "batch" else VAST_CELL)
    client.get_city("city")
    eventually(lambda: server.metric("job_memory_bytes") == 0)
    call = {
        "batch": lambda: stub.ApplyEdits.future(api.ApplyEditsRequest(city_id="city", edits=SEEDS)),
        "pick": lambda: stub.Pick.future(api.PickRequest(city_id="city", x=50, y=50)),
        "watch": lambda: stub.WatchCity(WatchCityRequest(city_id="city", **ROADS)),
        "export": lambda: stub.ExportCity(api.ExportCityRequest(
            city_id="city", options={"format": EXPORT_FORMAT_GLB}))}[kind]()
    eventually(lambda: server.metric("job_memory_bytes") > 10 * MB)
    return call


@pytest.mark.parametrize("kind", ["batch", "pick", "watch", "export"])
@pytest.mark.parametrize("end", ["cancel", "delete", "drain"])
def test_long_work_stops_when_nobody_wants_it(start, kind, end):
    server = start("--threads=1", "--drain-seconds=0.05")
    call = start_long_work(server, kind)
    if end == "cancel":
        call.cancel()
    else:
        server.restart() if end == "drain" else server.client().delete_city("city")
        with refused("UNAVAILABLE" if end == "drain" else "NOT_FOUND"):
            list(call) if kind in ("watch", "export") else call.result()
    eventually(lambda: server.metric("job_memory_bytes") == 0)
    assert server.metric("chunk_cache_lookups_total") == server.metric("builds_total") == 0
    assert end == "delete" or server.client().get_city("city")[0] == 1


def test_taking_back_a_costly_edit_stops_its_build(start):
    server = start("--heartbeat-seconds=0.2")
    client = server.client()
    client.create_city("city", grid(2, 9000, cellDefaults={
        "streets": {"pattern": "STREET_PATTERN_NONE"}, "lots": {"method": "LOT_METHOD_NONE"},
        "blocks": {"treeDensity": 0}}))
    with Watch(client, "city", **ROADS) as watch:
        watch.reach(1)
        client.set_cell_params("city", 1, params(streets=DENSE))
        for _ in range(2):  # A build is left alone for its first 100 ms.
            assert watch.read().HasField("heartbeat")
        client.undo("city")
        assert next(watch).revision == 3
    assert server.metric("builds_total", outcome="cancelled") == 1
