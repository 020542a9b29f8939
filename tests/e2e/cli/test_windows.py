"""Parts of a city, finite or endless."""
import pytest
from shapely.geometry import box, shape

import readers
from command import citygen, refusal

FAR = 10_000_000


def window_option(x, y, side):
    return f"--window={x},{y},{x + side},{y + side}"


@pytest.fixture(scope="module")
def cities(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows")
    for layout in ["grid", "infinite"]:
        citygen("new", "-o", folder / f"{layout}.json", "--layout", layout)
    return folder


@pytest.mark.parametrize("layout, x, y",
                         [("grid", -400, -300), ("infinite", -400, -300), ("infinite", FAR, -FAR)])
def test_windows_agree_in_the_cells_that_they_share(cities, tmp_path, layout, x, y):
    plans = []
    for shift in [0, 480]:
        path = tmp_path / "plan.geojson"
        citygen("build", cities / f"{layout}.json", "-o", path, "--local",
                window_option(x + shift, y, 500))
        plans.append({})
        for feature in readers.features(path):
            facts = feature["properties"]
            if facts["kind"] == "cell":
                assert shape(feature["geometry"]).intersects(
                    box(x + shift, y, x + shift + 500, y + 500))
            elif facts["kind"] in ("block", "lot", "building"):
                plans[-1].setdefault(facts["cell"], []).append(feature)
    shared = plans[0].keys() & plans[1].keys()
    assert shared and plans[0].keys() != plans[1].keys()
    for cell in shared:
        assert plans[0][cell] == plans[1][cell]


@pytest.mark.parametrize("layout, options, reason", [
    ("infinite", [], "give a window"),
    ("infinite", [window_option(0, 0, 1_000_000)], "too large"),
    ("infinite", ["--window=0,0,9000000,1"], "window"),
    ("infinite", ["--window=5,5,0,0"], "empty"),
    ("infinite", ["--window=0,0,nan,5"], "window"),
    ("infinite", [window_option(3 * FAR, 0, 100)], "window"),
    ("grid", ["--window=1,2,3"], "X0,Y0,X1,Y1"),
    ("grid", [window_option(FAR, 0, 100)], "meets no cell"),
    ("grid", ["--lod", 3], "0 to 2"),
])
def test_refusals(cities, tmp_path, layout, options, reason):
    assert reason in refusal("build", cities / f"{layout}.json", "-o", tmp_path / "a.glb", *options)
    assert list(tmp_path.iterdir()) == []


def test_a_plan_is_the_same_at_every_level(cities, tmp_path):
    for lod in [0, 2]:
        citygen("build", cities / "grid.json", "-o", tmp_path / f"{lod}.geojson", "--lod", lod,
                window_option(0, 0, 100))
    assert (tmp_path / "0.geojson").read_bytes() == (tmp_path / "2.geojson").read_bytes()
