"""One town of 2 by 2 cells, in every form that maps come in, is the same city."""
import bz2
import gzip
import json
import lzma
import sqlite3
from pathlib import Path

import pytest
from shapely.geometry import shape

from command import citygen, new_city, refused_city, succeed, zipped
from saved_forms import EVERY_FORM, EVERY_FORM_BUT_CASE

pytestmark = pytest.mark.usefixtures("here")

# Nodes are numbered from 1, row by row, 450 m apart. The fifth way is the middle one northwards.
WAYS = [(1, 2, 3), (4, 5, 6), (7, 8, 9), (1, 4, 7), (2, 5, 8), (3, 6, 9)]
TAGS = '<tag k="highway" v="primary"/><tag k="name" v="Große Straße"/>'


def place(node, west=11):
    lon = west + (node - 1) % 3 * 0.006
    return round(lon - 360 * (lon > 180), 7), round(48 + (node - 1) // 3 * 0.004, 7)


def at(node, west=11):
    return 'lon="{}" lat="{}"'.format(*place(node, west))


def nodes(west=11):
    return "".join(f'<node id="{node}" {at(node, west)}/>\n' for node in range(1, 10))


def ways(point='<nd ref="{node}"/>', tags=TAGS, middle=""):
    return "".join(f'<way id="{i}" {middle * (i == 5)}>'
                   + "".join(point.format(node=node, at=at(node)) for node in way)
                   + tags + "</way>\n"
                   for i, way in enumerate(WAYS, 1))


def osm(*parts):
    return ('<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n<note>ODbL</note>\n'
            + "".join(parts) + "</osm>\n")


def overpass_json(geometry=False, **more):
    def point(node):
        return dict(zip(("lon", "lat"), place(node)))
    elements = [{"type": "way", "id": i, "nodes": way, "tags": {"highway": "primary", "name": "ß"},
                 **({"geometry": [*map(point, way)]} if geometry else {})}
                for i, way in enumerate(WAYS, 1)]
    elements += [{"type": "node", "id": i, **point(i)} for i in range(1, 10) if not geometry]
    return json.dumps({"version": 0.6, "osm3s": {}, "elements": elements, **more}, indent=1,
                      ensure_ascii=False)


def geojson(**properties):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"highway": "primary", "name": "Straße", **properties},
         "geometry": {"type": "LineString", "coordinates": [*map(place, way)]}} for way in WAYS]},
        indent=1, ensure_ascii=False)


