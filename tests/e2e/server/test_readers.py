"""A server reads files in child processes, which follow no path and may fail alone."""
import ctypes
import io
import json
import os
import signal
import sqlite3
import subprocess
from pathlib import Path

import pytest
from google.protobuf.json_format import ParseDict

from cities import refused
from citygen.v1.city_service_pb2 import CreateCityRequest
from citygen.v1.export_pb2 import EXPORT_FORMAT_GLB, ExportOptions
from citygen.v1.recipe_pb2 import CityRecipe
from processes import BIN, ENVIRONMENT, eventually

RING = [[9.001, 45.001], [9.006, 45.001], [9.006, 45.004], [9.001, 45.004], [9.001, 45.001]]
POND = [[9.003, 45.002], [9.004, 45.002], [9.004, 45.003], [9.003, 45.002]]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roads.geojson").write_text(json.dumps({"type": "LineString", "coordinates": RING}))
    Path("pond.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [POND]}))
    Path("land.asc").write_text("ncols 9\nnrows 9\nxllcorner 9\nyllcorner 45\ncellsize 0.001\n"
                                + " ".join(str(100 + i % 9 + i // 9) for i in range(81)))
    Path("hut.obj").write_text("v 0 0 0\nv 8 0 0\nv 0 5 6\nf 1 2 3\n")


def tool(*command):
    subprocess.run(command, check=True, capture_output=True, env=ENVIRONMENT)


def sent(client, name):
    return {"path": name, "sha256": client.upload("", Path(name).read_bytes())}


def create(client, **recipe):
    return client.call(CreateCityRequest(recipe=ParseDict({"size": 600, **recipe}, CityRecipe())))


def with_model(client, name):
    return create(client, models=[{"name": "hut", "file": sent(client, name)}])


def collada(nodes):
    Path("a.dae").write_text(f"""<COLLADA version="1.4.1"><library_nodes>{nodes}</library_nodes>
        <library_visual_scenes><visual_scene id="s"><node><instance_node url="#n0"/></node>
        </visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url="#s"/></scene></COLLADA>""")
    return "a.dae"


def doubling():
    """Each of 40 nodes holds the next one twice."""
    return collada("".join(f'<node id="n{i}">' + f'<instance_node url="#n{i + 1}"/>' * 2 + "</node>"
                           for i in range(40)) + '<node id="n40"/>')


def children_of(pid):
    return [int(child) for task in Path(f"/proc/{pid}/task").iterdir()
            for child in (task / "children").read_text().split()]


def is_running(pid):
    try:
        return ") Z" not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def test_every_reader_gives_a_server_what_it_gives_the_command(ann):
    tool("assimp", "export", "hut.obj", "hut.fbx")
    tool("ogr2ogr", "roads.gpkg", "roads.geojson")
    tool("gdal_translate", "-ot", "Byte", "land.asc", "use.png")
    tool(BIN / "citygen", "new", "-o", "city.json", "--size=600", "--roads=roads.gpkg",
         "--terrain=land.asc", "--water=pond.geojson", "--land-use=use.png", "--model=hut.fbx")
    tool(BIN / "citygen", "build", "city.json", "-o", "city.glb")
    city = create(ann, roads={"file": sent(ann, "roads.gpkg")},
                  landUse={"file": sent(ann, "use.png")},
                  terrain={"heightMap": {"file": sent(ann, "land.asc")},
                           "water": {"mask": sent(ann, "pond.geojson")}},
                  models=[{"name": "hut", "file": sent(ann, "hut.fbx"),
                           "role": "MODEL_ROLE_BUILDING"}])
    exported = io.BytesIO()
    ann.export(city.info.city_id, ExportOptions(format=EXPORT_FORMAT_GLB), exported)
    assert b"model_hut" in exported.getvalue()
    assert exported.getvalue() == Path("city.glb").read_bytes()


def test_a_crash_costs_one_call(ann):
    with refused("INVALID_ARGUMENT", "a.dae", "crashed"):
        with_model(ann, collada('<node id="n0"><instance_node url="#n0"/></node>'))
    with_model(ann, "hut.obj")


@pytest.mark.parametrize("limit, value", [("max-reader-bytes", 200_000_000),
                                          ("max-reader-seconds", 1)])
def test_limits_on_memory_and_time(start, limit, value):
    server = start(f"--{limit}={value}")
    with refused("RESOURCE_EXHAUSTED", "a.dae", limit):
        with_model(server.client(), doubling())
    (forker,) = children_of(server.process.pid)
    eventually(lambda: not children_of(forker), "the reader to end")


def test_the_reader_has_none_of_the_servers_secrets_and_ends_with_it(start):
    server = start(env={"PGPASSWORD": "secret"})
    assert children_of(server.process.pid) == []
    with_model(server.client(), "hut.obj")
    (first,) = children_of(server.process.pid)
    assert b"secret" not in Path(f"/proc/{first}/environ").read_bytes()
    assert len(os.listdir(f"/proc/{first}/fd")) <= 4
    os.kill(first, signal.SIGKILL)
    with_model(server.client(), "hut.obj")
    (second,) = children_of(server.process.pid)
    server.kill()
    eventually(lambda: not is_running(second), "the reader to end")


def test_no_path_in_a_file_is_followed(ann, tmp_path):
    private = tmp_path / "private"
    private.mkdir()
    tool("gdal_translate", "land.asc", private / "a.tif")
    tool("ogr2ogr", private / "a.shp", "roads.geojson")
    tool("ogr2ogr", private / "a.kml", "roads.geojson")
    tool("gdal_translate", "-mo", "x=" + "y" * 300, "land.asc", "a.tif")
    item = f'<Item name="OVERVIEW_FILE" domain="OVERVIEWS">{private}/a.tif</Item>'.encode()
    old = b'<Item name="x">' + b"y" * 300 + b"</Item>"
    assert old in Path("a.tif").read_bytes()
    Path("a.tif").write_bytes(Path("a.tif").read_bytes().replace(old, item.ljust(len(old))))
    Path("a.kml").write_text(
        f"<kml><Document><NetworkLink><Link><href>{private}/a.kml</href></Link></NetworkLink>"
        f"<Placemark><styleUrl>{private}/a.kml#s</styleUrl></Placemark></Document></kml>")
    modules = [f"VirtualShape('{private}/a', UTF-8, 4326)", f"VirtualOGR('{private}/a.shp')"]
    for i, module in enumerate(modules):
        tool("ogr2ogr", "-nln", "roads", "-lco", "SPATIAL_INDEX=NO", f"{i}.gpkg", "roads.geojson")
        database = sqlite3.connect(f"{i}.gpkg")
        database.executescript("PRAGMA writable_schema=ON; DELETE FROM sqlite_master WHERE "
                               "type='trigger'")
        database.execute("UPDATE sqlite_master SET rootpage=0, sql=? WHERE name='roads'",
                         [f"CREATE VIRTUAL TABLE roads USING {module}"])
        database.commit()
        database.close()
    Path("hut.mtl").write_text(f"newmtl a\nmap_Kd {private}/a.tif\n")
    Path("hut.obj").write_text("mtllib hut.mtl\nusemtl a\n" + Path("hut.obj").read_text())
    tool("assimp", "export", "hut.obj", "hut.dae")

    system, opened = ctypes.CDLL(None), 0x20
    with open(system.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        assert system.inotify_add_watch(events.fileno(), bytes(private), opened) >= 0
        create(ann, terrain={"heightMap": {"file": sent(ann, "a.tif")}})
        assert "not with it" in str(with_model(ann, "hut.dae").summary.notes)
        for name in "a.kml", "0.gpkg", "1.gpkg":
            with refused("INVALID_ARGUMENT", name):
                create(ann, roads={"file": sent(ann, name)})
        assert events.read(4096) is None
        (private / "a.tif").read_bytes()
        assert events.read(4096)
