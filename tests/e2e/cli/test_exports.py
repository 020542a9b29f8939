"""Each format, read back by a program that is not ours, shows the same city."""
import json
import re
from collections import Counter
from xml.etree import ElementTree

import collada
import numpy as np
import pytest
from collada.schema import ColladaValidator
from lxml import etree
from pytest import approx
from shapely.geometry import Point, shape

import readers
from command import citygen, files_in, slope_height, succeed, write_slope


class City:
    def __init__(self, folder):
        self.folder, self.file = folder, folder / "city.json"
        citygen("new", "-o", self.file, "--size", 400, "--terrain", write_slope(folder / "a.tif"))
        self.plan = readers.features(self.export("plan.geojson", "--local"))
        self.buildings = {f["properties"]["id"]: f for f in self.of("building")}
        assert len(self.buildings) > 50
        self.glb = self.export("city.glb")
        self.triangles = readers.triangles(self.glb)

    def export(self, name, *options):
        citygen("build", self.file, "-o", self.folder / name, *options)
        return self.folder / name

    def of(self, kind):
        return [feature for feature in self.plan if feature["properties"]["kind"] == kind]

    def assert_same_mesh(self, path):
        count, bounds, volume = readers.measures(readers.triangles(path))
        expected = readers.measures(self.triangles)
        assert count == expected[0]
        assert bounds == approx(expected[1], abs=0.01)
        assert volume == approx(expected[2], rel=1e-5)

    def assert_has_ids(self, names):
        ids = [int(name[9:]) for name in names if re.fullmatch(r"building_\d+", name)]
        assert sorted(ids) == sorted(self.buildings)


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return City(tmp_path_factory.mktemp("exports"))


def test_glb_is_valid_plain_and_self_contained(city):
    assert readers.khronos_faults(city.glb) == []
    gltf = readers.Glb(city.glb).json
    assert "extensionsRequired" not in gltf
    assert all("bufferView" in image for image in gltf["images"])
    surfaces = {material["name"].split("/")[0] for material in gltf["materials"]}
    assert surfaces - {"detail"} == {"ground", "road", "footpath", "facade", "roof"}


def test_glb_stands_upright_on_the_plan(city):
    highest = max(b["properties"]["base"] + b["properties"]["height"]
                  for b in city.buildings.values())
    corners = city.triangles.reshape(-1, 3)
    assert corners[:, 2].max() == approx(highest, abs=0.01)
    top = Point(corners[corners[:, 2].argmax(), :2])
    assert min(shape(b["geometry"]).distance(top) for b in city.buildings.values()) < 1


def test_glb_vertices_carry_their_buildings_ids(city):
    glb = readers.Glb(city.glb)
    tables = glb.json["extensions"]["EXT_structural_metadata"]["propertyTables"]
    seen = set()
    for node in (node for node in glb.json["nodes"] if "extras" in node):
        for primitive in glb.json["meshes"][node["mesh"]]["primitives"]:
            for features in primitive["extensions"]["EXT_mesh_features"]["featureIds"]:
                table = tables[features["propertyTable"]]
                ids = glb.view(table["properties"]["id"]["values"], "<u8")
                assert list(map(str, ids)) == node["extras"]["buildings"]
                rows = glb.floats(primitive["attributes"]["_FEATURE_ID_0"], 1)[:, 0].astype(int)
                points = glb.floats(primitive["attributes"]["POSITION"], 3) + node["translation"]
                for row, first in zip(*np.unique(rows, return_index=True)):
                    footprint = shape(city.buildings[ids[row]]["geometry"])
                    assert footprint.distance(Point(points[first, 0], -points[first, 2])) < 2
                    seen.add(ids[row])
    assert seen == set(city.buildings)


def test_glb_with_a_node_for_each_building(city):
    path = city.export("separate.glb", "--separate-buildings")
    assert readers.khronos_faults(path) == []
    city.assert_same_mesh(path)
    city.assert_has_ids(node.get("name", "") for node in readers.Glb(path).json["nodes"])


