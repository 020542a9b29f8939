"""The calls that read, and files in and out."""
import io
import json
import os
import struct
import subprocess
import sys
import zipfile

import pytest

from cities import INNER, ON_BOTH_STORES, edit, grid, refused, snapshot
from citygen.v1 import city_service_pb2 as api
from citygen.v1 import export_pb2 as export
from citygen.v1.recipe_pb2 import CityRecipe
from processes import ROOT, http_get


def test_health_and_reflection(server, ann):
    serving = b"\x08\x01"
    for request in (b"", b"\x0a\x16citygen.v1.CityService", b"\x0a\x08liveness"):
        assert ann.channel.unary_unary("/grpc.health.v1.Health/Check")(request) == serving
    reflect = ann.channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    services, file = reflect(iter([b"\x3a\x00", b"\x22\x16citygen.v1.CityService"]))
    assert b"citygen.v1.CityService" in services and b"WatchCity" in file
    for route in ("healthz", "readyz"):
        assert http_get(f"http://{server.http}/{route}")[0] == 200


def test_a_request_that_is_not_protobuf_is_refused(ann):
    with refused("INVALID_ARGUMENT", "GetCityRequest"):
        ann.channel.unary_unary("/citygen.v1.CityService/GetCity")(b"\xff\xff\xff")


@ON_BOTH_STORES
def test_cities_are_listed_in_pages_and_deleted(ann):
    names = ["list-B", "list-a", "list-a.1", "list-b"]
    for name in reversed(names):
        ann.create_city(name, grid(2))
    first = ann.call(api.ListCitiesRequest(page_size=3, page_token="list-"))
    second = ann.call(api.ListCitiesRequest(page_size=1, page_token=first.next_page_token))
    assert [info.city_id for info in [*first.cities, *second.cities]] == names
    ann.get_city("list-a")
    ann.delete_city("list-a")
    assert "list-a" not in [info.city_id for info in ann.list_cities()]
    for call in (ann.get_city, ann.delete_city, ann.undo):
        with refused("NOT_FOUND", "list-a"):
            call("list-a")


def test_a_city_starts_empty_or_from_a_recipe(ann):
    empty = ann.call(api.CreateCityRequest()).info.city_id
    assert snapshot(ann, empty).nodes == {}
    reply = ann.call(api.CreateCityRequest(recipe=CityRecipe(size=600, preset="suburbia")))
    assert reply.summary.cells == len(ann.get_city(reply.info.city_id)[1].cells) > 0


def centre(ring):
    return (sum(p.x for p in ring.points) / len(ring.points),
            sum(p.y for p in ring.points) / len(ring.points))


def test_pick_agrees_with_the_plan(ann):
    city = ann.create_city("", grid(3, 400)).city_id
    cell = ann.pick(city, 200, 200).cell_id
    plan = ann.cell_plan(city, cell)
    assert (plan.cell_id, plan.preset) == (cell, "manhattan") and plan.blocks
    building = next(each for each in plan.buildings if len(each.footprint.points) == 4)
    picked = ann.pick(city, *centre(building.footprint))
    assert (picked.building, picked.lot.id, picked.road_id) == (building, building.lot_id, 0)
    a, b = plan.streets[0].points[:2]
    assert ann.pick(city, (a.x + b.x) / 2, (a.y + b.y) / 2).street == plan.streets[0]

    assert ann.pick(city, 402, 401).node_id == 5
    assert [ann.pick(city, 200, -30, radius).road_id for radius in (0, 30)] == [0, 1]
    assert ann.pick(city, -500, -500) == api.PickResponse(revision=1)
    road = ann.call(api.GetRoadPlanRequest(city_id=city, road_id=1)).plan
    assert (road.points[0].x, road.points[-1].x) == (0, 400) and road.width > 0

    with refused("NOT_FOUND", "cell 99"):
        ann.cell_plan(city, 99)
    with refused("INVALID_ARGUMENT", "x and y"):
        ann.pick(city, float("nan"), 0)


def test_every_page_of_a_plan_is_of_one_revision(ann):
    city = ann.create_city("", grid(2, 1500)).city_id
    whole = ann.cell_plan(city, 1)
    request = api.GetCellPlanRequest(city_id=city, cell_id=1)
    page = ann.call(request)
    assert page.next_page_token
    ann.apply(city, [edit(set_seed={"seed": 99})])
    plan = page.plan
    while page.next_page_token:
        request.page_token = page.next_page_token
        page = ann.call(request)
        plan.MergeFrom(page.plan)
    assert plan == whole
    with refused("INVALID_ARGUMENT", "page_token"):
        ann.call(api.GetCityRequest(city_id=city, page_token="1.2.3"))


