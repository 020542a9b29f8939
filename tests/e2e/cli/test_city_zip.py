"""A city with all its files as one zip, and names in any script."""
import json
import re
import zipfile

import pytest

from command import TRIANGLE, citygen, refusal
from test_remote import serve

SHAPES = {"a/дом.obj": 9, "b/дом.obj": 12, "b/цех.obj": 15}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path, height in SHAPES.items():
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_text("mtllib paint.mtl\nusemtl wall\nv 0 0 0\nv 8 0 0\n"
                                     f"v 0 {height} 6\nf 1 2 3\n")
        (tmp_path / path).with_name("paint.mtl").write_text(f"newmtl wall\nKd 1 0 0.{height}\n")
    citygen("new", "-o", "city.json", "--size", 300, *(f"--model={path}" for path in SHAPES))
    return tmp_path


def test_a_zip_takes_a_city_to_an_empty_server(folder):
    with serve() as server:
        citygen("create", "city.json", "--id", "town", *server)
        citygen("get", "town", "-o", "Town.ZIP", *server)
        citygen("export", "town", "-o", "first.glb", *server)
    names = zipfile.ZipFile("Town.ZIP").namelist()
    assert "town.json" in names and len(names) == 6
    with serve() as empty:
        citygen("create", "Town.ZIP", "--id", "town", *empty)
        citygen("export", "town", "-o", "second.glb", *empty)
    assert (folder / "first.glb").read_bytes() == (folder / "second.glb").read_bytes()


def test_a_zip_of_a_folder_serves_as_well(folder):
    with zipfile.ZipFile("mine.zip", "w") as archive:
        archive.writestr("mine/", "")
        archive.writestr("__MACOSX/._city.json", "")
        for path in ("city.json", *SHAPES, "a/paint.mtl", "b/paint.mtl"):
            archive.write(path, f"mine/{path}")
    with serve() as server:
        citygen("create", "mine.zip", "--id", "town", *server)
        models = json.loads(citygen("get", "town", *server))["models"]
    assert [len(model["file"]["companions"]) for model in models] == [1, 1, 1]


@pytest.mark.parametrize("file, words", [
    ({"path": "../a/дом.obj"}, "outside the archive"),
    ({"path": "hut.obj"}, '"hut.obj", which is not in it'),
    ({"path": "hut.obj", "sha256": "5" * 64}, 'does not have "hut.obj"')])
def test_a_file_that_is_not_in_the_zip_is_named(file, words):
    city = {**TRIANGLE, "models": [{"name": "a", "file": file}]}
    with zipfile.ZipFile("bad.zip", "w") as archive:
        archive.writestr("city.json", json.dumps(city))
    with serve() as server:
        assert words in refusal("create", "bad.zip", *server)


def test_models_and_authors_are_named_in_any_script(folder):
    models = json.loads((folder / "city.json").read_text())["models"]
    assert [model["name"] for model in models] == ["дом", "дом_2", "цех"]
    citygen("build", "city.json", "-o", "out/city.dae")
    ids = re.findall(r' id="([^"]*)"', (folder / "out/city.dae").read_text())
    assert len(ids) == len(set(ids))
    with serve() as server:
        citygen("create", "city.json", "--id", "town", "--author", "美咲", *server)
        assert json.loads(citygen("list", "--json", *server))["creator"] == "美咲"
        edits = json.dumps({"edits": [{"deleteModel": {"name": "цех"}}]})
        message = refusal("edit", "town", "-", *server, input=edits)
    assert '"цех" is used by the cell defaults' in message