def test_obj(city):
    path = city.export("obj/é town.OBJ")
    city.assert_same_mesh(path)
    text = path.read_text()
    city.assert_has_ids(re.findall(r"^g (.*)", text, re.MULTILINE))
    library = (path.parent / re.search(r"^mtllib (\S+)$", text, re.MULTILINE)[1]).read_text()
    assert set(re.findall(r"usemtl (.*)", text)) == set(re.findall(r"newmtl (.*)", library))
    pictures = re.findall(r"map_Kd (.*)", library)
    assert pictures and all((path.parent / name).read_bytes()[1:4] == b"PNG" for name in pictures)


def test_collada(city):
    path = city.export("dae/city.dae")
    city.assert_same_mesh(path)
    schema = ColladaValidator().COLLADA_SCHEMA_1_4_1_INSTANCE
    schema.assertValid(etree.parse(str(path), etree.XMLParser(huge_tree=True)))
    document = collada.Collada(str(path))
    city.assert_has_ids(getattr(child, "id", None) or ""
                        for node in document.scene.nodes for child in node.children)
    assert document.images and all(image.data[1:4] == b"PNG" for image in document.images)


def test_tints_are_floats_in_a_glb_and_reach_obj_and_collada(city):
    glb = readers.Glb(city.glb)
    tints = {}
    for primitive in (primitive for mesh in glb.json["meshes"] for primitive in mesh["primitives"]):
        if (index := primitive["attributes"].get("COLOR_0")) is not None:
            assert glb.json["accessors"][index]["componentType"] == 5126
            name = glb.json["materials"][primitive["material"]]["name"]
            tints.setdefault(name, set()).update(map(tuple, glb.floats(index, 3)))
    walls = [(name, tint) for name in tints for tint in tints[name] if name.startswith("facade/")]
    assert any(np.ptp(tint) > 0.2 for _, tint in walls)

    library = city.export("tints/city.obj").with_suffix(".mtl").read_text()
    paints = {name: np.array(colour.split(), float)
              for name, colour in re.findall(r"newmtl (.*)\nKd (.*)", library)}
    plain = city.folder / "tints/city_textures"
    tinted = city.export("tints/dae.dae").with_name("dae_textures")
    for name, tint in walls:
        assert any(paint.startswith(name) and colour == approx(tint, abs=0.07)
                   for paint, colour in paints.items())
    paint = max((paint for paint in paints if paint.startswith("facade/blank")),
                key=lambda paint: np.ptp(paints[paint]))
    light = [((readers.pixels(path) / 255 + 0.055) / 1.055) ** 2.4 for path in (
        tinted / f"{paint.replace('/', '-')}-colour.png", plain / "facade-blank-colour.png")]
    assert (light[0] / light[1]).mean(axis=(0, 1)) == approx(paints[paint], abs=0.01)


def test_trees_are_green_and_brown_without_their_vertex_colours(city):
    colours = [material["pbrMetallicRoughness"]["baseColorFactor"][:3]
               for material in readers.Glb(city.glb).json["materials"]
               if material["name"].startswith("detail")]
    assert any(green > 1.3 * max(red, blue) for red, green, blue in colours)
    assert any(red > green > blue and red < 0.3 for red, green, blue in colours)


def test_tileset(city):
    path = city.export("tiles/tileset.json", "--omit-details")
    tileset = readers.tileset(path)
    assert tileset["version"] == "1.1"
    assert tileset["place"][:2] == approx([9, 45.153477], abs=0.003)
    assert tileset["place"][2] == approx(200, abs=100)
    counts = Counter()
    errors = {tile["uri"]: tile["error"] for tile in tileset["tiles"]}
    for tile in tileset["tiles"]:
        corners = readers.triangles(path.parent / tile["uri"])
        assert (abs(corners - tile["box"][:3]) <= tile["box"][3::4]).all()
        lod = int(tile["uri"][-5])
        counts[lod] += len(corners)
        assert tile["replaced"] == (lod > 0) == bool(tile["finer"])
        assert all(errors[finer] < tile["error"] for finer in tile["finer"])
    for lod in range(3):
        whole = city.export("bare.glb", "--omit-details", "--lod", lod)
        assert counts[lod] == len(readers.triangles(whole))
        assert readers.khronos_faults(whole) == []
    assert counts[0] > counts[1] > counts[2]

    path = city.export("all/tileset.json", "--local")
    assert "transform" not in json.loads(path.read_text())["root"]
    assert readers.khronos_faults(*path.parent.rglob("*.glb")) == []