def test_presets_are_listed_with_their_values(ann):
    presets = {each.name: each.params for each in ann.call(api.ListPresetsRequest()).presets}
    assert {"manhattan", "industrial", "suburbia", "park"} <= presets.keys()
    assert presets["manhattan"].buildings.height > presets["suburbia"].buildings.height


def test_every_material_that_chunks_name_is_served(ann, city):
    named = set()
    for chunk in snapshot(ann, city).chunks.values():
        header = json.loads(chunk.data[20:20 + struct.unpack_from("<I", chunk.data, 12)[0]])
        named |= {material["name"] for material in header.get("materials", [])}
    served = {reply.material.name for reply in ann.start(api.GetMaterialsRequest(city_id=city))}
    assert named and named <= served
    with refused("NOT_FOUND"):
        next(ann.start(api.GetMaterialsRequest(names=["marzipan"])))


@ON_BOTH_STORES
def test_an_asset_goes_up_in_parts_is_kept_and_comes_down(server, ann):
    heights = b"".join(struct.pack("<H", row * 8) * 1025 for row in range(1025))
    file = {"path": "slope.r16", "sha256": ann.upload("", heights)}
    terrain = {"heightMap": {"file": file, "size": 4000, "heights": {"max": 800}}}
    city = ann.create_city("", grid(2, terrain=terrain)).city_id
    assert ann.pick(city, 0, -500).terrain_height != ann.pick(city, 0, 500).terrain_height
    before = snapshot(ann, city).hashes()
    server.restart()
    client = server.client()
    assert snapshot(client, city).hashes() == before
    parts = client.start(api.DownloadAssetRequest(city_id=city, sha256=file["sha256"]))
    assert b"".join(part.data for part in parts) == heights


def test_an_upload_resumes_and_is_checked(ann):
    def send(offset, data):
        return ann.call(api.UploadAssetRequest(sha256="a" * 64, size=6, offset=offset, data=data))
    assert [send(*part).received for part in [(3, b"def"), (0, b"abc"), (0, b"abc")]] == [0, 3, 3]
    with refused("INVALID_ARGUMENT", "size"):
        send(3, b"defg")
    with refused("INVALID_ARGUMENT", "not the hash"):
        send(3, b"def")
    assert send(0, b"") == api.UploadAssetResponse()
    assert ann.upload("", b"").startswith("e3b0c442")


@pytest.mark.parametrize("kind, opening", [(export.EXPORT_FORMAT_GLB, b"glTF"),
                                           (export.EXPORT_FORMAT_GEOJSON, b"{"),
                                           (export.EXPORT_FORMAT_SVG, b"<")])
def test_an_export_depends_on_the_revision_alone(ann, city, kind, opening):
    def exported(revision=0):
        file = io.BytesIO()
        return ann.export(city, export.ExportOptions(format=kind), file, revision), file.getvalue()

    first = exported()
    assert first[1].startswith(opening)
    ann.move_node(city, INNER, 215, 200)
    snapshot(ann, city, layers=["LAYER_DEBUG_LOTS"])
    second = exported()
    assert second[0] == 2 and second[1] != first[1]
    assert exported(1) == first
    ann.undo(city)
    assert exported()[1] == first[1]
    with refused("INVALID_ARGUMENT", "format"):
        ann.export(city, export.ExportOptions(), io.BytesIO())


def test_the_example_drags_a_node_of_the_demo_city(start):
    server = start("--demo")
    before = server.client().get_city("demo")[1]
    environment = {k: v for k, v in os.environ.items() if k != "CITYGEN_TOKEN"}
    output = subprocess.check_output([sys.executable, ROOT / "client/python/examples/drag.py",
                                      "--server", server.address], text=True, env=environment)
    assert output.splitlines()[-1].startswith("revision 32: ")
    server.restart()
    assert server.client().get_city("demo") == (32, before)


@pytest.mark.parametrize("name", ["città.obj", "a.mtl"])
def test_an_archive_has_the_name_that_was_asked_for_once(ann, city, name):
    options = export.ExportOptions(format="EXPORT_FORMAT_OBJ", name=name, lod=2)
    ann.export(city, options, file := io.BytesIO())
    assert zipfile.ZipFile(file).namelist().count(name) == 1
