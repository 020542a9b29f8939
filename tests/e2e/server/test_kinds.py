"""Features together, on each kind of city; and what is peculiar to an endless one."""
import io
import json
import math

import pytest

from cities import around, assert_same, edit, params, refused, snapshot, window
from citygen import Watch
from citygen.v1 import city_service_pb2 as api
from citygen.v1.chunk_pb2 import ENCODING_COMPACT
from citygen.v1.export_pb2 import EXPORT_FORMAT_GEOJSON, ExportOptions
from citygen.v1.recipe_pb2 import LAYOUT_INFINITE, CityRecipe
from citygen.v1.viewport_pb2 import Viewport

HUT = b"""v 0 0 0\nv 8 0 0\nv 8 0 8\nv 0 0 8\nv 4 7 4
f 1 2 3 4\nf 2 1 5\nf 3 2 5\nf 4 3 5\nf 1 4 5
"""
FAR = (-9_000_000, 4_000_000)


def imported(client):
    places = [[(10 + 0.004 * column, 50 + 0.003 * row) for column in range(4)] for row in range(4)]
    roads = [{"type": "Feature", "properties": {"highway": "primary"},
              "geometry": {"type": "LineString", "coordinates": line}}
             for line in [*places, *zip(*places)]]
    data = json.dumps({"type": "FeatureCollection", "features": roads}).encode()
    return CityRecipe(roads={"file": {"path": "roads.geojson", "sha256": client.upload("", data)}})


def endless(_):
    return CityRecipe(layout=LAYOUT_INFINITE, spacing=250, flat=True, preset="manhattan")


def model_built(client):
    file = {"path": "hut.obj", "sha256": client.upload("", HUT)}
    return CityRecipe(size=750, spacing=250, preset="suburbia",
                      models=[{"name": "hut", "file": file}])


def exported(client, city_id, box=None, revision=0):
    file = io.BytesIO()
    client.export(city_id, ExportOptions(format=EXPORT_FORMAT_GEOJSON, local=True, window=box),
                  file, revision)
    return json.loads(file.getvalue())["features"]


@pytest.mark.parametrize("recipe, middle", [(imported, (0, 0)), (endless, FAR),
                                            (model_built, (0, 0))])
def test_paging_undo_resume_export_and_replicas(start, postgres, recipe, middle):
    url = postgres.new_database()
    first, second = start(store=url), start(store=url)
    a, b = first.client("ann", retry_seconds=60), second.client("ann")
    a.create_city("city", recipe(a))
    x, y = middle
    box = window(x - 300, y - 300, x + 300, y + 300)
    node = min(b.get_city("city", window=box)[1].nodes,
               key=lambda each: math.hypot(each.x - x, each.y - y))
    assert a.pick("city", node.x, node.y, 5).node_id == node.id
    view = {"viewport": around(node.x, node.y, 300, 100, 200), "encoding": ENCODING_COMPACT}
    original, plan = snapshot(b, "city", **view), exported(b, "city", box)
    building = next(each for each in plan if each["properties"]["kind"] == "building")
    assert ("model" in building["properties"]) == (recipe is model_built)
    assert int(building["properties"]["id"]) in [
        each.id for each in a.cell_plan("city", int(building["properties"]["cell"])).buildings]

    with Watch(a, "city", **view) as watch:
        assert_same(watch.reach(1), original)
        b.move_node("city", node.id, node.x + 12, node.y + 9)
        assert watch.reach(2).hashes() != original.hashes()
        assert_same(watch.mirror, snapshot(b, "city", **view))
        assert exported(a, "city", box) != plan == exported(a, "city", box, revision=1)

        first.restart()
        b.create_city("fork", api.CityRevision(city_id="city"))
        assert snapshot(b, "fork", **view).hashes() == watch.mirror.hashes()
        b.undo("city")
        assert watch.reach(3).hashes() == original.hashes()
        assert watch.mirror.nodes[node.id] == node
        assert exported(a, "city", box) == plan

        view["viewport"] = around(node.x + 150, node.y, 300, 100, 200)
        watch.look(view["viewport"])
        assert_same(watch.reach(a.redo("city").revision), snapshot(b, "fork", **view))


def test_an_endless_city_needs_a_viewport_or_a_window(ann):
    city = ann.create_city("", endless(ann)).city_id
    with refused("FAILED_PRECONDITION", "endless", "viewport"):
        snapshot(ann, city)
    with refused("FAILED_PRECONDITION", "endless", "window"):
        exported(ann, city)
    with refused("RESOURCE_EXHAUSTED"):
        exported(ann, city, window(0, 0, 1e6, 1e6))
    with refused("INVALID_ARGUMENT"):
        ann.get_city(city, window=window(0, 0, math.nan, 1))
    with Watch(ann, city, document_only=True) as watch:
        assert not next(watch).HasField("extent")
        assert watch.mirror.settings.HasField("infinite_layout") and not watch.mirror.nodes


@pytest.mark.parametrize("viewport", [around(*FAR, 400, 0, 0),
                                      Viewport(window=window(0, 0, 700, 700), lod_distances=[0])])
def test_an_endless_view_begins_at_its_centre_and_is_complete_only_when_whole(ann, viewport):
    city = ann.create_city("", endless(ann)).city_id
    with Watch(ann, city, viewport=viewport) as watch:
        first = next(watch)
        assert (first.counts.cells, first.complete) == (1, False)
        early = watch.mirror.hashes()
        whole = watch.reach().hashes()
        assert early.items() < whole.items()
        watch.look(viewport)
        assert watch.reach().hashes() == whole


def test_an_endless_city_stores_only_its_edits(start):
    server = start()
    client = server.client(retry_seconds=60)
    client.create_city("city", endless(client))
    x, y = FAR
    box = window(x - 300, y - 300, x + 300, y + 300)
    road = client.get_city("city", window=box)[1].roads[0]
    with Watch(client, "city", viewport=around(0, 0, 100)) as watch:
        watch.reach(1)
        client.apply("city", [edit(delete_road={"id": road.id})])
        client.set_cell_params("city", client.pick("city", x, y).cell_id, params(preset="park"))
        while watch.mirror.revision < 3:
            assert next(watch).metrics.chunk_bytes == 0
    excerpt = client.get_city("city", window=box)[1]
    assert road not in excerpt.roads
    server.restart()
    document = client.get_city("city")[1]
    assert document == watch.mirror.document()
    assert list(document.deleted_ids.roads) == [road.id] and len(document.nodes) < 5
    assert client.get_city("city", window=box)[1] == excerpt
    assert client.cell_plan("city", client.pick("city", x, y).cell_id).preset == "park"
