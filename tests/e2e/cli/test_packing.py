"""A text map through the command, and its models in every format that has meshes."""
import json
from collections import Counter

import collada
import pytest
from pytest import approx
from shapely.geometry import shape
from shapely.ops import unary_union

import readers
from command import ROOT, TRIANGLE, citygen, refusal

HARBOUR = ROOT / "examples/map/harbour.txt"
# Three triangles: two plain, and one with a picture.
HUT = ("mtllib hut.mtl\nv 0 0 0\nv 12 0 0\nv 0 9 10\nv 12 9 10\nv 0 0 10\nvt 0 1\n"
       "f 1 2 3\nf 2 4 3\nusemtl wall\nf 1/1 3/1 5/1\n")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def plan_of(city, folder, *options):
    citygen("build", city, "-o", "plan.geojson", *options)
    kinds = {}
    for feature in readers.features(folder / "plan.geojson"):
        kinds.setdefault(feature["properties"]["kind"], []).append(
            (feature["properties"], shape(feature["geometry"])))
    return kinds


def test_the_plan_shows_the_map(folder):
    citygen("new", "-o", "city.json", "--map", HARBOUR, "--square-size", 12, "--passes", 3)
    plan, squares = plan_of("city.json", folder), Counter(HARBOUR.read_text())
    assert all(area.is_valid for features in plan.values() for _, area in features)
    assert sum(area.area for _, area in plan["water"]) == approx(144 * squares["~"])
    assert sum(area.area for _, area in plan["lot"]) == approx(144 * squares["."])
    lots = {lot["id"]: area.buffer(0.002) for lot, area in plan["lot"]}
    assert all(lots[building["lot"]].contains(area) for building, area in plan["building"])
    feet = [area for _, area in plan["building"]]
    assert unary_union(feet).area == approx(sum(area.area for area in feet), rel=1e-5)
    assert len({building["id"] for building, _ in plan["building"]}) == len(feet) > 300
    assert unary_union([line.buffer(0.1) for _, line in plan["street"]]).geom_type == "Polygon"


def test_every_format_has_the_instances_and_their_tints(folder):
    (folder / "hut.obj").write_text(HUT)
    (folder / "hut.mtl").write_text("newmtl wall\nmap_Kd wall.png\n")
    (folder / "plain.json").write_text(json.dumps(TRIANGLE))
    citygen("build", "plain.json", "-o", "wall.png", "--resolution", 33)
    citygen("new", "-o", "city.json", "--map", HARBOUR, "--model", "hut.obj")
    placed = len(plan_of("city.json", folder)["building"])
    for name in ("city.glb", "city.obj", "city.dae", "city.svg", "tiles/tileset.json"):
        citygen("build", "city.json", "-o", name, "--omit-details")
    assert (folder / "city.svg").read_text().count('id="building_') == placed > 100

    gltf = readers.Glb(folder / "city.glb").json
    huts = {i: mesh for i, mesh in enumerate(gltf["meshes"]) if mesh["name"].startswith("model_")}
    assert sum(node.get("mesh") in huts for node in gltf["nodes"]) == placed
    parts = [part for mesh in huts.values() for part in mesh["primitives"]]
    paints = [gltf["materials"][part["material"]]["pbrMetallicRoughness"] for part in parts]
    assert len({tuple(paint["baseColorFactor"]) for paint in paints[1::2]}) == 12
    assert len({part["attributes"]["POSITION"] for part in parts}) == 2
    assert len({paint["baseColorTexture"]["index"] for paint in paints[1::2]}) == 1

    expected = readers.measures(readers.triangles(folder / "city.glb"))
    for name in ("city.obj", "city.dae"):
        count, bounds, _ = readers.measures(readers.triangles(folder / name))
        assert (count, bounds) == (expected[0], approx(expected[1], abs=0.01))
    assert (folder / "city.mtl").read_text().count("_tint_") >= 12
    effects = collada.Collada(str(folder / "city.dae")).effects
    assert len({effect.diffuse for effect in effects if "tint_" in effect.id}) == 12

    tiles = sorted((folder / "tiles").rglob("*.glb"))
    assert readers.khronos_faults(folder / "city.glb", *tiles) == []
    instanced = 0
    for tile in (readers.Glb(path).json for path in tiles):
        for node in tile["nodes"]:
            extension = node.get("extensions", {}).get("EXT_mesh_gpu_instancing")
            if extension and "_box" not in tile["meshes"][node["mesh"]]["name"]:
                instanced += tile["accessors"][extension["attributes"]["TRANSLATION"]]["count"]
    assert instanced == placed


def test_what_a_map_cannot_have_is_refused(folder):
    (folder / "typo.txt").write_bytes(b"\xef\xbb\xbf..#\r\n.o#\r\n")
    new = ("new", "-o", "city.json", "--map")
    assert '"typo.txt": line 2, column 2: "o"' in refusal(*new, "typo.txt")
    assert "flat land" in refusal(*new, HARBOUR, "--water-level", 3)
    assert "--layout" in refusal(*new, HARBOUR, "--layout", "radial")
    assert "size" in refusal(*new, HARBOUR, "--size", 500)
    assert not (folder / "city.json").exists()


def test_a_window_has_the_models_of_its_tiles(folder):
    citygen("new", "-o", "city.json", "--map", HARBOUR)
    whole = {building["id"] for building, _ in plan_of("city.json", folder)["building"]}
    halves = [{building["id"] for building, _ in plan_of("city.json", folder, window)["building"]}
              for window in ("--window=-10,-10,0,10", "--window=0,-10,10,10")]
    assert halves[0] | halves[1] == whole and not halves[0] & halves[1] and all(halves)
    assert "meets no" in refusal("build", "city.json", "-o", "far.glb", "--window=900,0,950,50")
