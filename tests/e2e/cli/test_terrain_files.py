"""One slope, in every form that terrain comes in, is the same land."""
import gzip
import json
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from command import citygen, new_city, refused_city, slope_height, succeed, zipped
from saved_forms import EVERY_FORM

pytestmark = pytest.mark.usefixtures("here")

SMALL = "--size", 600, "--spacing", 600, "--preset", "park"
X, Y = np.meshgrid(np.arange(-945, 960, 30), np.arange(945, -960, -30))
SLOPE = slope_height(X, Y)
HOLE = np.hypot(X, Y) < 200
FOOT = 1200 / 3937
# California zone 3 in survey feet, alone and with NAVD88 in each unit.
PLANE, PLANE_FEET, PLANE_METRES = "EPSG:2227", "EPSG:2227+6360", "EPSG:2227+5703"


def asc(heights, west=499040, south=4999040, cell=30):
    rows, columns = heights.shape
    return (f"ncols {columns}\nnrows {rows}\nxllcorner {west}\nyllcorner {south}\ncellsize {cell}\n"
            + "".join(" ".join(f"{value:.3f}" for value in row) + "\n" for row in heights))


def raster(name, heights=SLOPE, *options, system="EPSG:32632", **place):
    Path("source.asc").write_text(asc(heights, **place))
    succeed("gdal_translate", "-q", *(("-a_srs", system) if system else ()), *options,
            "source.asc", name)
    return name


def in_feet(name, system, heights=SLOPE / FOOT, *options):
    """On the zone's middle meridian, where its north is true."""
    return raster(name, heights, *options, system=system, west=(2e6 - 960) / FOOT, south=2.1e6,
                  cell=30 / FOOT)


def ground(*arguments):
    """The summary; and the heights of the middle of the city, with where they are."""
    summary = new_city(*SMALL, *arguments)
    citygen("build", "city.json", "-o", "ground.r16", "--resolution", 129)
    facts = json.loads(Path("ground.r16.json").read_text())
    levels = np.fromfile("ground.r16", "<u2").reshape(129, 129)
    steps = np.arange(-64, 65) * facts["spacing"]
    x, y = np.meshgrid(steps + facts["centre_x"], facts["centre_y"] - steps)
    heights = facts["min_height"] + levels / 65535 * (facts["max_height"] - facts["min_height"])
    middle = np.hypot(x, y) < 450
    return summary, heights[middle], x[middle], y[middle]


def assert_slope(*arguments):
    summary, heights, x, y = ground(*arguments)
    assert heights == approx(slope_height(x, y), abs=1)
    return summary


@pytest.mark.parametrize("name, options", [
    ("a.tif", ()), ("a.tif", ("-co", "GEOTIFF_VERSION=1.0")), ("a.img", ()),
    ("a.png", ("-ot", "UInt16"))])
def test_heights_in_the_feet_of_a_compound_system(name, options):
    in_feet(name, PLANE_FEET, SLOPE / FOOT, *options)
    assert "feet" not in assert_slope("--terrain", name)


def test_heights_in_metres_under_a_plan_in_feet():
    assert "feet" not in assert_slope("--terrain", in_feet("a.tif", PLANE_METRES, SLOPE))


@EVERY_FORM
def test_heights_in_the_feet_of_a_prj(saved):
    Path("a.asc").write_bytes(saved(asc(SLOPE / FOOT)))
    Path("A.PRJ").write_bytes(saved(succeed("gdalsrsinfo", "-o", "wkt_esri", "EPSG:32632+6360")))
    assert_slope("--terrain", "a.asc")


def test_heights_in_the_feet_of_an_old_prj():
    Path("a.asc").write_text(asc(SLOPE / FOOT))
    Path("a.prj").write_text("Projection UTM\nZone 32\nDatum WGS84\nZunits FEET\nUnits METERS\n")
    assert_slope("--terrain", "a.asc")


def test_a_plan_in_feet_says_what_it_assumed_and_the_option_overrules_it():
    assert "--height-unit m" in assert_slope("--terrain", in_feet("a.tif", PLANE))
    in_feet("b.tif", PLANE, SLOPE)
    assert "feet" not in assert_slope("--terrain", "b.tif", "--height-unit=m")
    assert_slope("--terrain", raster("c.tif", SLOPE / FOOT), "--height-unit", "us-ft")