def test_geojson_on_the_globe_is_the_same_plan(city):
    """PROJ projects it back."""
    back = city.folder / "back.geojson"
    succeed("ogr2ogr", "-t_srs", "+proj=aeqd +lon_0=9 +lat_0=45.1534772 +datum=WGS84", back,
            city.export("globe.geojson"))
    placed = json.loads(back.read_text())["features"]
    assert [f["properties"] for f in placed] == [f["properties"] for f in city.plan]
    for there, here in zip(placed, city.plan):
        assert shape(there["geometry"]).bounds == approx(shape(here["geometry"]).bounds, abs=0.01)
    assert set(Counter(f["properties"]["kind"] for f in placed)) == {
        "cell", "block", "lot", "building", "street"}


def test_svg_has_north_up(city):
    root = ElementTree.parse(city.export("map.svg")).getroot()
    paths = {path.get("id"): path.get("d") for path in root.iter() if path.get("id")}
    city.assert_has_ids(paths)
    offsets = [np.array(re.findall(r"[\d.]+", paths[f"building_{id}"])[:2], float) * (1, -1)
               - building["geometry"]["coordinates"][0][0]
               for id, building in city.buildings.items()]
    assert np.ptp(offsets, axis=0).max() < 0.02


def test_height_maps_agree_and_follow_the_roads(city):
    info, samples = readers.raster(city.export("ground.TIFF", "--resolution", 1025))
    band, (west, step, _, north, _, _) = info["bands"][0], info["geoTransform"]
    heights = band["offset"] + band["scale"] * samples
    for street in city.of("street"):
        x, y, z = street["geometry"]["coordinates"][0]
        assert heights[int((north - y) / step), int((x - west) / step)] == approx(z, abs=0.3)
    # Open land lies at the height of its kerb, 0.2 m over the natural terrain.
    natural = slope_height(west + 200.5 * step, north - 100.5 * step)
    assert heights[100, 200] == approx(natural + 0.2, abs=0.05)
    assert info["wgs84Extent"]["coordinates"][0][0] == approx([9, 45.153477], abs=0.02)

    png, same = readers.raster(city.export("ground.png", "--resolution", 1025))
    assert (same == samples).all()
    assert float(png["metadata"][""]["min_height"]) == band["offset"]
    assert city.export("ground.r16", "--resolution", 1025).read_bytes() == samples.tobytes()
    assert json.loads((city.folder / "ground.r16.json").read_text())["spacing"] == approx(step)


def test_a_height_map_has_the_bed_under_a_bridge(tmp_path):
    citygen("new", "-o", "city.json", "--size", 1500, "--water-level", 25, cwd=tmp_path)
    for name in ("plan.geojson", "ground.r16"):
        citygen("build", "city.json", "-o", name, cwd=tmp_path)
    facts = json.loads((tmp_path / "ground.r16.json").read_text())
    side, low = int(facts["resolution"]), facts["min_height"]
    samples = np.fromfile(tmp_path / "ground.r16", "<u2").reshape(side, side)
    heights = low + samples / 65535 * (facts["max_height"] - low)
    bridges = [np.array(feature["geometry"]["coordinates"])
               for feature in readers.features(tmp_path / "plan.geojson")
               if feature["properties"].get("bridge")]
    assert bridges
    for line in bridges:
        x, y, deck = (line[len(line) // 2 - 1] + line[len(line) // 2]) / 2
        row, column = np.round(np.array([facts["centre_y"] - y, x - facts["centre_x"]])
                               / facts["spacing"] + (side - 1) / 2).astype(int)
        assert heights[row, column] < 25.5 < deck


@pytest.mark.parametrize("name", "a.glb a.geojson a.svg a.obj a.dae a.json a.png".split())
def test_an_empty_city_exports(tmp_path, name):
    (tmp_path / "empty.json").write_text("{}")
    citygen("build", "empty.json", "-o", name, cwd=tmp_path)
    assert files_in(tmp_path)[name]
    if name == "a.glb":
        assert readers.khronos_faults(tmp_path / name) == []
