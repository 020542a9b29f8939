"""Random cities and random histories of real ones, judged by the independent checker.

Run it with tests/e2e/sweep. Each case is a function of its name, so it can be run alone.
"""
import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import grpc
from shapely.geometry import shape

from cities import REFUSALS, edit
from citygen import Watch
from citygen.v1 import options_pb2
from citygen.v1.chunk_pb2 import LAYER_PRIMARY_ROADS
from citygen.v1.edit_pb2 import Edit
from citygen.v1.params_pb2 import CellParams, RoadParams
from processes import BIN, PATIENCE, ROOT, Server

SHARED = Path(os.environ.get("CITYGEN_SHARED", ROOT.parent / "shared"))
DATA = SHARED / "data"
MOST_FALLBACK = 0.005  # Of the blocks' area.
HISTORY_LENGTH = 150
PRESETS = ["manhattan", "downtown", "industrial", "suburbia", "old_town", "european", "radial",
           "hillside", "terraces", "park"]
# Each with a level that floods part of it.
TERRAINS = [
    (["--terrain", DATA / "terrain/bayreuth_513.r16", "--terrain-size", 10260, "--heights",
      "300:700"], 340),
    (["--terrain", DATA / "terrain/eyemouth_256_u8.png", "--terrain-size", 10240, "--heights",
      "0:255"], 1),
    (["--terrain", DATA / "terrain/olinda_utm25s_f32.tif"], 3),
    (["--terrain", DATA / "terrain/monaco_utm32n_f32.tif"], 0),
    (["--contours", DATA / "contours/hobart_5m/hobart_5m.shp"], 10),
]


def citygen(*arguments):
    subprocess.run([BIN / "citygen", *map(str, arguments), "-q"], check=True, timeout=PATIENCE,
                   capture_output=True, text=True)


def scrambled(rng, message, chance):
    """With some of its numbers and choices set, a third of them to an end of the range."""
    for field in message.DESCRIPTOR.fields:
        spec = field.GetOptions().Extensions[options_pb2.param]
        if field.label == field.LABEL_REPEATED:
            continue
        if field.message_type:
            scrambled(rng, getattr(message, field.name), chance)
        elif rng.random() > chance:
            continue
        elif field.enum_type:
            setattr(message, field.name, rng.choice(field.enum_type.values[1:]).number)
        elif spec.HasField("max"):
            share = rng.choice([0, 1]) if rng.random() < 1 / 3 else rng.random() ** 3
            value = spec.min + share * (spec.max - spec.min)
            setattr(message, field.name, value if field.type == field.TYPE_DOUBLE else round(value))
    return message


def attempt(call, *arguments):
    try:
        return call(*arguments)
    except grpc.RpcError as error:
        if error.code() not in REFUSALS | {grpc.StatusCode.RESOURCE_EXHAUSTED}:
            raise


def cell_edit(rng, city, chance):
    made = Edit()
    made.set_cell_params.id = rng.choice(city.cells).id
    made.set_cell_params.params.CopyFrom(scrambled(rng, CellParams(), chance))
    return made


def road_edit(rng, city):
    made = Edit()
    made.set_road_params.id = rng.choice(city.roads).id
    made.set_road_params.params.CopyFrom(scrambled(rng, RoadParams(), 0.3))
    return made


def network_edit(rng, city):
    node = rng.choice(city.nodes)

    def near(reach):
        return {"x": node.x + rng.uniform(-reach, reach), "y": node.y + rng.uniform(-reach, reach)}

    roll = rng.random()
    if roll < 0.2:
        return edit(add_road={"pointA": near(100), "pointB": near(400)})
    if roll < 0.27:
        return edit(delete_road={"id": rng.choice(city.roads).id})
    if roll < 0.3:
        return edit(delete_node={"id": node.id})
    if roll < 0.4:
        return road_edit(rng, city)
    if roll < 0.5 and city.cells:
        return cell_edit(rng, city, 0.1)
    return edit(move_node={"id": node.id, **near(rng.choice([10, 60]))})