def contours(name, source, *options, field="ELEV", interval=5):
    succeed("gdal_contour", "-q", "-a", field, "-i", interval, source, "lines.gpkg")
    succeed("ogr2ogr", *options, name, "lines.gpkg")
    return name


@pytest.mark.parametrize("name, system, field, assumed", [
    ("a.shp", PLANE_FEET, "ELEV", False), ("a.gpkg", PLANE_FEET, "ELEV", False),
    ("a.shp", PLANE, "ELEV_FT", False), ("a.fgb", PLANE, "ELEV", True)])
def test_contours_in_feet(name, system, field, assumed):
    lines = contours(name, in_feet("a.tif", PLANE), "-a_srs", system, field=field, interval=10)
    assert ("feet" in assert_slope("--contours", lines)) == assumed


@pytest.mark.parametrize("name", ["a.gpkg", "a.fgb", "a.kml", "a.kmz", "a.shp.zip"])
def test_contours_in_each_format(name):
    assert_slope("--contours", contours(name, raster("a.tif")))


@pytest.mark.parametrize("name, options", [
    ("a.tif", ("--config", "GDAL_TIFF_INTERNAL_MASK", "YES")),
    ("a.tif", ("--config", "GDAL_TIFF_INTERNAL_MASK", "NO")),
    ("a.bil", ()), ("a.img", ()), ("a.tif", ("-b", 1, "-b", "mask", "-mask", "none")),
    ("a.tif", ("-b", 1, "-b", "mask", "-mask", "none", "-colorinterp_2", "alpha"))])
def test_voids_under_a_mask_are_filled(name, options):
    raster("holed.tif", np.where(HOLE, 0, SLOPE), "-a_nodata", 0)
    succeed("gdal_translate", "-q", "-a_nodata", "none", "-mask", "mask,1", "holed.tif",
            "masked.tif")
    succeed("gdal_translate", "-q", *options, "masked.tif", name)
    assert_slope("--terrain", name)


@pytest.mark.parametrize("name", ["a.tif", "a.asc"])
def test_voids_that_a_sidecar_names_are_filled(name):
    raster(name, np.where(HOLE, -1, SLOPE))
    Path(name + ".aux.xml").write_text('<PAMDataset><PAMRasterBand band="1"><NoDataValue>-1.0E+00'
                                       "</NoDataValue></PAMRasterBand></PAMDataset>")
    assert_slope("--terrain", name)


@pytest.mark.parametrize("widened", [lambda v: v * 257, lambda v: v * 256,
                                     lambda v: np.round(np.round(v / 255 * 32768) / 32768 * 65535)])
def test_eight_bits_saved_as_sixteen_show_no_terraces(widened):
    levels = np.round(100 + X / 250)
    scale = "--terrain-size", 1920, "--heights", "0:510"
    levels.astype("u1").tofile("a.r8")
    widened(levels).astype("<u2").tofile("a.r16")
    _, narrow, x, _ = ground("--terrain", "a.r8", *scale)
    wide = ground("--terrain", "a.r16", *scale)[1]
    assert np.std(narrow - x / 125) < 0.25 and np.std(wide - x / 125) < 0.25


@pytest.mark.parametrize("name, options", [
    ("a.bil", ()), ("a.bil", ("-ot", "Int16")), ("a.flt", ("-of", "EHdr")), ("a.img", ()),
    ("a.img", ("-co", "COMPRESSED=YES")), ("a.img", ("-of", "ENVI")), ("a.xyz", ())])
def test_each_format(name, options):
    assert_slope("--terrain", raster(name, SLOPE, *options))
    Path(name).write_bytes(Path(name).read_bytes()[:2010])
    assert "cut short" in refused_city("--terrain", name)


def test_archives():
    raster("a.bil")
    assert_slope("--terrain", zipped("a.zip", "a.bil", "a.hdr", "a.prj"))
    Path("b.asc.gz").write_bytes(gzip.compress(asc(SLOPE).encode()))
    assert_slope("--terrain", "b.asc.gz")


def xyz(line="{x} {y} {z:.2f}\n", head="", mark="."):
    lines = [line.format(x=x + 5e5, y=y + 5e6, z=z).replace(".", mark)
             for x, y, z in zip(X[~HOLE], Y[~HOLE], SLOPE[~HOLE])]
    random.Random(1).shuffle(lines)
    return head + "".join(lines)


@EVERY_FORM
def test_xyz_in_any_order_and_with_gaps(saved):
    Path("a.XYZ").write_bytes(saved(xyz(head="# Höhen\nX Y Z\n")))
    assert_slope("--terrain", "a.XYZ")