def write(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def converted(name, *options, **properties):
    succeed("ogr2ogr", *options, name, write("source.geojson", geojson(**properties)))
    return name


def assert_cells(count, *arguments):
    summary = new_city("--roads", *arguments)
    assert len(json.loads(Path("city.json").read_text())["cells"]) == count
    return summary


@EVERY_FORM
def test_osm_xml_and_json(saved):
    assert_cells(4, write("a.OSM", saved(osm(nodes(), ways()))))
    assert_cells(4, write("a.json", saved(overpass_json())))


@EVERY_FORM_BUT_CASE
def test_geojson_and_kml(saved):
    assert_cells(4, write("a.geojson", saved(geojson())))
    assert_cells(4, write("b.kml", saved(Path(converted("a.kml")).read_text())))


@pytest.mark.parametrize("text", [
    osm(ways('<nd ref="{node}" {at}/>'), '<relation id="1"><bounds minlat="48"/>'
        f'<member type="way" ref="1" role=""><nd {at(1)}/><nd/></member>'
        f'<member type="node" ref="1" role="" {at(1)}/></relation>'),
    osm(ways("<nd {at}/>", '<bounds minlat="48"/><center lat="48" lon="11"/>' + TAGS)),
    osm(ways(), ways(tags=""), nodes(), ways(), '<node id="5"/><count id="0"/><area id="3"/>'),
    osm(ways(""), ways(tags=""), nodes()),
    overpass_json(geometry=True),
], ids=["geom", "tags-geom", "repeats", "tags-then-skel", "json-geom"])
def test_overpass_output_modes(text):
    assert "Read 6 ways" in assert_cells(4, write("interpreter", text))


@pytest.mark.parametrize("mark", ["action='delete'", 'visible="false"'])
def test_deleted_objects_are_left_out(mark):
    assert "deleted" in assert_cells(2, write("a.osm", osm(nodes(), ways(middle=mark))))
    assert_cells(1, write("a.osm", osm(nodes().replace('id="5"', f'id="5" {mark}'), ways())))


def test_only_the_last_version_of_a_history_counts():
    history = osm(nodes(), ways(middle='version="1"'), '<way id="5" version="2" visible="false"/>')
    assert_cells(2, write("a.osh", history))


def test_a_remark_is_passed_on():
    remark = "runtime error: Query timed out"
    for text in osm(nodes(), ways(), f"<remark> {remark} </remark>"), overpass_json(remark=remark):
        assert remark in assert_cells(4, write("a", text))
    assert remark in refused_city("--roads", write("a", osm(f"<remark>{remark}</remark>")))


@pytest.mark.parametrize("text, words", [
    (osm(ways()), "without their nodes"), (osm(ways("")), "without their nodes"),
    (osm(nodes(), ways(tags="")), "out skel"), ("<osmChange/>", "OsmChange"),
    ("<!DOCTYPE html><html>", "web page"), ('{"type": "Topology"}', "ogr2ogr"),
    ("<gpx/>", "GPX"), ("@id\tname\n", "CSV"), ("7z\u00bc\u00af", "7-Zip")])
def test_a_refusal_names_the_cause(text, words):
    message = refused_city("--roads", write("a", text.encode("latin-1")))
    assert words in message and "damaged" not in message


def test_json_that_is_no_map_is_not_called_damaged():
    assert "not GeoJSON" in refused_city("--roads", write("a.json", '{"seed": 7}'))
    assert "cut short" in refused_city("--roads", write("a.json", geojson()[:300]))


@pytest.mark.parametrize("extension, module", [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compressed_maps(extension, module):
    text = osm(nodes(), ways()).encode()
    # In two streams, as parallel compressors write.
    packed = module.compress(text[:500]) + module.compress(text[500:])
    assert_cells(4, write("a.osm." + extension, packed))
    assert_cells(4, write("a.json." + extension, module.compress(overpass_json().encode())))
    assert "cut short" in refused_city("--roads", write("a.osm." + extension, packed[:-40]))


def tunnel(*corners):
    """A way for each step between those places, north from node 2."""
    points = "".join(f'<node id="{20 + i}" lon="{11.006 + east}" lat="{48 + north}"/>'
                     for i, (east, north) in enumerate(corners))
    return points + "".join(f'<way id="{20 + i}"><nd ref="{20 + i + i % 2}"/>'
                            f'<nd ref="{21 + i - i % 2}"/>{TAGS}<tag k="tunnel" v="yes"/></way>'
                            for i in range(len(corners) - 1))


def test_a_tunnel_is_measured_across_its_ways():
    rest = nodes() + ways(middle='action="delete"')
    long = tunnel(*((0, 0.0016 * i) for i in range(6)))
    assert "Left out 1 tunnels" in assert_cells(2, write("a.osm", osm(rest, long)))
    twins = tunnel((0.0001, 0.0012), (0, 0), (-0.0001, 0.0012))
    assert "tunnels" not in new_city("--roads", write("a.osm", osm(rest, twins)))


@pytest.mark.parametrize("value", ["N", "F", " no ", "False", "None", 0, 0.0, False])
def test_what_says_that_a_road_is_no_tunnel(value):
    assert_cells(4, converted("a.shp", TUNNEL=value))


@pytest.mark.parametrize("value", ["Y", "T", 1.0, -1])
def test_what_says_that_it_is_one(value):
    text = json.loads(geojson())
    text["features"][4]["properties"]["TUNNEL"] = value
    succeed("ogr2ogr", "b.shp", write("b.geojson", json.dumps(text)))
    assert_cells(2, "b.shp")


def test_a_box_across_180_degrees_and_a_plan_cut_there():
    town = write("a.osm", osm(nodes(179.993), ways()))
    assert_cells(2, town, "--bbox", "179.99,47.9,179.9995,48.1")
    assert "west must be less" in refused_city("--roads", town, "--bbox", "11,47,10,49")
    assert_cells(4, town, "--bbox", "179.99,47.9,-179.99,48.1", "--preset", "industrial")
    plans = []
    for options in (), ("--local",):
        citygen("build", "city.json", "-o", "plan.geojson", *options)
        plans.append(json.loads(Path("plan.geojson").read_text())["features"])
    cut = set()
    for placed, local in zip(*plans, strict=True):
        whole = shape(placed["geometry"])
        parts = getattr(whole, "geoms", [whole])
        assert all(-180 <= part.bounds[0] <= part.bounds[2] <= min(180, part.bounds[0] + 1)
                   and part.is_valid for part in parts)
        # Square metres in a square degree there.
        assert whole.area * 8.296e9 == pytest.approx(shape(local["geometry"]).area, rel=1e-3)
        if whole.bounds[0] == -180 and whole.bounds[2] == 180:
            cut.add(placed["properties"]["kind"])
    assert cut >= {"cell", "block", "lot", "street"}


@pytest.mark.parametrize("name, options", [
    ("a.gpkg", ("-t_srs", "EPSG:25832")), ("a.gpkg", ("-nlt", "MULTICURVE")), ("a.fgb", ()),
    ("a.kml", ("-f", "KML")), ("a.kmz", ()), ("a.geojsonl", ()),
    ("a.shp.zip", ("-t_srs", "EPSG:3857"))])
def test_each_vector_format(name, options):
    assert_cells(4, converted(name, *options))
    Path(name).write_bytes(Path(name).read_bytes()[:-150])
    assert "cut short" in refused_city("--roads", name)


def test_a_geopackage_that_was_open_with_a_log():
    database = sqlite3.connect(converted("a.gpkg"))
    database.execute("PRAGMA journal_mode=WAL")
    database.close()
    assert_cells(4, "a.gpkg")


def test_layers_are_chosen_by_shape_and_name_or_by_the_user():
    pond = {"type": "Polygon", "coordinates": [
        [(11.002, 48.001), (11.004, 48.001), (11.003, 48.003), (11.002, 48.001)]]}
    succeed("ogr2ogr", "-nln", "ponds", "a.gpkg", write("pond.geojson", json.dumps(pond)))
    converted("a.gpkg", "-update", "-nln", "rails", "-limit", 2, "-select", "name")
    converted("a.gpkg", "-update", "-nln", "ways", "-select", "name")
    assert '"rails", "ways"' in refused_city("--roads", "a.gpkg")
    assert '"ponds"' in refused_city("--roads", "a.gpkg", "--roads-layer", "none")
    assert_cells(4, "a.gpkg", "--roads-layer", "WAYS")
    converted("a.gpkg", "-update", "-nln", "MainRoads", "-select", "name")
    summary = assert_cells(4, "a.gpkg", "--water", "a.gpkg", "--preset", "park")
    assert '"MainRoads"' in summary and '"ponds"' in summary
    citygen("build", "city.json", "-o", "plan.geojson")
    assert '"kind":"water"' in Path("plan.geojson").read_text()


def test_an_archive_of_several_shapefiles():
    converted("railroads.shp", "-limit", 2)
    converted("osm_roads_1.shp")
    assert "Read 6 ways" in assert_cells(4, zipped("a.zip", *Path().glob("*roads*")))
