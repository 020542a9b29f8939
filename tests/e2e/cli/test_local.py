"""The commands that need no server, and what they make of bad input."""
import json
import os
import pty
import resource
import signal
import subprocess
import time

import pytest

from command import (CITYGEN, PATIENCE, TRIANGLE, citygen, files_in, refusal, run, succeed,
                     write_slope)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "city.json").write_text(json.dumps(TRIANGLE, indent=1))
    return tmp_path


def test_every_command_has_help():
    commands = "new build bench create edit get export watch list delete undo redo".split()
    overview = citygen("--help")
    for command in commands:
        assert f"\n  {command} " in overview
        assert f"Usage: citygen {command}" in citygen(command, "--help")


def test_the_same_bytes_on_any_number_of_threads(folder):
    citygen("new", "-o", "new.json", "--size", 600, "--layout", "radial", "--seed", 3)
    for threads in (1, 4):
        citygen("build", "new.json", "-o", f"{threads}.glb", "--threads", threads)
    assert (folder / "1.glb").read_bytes() == (folder / "4.glb").read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_city_saved_by_another_editor(folder, encoding):
    text = (folder / "city.json").read_text().replace("\n", "\r\n")
    (folder / "other.JSON").write_bytes(text.encode(encoding))
    citygen("build", "city.json", "-o", "a.geojson")
    citygen("build", "other.JSON", "-o", "b.geojson")
    assert (folder / "a.geojson").read_bytes() == (folder / "b.geojson").read_bytes()


def test_assets_are_found_from_the_city_file(folder):
    for name in ("données d'été", "out"):
        (folder / name).mkdir()
    write_slope(folder / "données d'été/my land.TIF")
    citygen("new", "-o", "out/c.json", "--size", 300, "--terrain", "données d'été/my land.TIF")
    terrain = json.loads((folder / "out/c.json").read_text())["terrain"]
    assert terrain["heightMap"]["file"] == {"path": "../données d'été/my land.TIF"}
    citygen("build", folder / "out/c.json", "-o", folder / "c.svg", cwd="/")


def test_a_shapefile_brings_its_companions_in_any_case(folder):
    succeed("gdal_contour", "-q", "-a", "hgt", "-i", 10, write_slope(folder / "a.tif"), "lines.shp")
    for part in folder.glob("lines.*"):
        part.rename(part.with_suffix(part.suffix.upper()))
    citygen("new", "-o", "c.json", "--size", 300, "--contours", "lines.SHP")
    place = json.loads((folder / "c.json").read_text())["terrain"]["georeference"]
    assert place == pytest.approx({"longitude": 9, "latitude": 45.153477}, abs=1e-3)

    whole = (folder / "lines.SHP").read_bytes()
    (folder / "lines.SHP").write_bytes(whole[:len(whole) // 2])
    assert "cut short" in refusal("new", "-o", "d.json", "--contours", "lines.SHP")
    (folder / "lines.SHX").unlink()
    assert ".shx" in refusal("new", "-o", "d.json", "--contours", "lines.SHP")


def test_bench_prints_one_object():
    citygen("new", "-o", "new.json", "--size", 600, "--spacing", 300)
    report = json.loads(citygen("bench", "new.json", "--threads", 2))
    assert report["buildings"] > 50 and report["build_ms"] > 0 and report["move_ms"] > 0
    assert 0 < report["move_bytes"] < report["city_bytes"]


@pytest.mark.parametrize("arguments, words", [
    ("biuld city.json", "the nearest is build"),
    ("new", "--output is required"),
    ("new -o a.json --size nan", "size"),
    ("new -o a.json --size 1e9", "200 to 50000"),
    ("new -o a.json --seed -1", "whole number"),
    ("new -o a.json --preset manhatan", "manhattan"),
    ("new -o a.json --layout spiral", "grid|radial"),
    ("new -o a.json --heights 0:10", "requires --terrain"),
    ("new -o a.json --terrain no.png --heights 10", "MIN:MAX"),
    ("new -o a.json --terrain no.png", "no.png: No such file"),
    ("new -o a.json --terrain city.json", "not a PNG"),
    ("new -o a.json --terrain .", "directory"),
    ("new -o a.json --flat --water-level 5", "floods all"),
    ("new -o missing/a.json", "cannot write missing/a.json"),
    ("build missing.json -o a.glb", "missing.json: No such file"),
    ("build city.json -o a.fbx", ".glb, .geojson"),
    ("build city.json -o city.json", "it is an input"),
    ("build city.json -o a.png --resolution 9999", "33 to 8193"),
    ("build city.json -o a.glb --resolution 65", "only a height map"),
    ("build city.json -o a.obj --separate-buildings", "only a GLB"),
    ("build city.json -o a.glb --threads many", "whole number"),
])
def test_bad_arguments_are_named_and_leave_nothing(folder, arguments, words):
    before = files_in(folder)
    assert words in refusal(*arguments.split())
    assert files_in(folder) == before and os.listdir(folder) == ["city.json"]


@pytest.mark.parametrize("option, code", [("--terrain", 1), ("--contours", 1), ("--layout", 2)])
def test_the_exit_code_tells_a_missing_file_from_a_bad_command_line(folder, option, code):
    assert run(CITYGEN, "new", "-o", "a.json", option, "no.png").returncode == code


def test_a_misspelt_field_is_named_with_the_right_one(folder):
    (folder / "city.json").write_text(json.dumps(TRIANGLE).replace("cellDefaults", "celDefaults"))
    message = refusal("build", "city.json", "-o", "a.glb")
    assert "city.json" in message and "celDefaults" in message and "cellDefaults" in message


@pytest.mark.parametrize("name", ["a.glb", "a.obj", "a.json"])
def test_a_failed_write_leaves_the_old_file(folder, name):
    (folder / name).write_text("old")
    message = refusal("build", "city.json", "-o", name,
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)))
    assert f"cannot write {name}" in message
    assert (folder / name).read_text() == "old"
    assert sorted(os.listdir(folder)) == [name, "city.json"]


def test_progress_shows_on_a_terminal_and_a_signal_leaves_nothing(folder):
    """The terrain is a pipe that nobody writes, so the command waits for as long as it is let."""
    os.mkfifo("land.tif")
    screen, terminal = pty.openpty()
    with subprocess.Popen([CITYGEN, "new", "-o", "a.json", "--terrain", "land.tif"],
                          stderr=terminal) as process:
        try:
            os.close(terminal)
            shown, deadline = b"", time.monotonic() + PATIENCE
            while b"Laying out" not in shown and time.monotonic() < deadline:
                shown += os.read(screen, 100)
            assert len(os.listdir(folder)) == 3
        finally:
            process.terminate()
    os.close(screen)
    assert process.returncode == -signal.SIGTERM
    assert sorted(os.listdir(folder)) == ["city.json", "land.tif"]