def random_city(rng):
    land, flood = rng.choice(TERRAINS)
    roll = rng.random()
    if roll < 0.1:
        land, flood = ["--flat"], -1
    elif roll < 0.5:
        height = rng.choice([10, 40, 80, 200])
        land = ["--hill-height", height, "--hill-wavelength", rng.choice([400, 1000, 2500])]
        flood = height * rng.uniform(0.2, 0.45)
    options = ["--seed", rng.randrange(10 ** 9), "--size", rng.choice([800, 1000, 1200]),
               "--spacing", rng.choice([250, 300, 400]),
               "--layout", rng.choice(["grid", "radial", "tensor", "voronoi"]), *land]
    if rng.random() < 0.8:
        options += ["--preset", rng.choice(PRESETS)]
    if rng.random() < 0.4:
        options += ["--water-level", flood]

    def change(client, name):
        city = client.get_city(name)[1]
        # The checker wants some buildings, which parks and many parameters rule out.
        for cell in city.cells[::4]:
            plain = {"id": cell.id, "params": {"preset": rng.choice(PRESETS[:-1])}}
            client.apply(name, [edit(set_cell_params=plain)])
        del city.cells[::4]
        for _ in city.cells:
            attempt(client.apply, name, [cell_edit(rng, city, 0.25)])
            attempt(client.apply, name, [road_edit(rng, city)])

    return options, change


def real_history(rng):
    files = [*sorted(DATA.glob("roads/*.geojson")), DATA / "roads/helsinki_centre.osm.pbf"]

    def change(client, name):
        for _ in range(HISTORY_LENGTH):
            roll = rng.random()
            if roll < 0.1:
                attempt(client.undo if roll < 0.07 else client.redo, name)
            else:
                attempt(client.apply, name, [network_edit(rng, client.get_city(name)[1])])

    return ["--seed", rng.randrange(10 ** 9), "--roads", rng.choice(files)], change


def judge(server, name, work):
    """What is wrong with the case, and a line about it."""
    case = random_city if name.startswith("city") else real_history
    options, change = case(random.Random(name))
    remote = ["--server", server.address]
    client = server.client()
    citygen("new", "-o", work / "city.json", *options)
    citygen("create", work / "city.json", "--id", name, *remote)
    change(client, name)
    citygen("get", name, "-o", work / "city.json", *remote)
    with Watch(client, name, patience=PATIENCE, layers=[LAYER_PRIMARY_ROADS]) as watch:
        commit = next(iter(watch))
    citygen("export", name, "--local", "-o", work / "plan.geojson", *remote)
    citygen("export", name, "--omit-details", "-o", work / "city.glb", *remote)
    client.delete_city(name)

    verdict = subprocess.run([SHARED / "check/check_city", "plan.geojson", "city.glb"], cwd=work,
                             capture_output=True, text=True)
    faults = verdict.stdout + verdict.stderr if verdict.returncode else ""
    features = json.loads((work / "plan.geojson").read_text())["features"]
    blocks = sum(shape(f["geometry"]).area for f in features if f["properties"]["kind"] == "block")
    share = sum(warning.area for warning in commit.warnings) / max(blocks, 1)
    if share >= MOST_FALLBACK:
        faults += f"fallbacks cover {share:.2%} of the blocks: {commit.warnings[0]}"
    return faults, (f"revision {commit.revision}, {commit.counts.buildings} buildings, "
                    f"{commit.counts.fallbacks} fallbacks")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cities", type=int, default=300)
    parser.add_argument("--histories", type=int, default=20)
    parser.add_argument("--keep", type=Path, help="a folder for the files of cases that fail")
    parser.add_argument("names", nargs="*", help="only these, such as city-17 or history-3")
    given = parser.parse_args()
    names = given.names or [*(f"city-{i}" for i in range(given.cities)),
                            *(f"history-{i}" for i in range(given.histories))]
    failed = 0
    with Server(":memory:", "--max-edit-rate", 100000, "--max-buildings", 100000) as server:
        for name in names:
            with tempfile.TemporaryDirectory() as work:
                try:
                    faults, line = judge(server, name, Path(work))
                except subprocess.CalledProcessError as error:
                    faults, line = error.stderr or "a crash", " ".join(map(str, error.cmd))
                verdict = "FAILED" if faults else "ok"
                print(f"{name}: {verdict}, {line}\n{faults}".strip(), flush=True)
                failed += bool(faults)
                if faults and given.keep:
                    shutil.copytree(work, given.keep / name, dirs_exist_ok=True)
    print(f"{len(names) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