@pytest.mark.parametrize("form", [
    ("{x},{y},{z}\n",), ("{x}, {y}, {z}\n",), ("{x};{y};{z}\n", "", ","),
    ("{x}\t{y}\t{z}\n", "", ","),
    ('7,"{y}","{x}","{z}"\n', "id,Northing,Easting,Elevation\n")])
def test_xyz_as_a_table(form):
    Path("a.csv").write_text(xyz(*form))
    assert_slope("--terrain", "a.csv")


def test_scattered_points_are_named():
    np.savetxt("a.xyz", np.random.default_rng(1).uniform(0, 900, (500, 3)))
    assert "regular grid" in refused_city("--terrain", "a.xyz")


@pytest.mark.parametrize("kind, top", [("<u2", 65535), (">u2", 65535), ("u1", 255), ("<f4", 0),
                                       (">f4", 0)])
def test_raw_samples_are_told_by_their_values(kind, top):
    (np.round((SLOPE - 100) / 200 * top) if top else SLOPE).astype(kind).tofile("a.raw")
    summary = assert_slope("--terrain", "a.raw", "--terrain-size", 1920,
                           *(("--heights", "100:300") if top else ()))
    assert ("big-endian" in summary) == kind.startswith(">")


def test_raw_options():
    SLOPE[4:-4].round().astype(">i2").tofile("a.bin")
    assert "--raw-columns" in refused_city("--terrain", "a.bin", "--raw-type", "int16")
    assert_slope("--terrain", "a.bin", "--terrain-size", 1920, "--raw-type", "int16",
                 "--byte-order", "big", "--raw-columns", 64)


@pytest.mark.parametrize("system", ["EPSG:32632", None])
def test_tiles_give_what_one_file_does(system):
    bumpy = SLOPE + 9 * np.sin(X / 90) * np.cos(Y / 70)
    whole = raster("whole.tif", bumpy, system=system)
    tiles = [f"{column}_{row}.tif" for column in (32, 0) for row in (0, 32)]
    for tile in tiles:
        succeed("gdal_translate", "-q", "-srcwin", *tile[:-4].split("_"), 32, 32, whole, tile)
    assert (ground("--terrain", *tiles)[1] == ground("--terrain", whole)[1]).all()


def test_tiles_of_other_systems_and_spacings():
    raster("whole.tif")
    succeed("gdal_translate", "-q", "-srcwin", 0, 0, 34, 64, "whole.tif", "west.tif")
    succeed("gdalwarp", "-q", "-t_srs", "EPSG:4326", "-r", "bilinear", "-dstnodata", -9999, "-te",
            9, 45.146, 9.011, 45.161, "-ts", 20, 30, "whole.tif", "east.tif")
    assert_slope("--terrain", "west.tif", "--terrain", "east.tif", "--centre", "9,45.153477")
    assert "no coordinate system" in refused_city("--terrain", "west.tif",
                                                  raster("c.tif", system=None))


def web_tile(name, height, *options):
    code = round((height + 32768) * 256)
    succeed("gdal_create", "-q", "-outsize", 32, 32, "-bands", 3, "-burn", code >> 16,
            "-burn", code >> 8 & 255, "-burn", code & 255, "colours.tif")
    succeed("gdal_translate", "-q", *options, "colours.tif", name)
    return name


def test_webp_tiles():
    tiles = [web_tile(f"14_{x}_5900.webp", height, "-co", "LOSSLESS=YES")
             for x, height in ((8600, 400.5), (8601, 420))]
    _, heights, x, _ = ground("--terrain", *tiles, "--encoding", "terrarium")
    assert heights[x < -380] == approx(400.5, abs=1) and heights[x > 380] == approx(420, abs=1)
    assert "lossy" in refused_city("--terrain", web_tile("1_0_0.webp", 400), "--encoding=terrarium")


@pytest.mark.parametrize("name, driver, words", [
    ("a.nc", "netCDF", "NetCDF"), ("a.jp2", "JP2OpenJPEG", "JPEG 2000"), ("a.vrt", "VRT", "VRT"),
    ("a.grd", "GSAG", "Surfer")])
def test_a_format_that_is_not_read_is_named(name, driver, words):
    message = refused_city("--terrain", raster(name, SLOPE, "-of", driver, "-ot", "Int16"))
    assert words in message and "gdal_translate" in message and "damaged" not in message
