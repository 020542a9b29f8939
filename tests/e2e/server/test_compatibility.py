"""What each released format stored still opens whole.

A folder of tests/fixtures is never changed. When a format changes, make another by running this
file with the name of the new folder as its argument.
"""
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict, ParseDict

from cities import INNER, SPACING, edit, grid, label, params
from citygen.v1.city_pb2 import City
from citygen.v1.export_pb2 import ExportOptions
from processes import BIN, ROOT, Server, run_server

FIXTURES = sorted((ROOT / "tests/fixtures").glob("format_*"))
WINDOW = {"minX": -400, "minY": -400, "maxX": 400, "maxY": 400}
BOX = "".join(f"v {x} {y} {z}\n" for x in (0, 9) for y in (0, 7) for z in (0, 8)) + (
    "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n")


def citygen(*arguments, **options):
    subprocess.run([BIN / "citygen", *map(str, arguments), "-q"], check=True, **options)


def buildings_in(plan):
    features = json.loads(plan)["features"]
    return sum(feature["properties"]["kind"] == "building" for feature in features)


@pytest.mark.parametrize("folder", FIXTURES, ids=lambda folder: folder.name)
def test_a_store_has_every_revision_asset_request_and_undo_step(folder, start, store):
    store.fill_from(folder / "store.sqlite")
    assert run_server("verify", "--store", store).returncode == 0
    ann = start(store=store).client("ann")
    histories = json.loads((folder / "revisions.json").read_text())
    assert {info.city_id for info in ann.list_cities()} == histories.keys()
    for name, documents in histories.items():
        for revision, document in enumerate(documents, 1):
            assert ann.get_city(name, revision)[1] == ParseDict(document, City())
        window = WINDOW if name == "endless" else None
        options = {"format": "EXPORT_FORMAT_GEOJSON", "window": window}
        ann.export(name, ParseDict(options, ExportOptions()), plan := io.BytesIO())
        assert buildings_in(plan.getvalue()) > 0

    assert ann.apply("town", [label(1, "Küste")], request_id="first").revision == 2
    for name in ["town", "endless"]:
        ann.undo(name)
        assert ann.get_city(name)[1] == ParseDict(histories[name][-2], City())
    verified = run_server("verify", "--store", store)
    assert verified.returncode == 0 and "no checksum" not in verified.stdout


@pytest.mark.parametrize("folder", FIXTURES, ids=lambda folder: folder.name)
@pytest.mark.parametrize("name", ["town", "endless", "models", "map"])
def test_a_city_file_builds(folder, name, tmp_path):
    window = ["--window=-100,-100,100,100"] * (name == "endless")
    citygen("build", folder / f"{name}.json", "-o", tmp_path / "plan.geojson", *window)
    assert buildings_in((tmp_path / "plan.geojson").read_text()) > 0


def make_fixture(folder):
    folder.mkdir(parents=True)
    (folder / "box.obj").write_text(BOX)
    (folder / "map.txt").write_text("....#....~\n....#.PP.~\n##########\n.X..#....~\n")
    (folder / "land.asc").write_text("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 900\n"
                                     "10 14\n12 20\n")
    recipes = {"endless": ["--layout", "infinite"], "map": ["--map", "map.txt"],
               "models": ["--size", 400, "--model", "box.obj", "--terrain", "land.asc"]}
    with Server(folder / "store.sqlite") as server:
        ann = server.client("ann")
        remote = ["--server", server.address]
        for name, options in recipes.items():
            citygen("new", "-o", f"{name}.json", *options, cwd=folder)
            citygen("create", f"{name}.json", "--id", name, *remote, cwd=folder)
        ann.create_city("town", grid(3, terrain={"hills": {"height": 20}}))
        ann.apply("town", [label(1, "Küste")], request_id="first")
        ann.apply("town", [edit(add_road={"nodeA": 1, "nodeB": 5})])
        ann.undo("town")
        ann.redo("town")
        server.client("bob").set_cell_params("town", 2, params(preset="old_town"))
        ann.move_node("town", INNER, 2 * SPACING + 9, SPACING)

        near = ann.get_city("endless", window=ParseDict(WINDOW, ExportOptions().window))[1]
        ann.apply("endless", [edit(delete_road={"id": near.roads[0].id})])
        ann.move_node("endless", near.nodes[0].id, near.nodes[0].x + 9, near.nodes[0].y)
        for name in ["town", "endless"]:
            citygen("get", name, "-o", folder / f"{name}.json", *remote)
        histories = {info.city_id: [MessageToDict(ann.get_city(info.city_id, revision + 1)[1])
                                    for revision in range(info.revision)]
                     for info in ann.list_cities()}
    (folder / "revisions.json").write_text(json.dumps(histories) + "\n")


if __name__ == "__main__":
    make_fixture(ROOT / "tests/fixtures" / Path(sys.argv[1]).name)
