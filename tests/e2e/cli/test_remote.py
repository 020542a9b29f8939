"""The commands that talk to a server, against one of the test's own on loopback."""
import contextlib
import json
import re
import socket
import subprocess

import pytest

import readers
from command import (BIN, CITYGEN, ENVIRONMENT, PATIENCE, TRIANGLE, citygen, files_in, refusal,
                     succeed, write_slope)

MOVE = json.dumps({"edits": [{"moveNode": {"id": 3, "x": 160, "y": 250}}]})


@contextlib.contextmanager
def serve(*arguments, listen="127.0.0.1:0", store=":memory:"):
    command = [BIN / "citygen-server", "--listen", listen, "--http", "off", "--metrics", "off",
               "--store", store, "--log-level", "error", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=ENVIRONMENT) as process:
        try:
            yield ["--server", re.search(r"grpc=(\S+)", process.stdout.readline())[1]]
        finally:
            process.terminate()


@contextlib.contextmanager
def watch(*arguments):
    with subprocess.Popen([CITYGEN, "watch", *arguments], stdout=subprocess.PIPE, text=True,
                          env=ENVIRONMENT) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def server():
    with serve() as address:
        yield address


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "city.json").write_text(json.dumps(TRIANGLE))
    return tmp_path


def test_edit_watch_undo_redo_list_delete(server):
    def corner():
        return json.loads(citygen("get", "town", *server))["nodes"][2]["x"]

    assert citygen(*server, "create", "city.json", "--id", "town") == "town\n"
    with watch("town", "--count", "4", *server) as watcher:
        assert watcher.stdout.readline().startswith("revision 1: snapshot")
        assert citygen("edit", "town", "-", "--validate-only", *server, input=MOVE) == (
            "valid at revision 1\n")
        assert citygen("edit", "town", "-", *server, input=MOVE) == "revision 2\n"
        assert re.match(r"revision 2: edit of 1 node.* 1 cell rebuilt", watcher.stdout.readline())
        assert corner() == 160
        citygen("undo", "town", *server)
        assert corner() == 150
        citygen("redo", "town", *server)
        assert corner() == 160
        lines = watcher.communicate(timeout=PATIENCE)[0].splitlines()
        assert [line[:16] for line in lines] == ["revision 3: undo", "revision 4: redo"]
        assert watcher.returncode == 0
    assert re.search(r"^town +revision 4 ", citygen("list", *server), re.MULTILINE)
    citygen("delete", "town", *server)
    assert "town" not in citygen("list", "--json", *server)
    assert "town" in refusal("get", "town", *server)


def test_a_window_is_watched_and_read(server):
    city = citygen("create", "city.json", *server).strip()
    lines = [citygen("watch", city, "--count=1", "--window=-900,-900,900,900", *lod, *server)
             for lod in ([], ["--lod=2"])]
    full, masses = (int(re.search(r"^revision 1: snapshot.* (\d+) added", line)[1])
                    for line in lines)
    assert full > masses > 0
    assert "--window" in refusal("watch", city, "--lod=1", *server)
    assert json.loads(citygen("get", city, "--window=-9,-9,9,9", *server))["nodes"]
    assert "nodes" not in json.loads(citygen("get", city, "--window=-900,-900,-800,-800", *server))


def test_a_refused_edit_changes_nothing(server):
    city = citygen("create", "city.json", *server).strip()
    before = citygen("get", city, *server)
    assert "99" in refusal("edit", city, "-", *server, input=MOVE.replace('"id": 3', '"id": 99'))
    assert refusal("edit", city, "-", "--base-revision", 5, *server, input=MOVE)
    assert citygen("get", city, *server) == before


def test_export_gives_the_bytes_that_build_does(server, folder):
    citygen("new", "-o", "land.json", "--size", 300, "--terrain", write_slope(folder / "land.tif"))
    citygen("create", "land.json", "--id", "land", *server)
    for place in ("built", "served"):
        (folder / place).mkdir()
    for name in ("a.glb", "a.geojson", "a.svg", "é b.obj", "a.dae", "a.json", "a.tif", "a.r16"):
        citygen("build", "land.json", "-o", f"built/{name}")
        citygen("export", "land", "-o", f"served/{name}", *server)
    built, served = files_in(folder / "built"), files_in(folder / "served")
    assert built.keys() == served.keys()
    assert [name for name in built if built[name] != served[name]] == []

    (folder / "elsewhere").mkdir()
    citygen("get", "land", "-o", "elsewhere/copy.json", *server)
    citygen("build", "elsewhere/copy.json", "-o", "copy.glb")
    assert (folder / "copy.glb").read_bytes() == built["a.glb"]
    citygen("get", "land", "-o", "copy.json", *server)
    assert not (folder / "copy_assets").exists()


def test_a_model_travels_with_the_files_that_it_names(server, folder):
    (folder / "kit/art").mkdir(parents=True)
    (folder / "secret.mtl").write_text("newmtl other")
    (folder / "kit/Hut 1.obj").write_text("mtllib hut.mtl\nmtllib ../secret.mtl\nusemtl wall\n"
                                          "v 0 0 0\nv 8 0 0\nv 0 5 6\nvt 0 1\nf 1/1 2/1 3/1\n")
    (folder / "kit/HUT.MTL").write_text("newmtl wall\nmap_Kd art\\wall.png\n")
    citygen("build", "city.json", "-o", "kit/art/wall.png", "--resolution", 33)
    citygen("new", "-o", "huts.json", "--size", 300, "--model", "kit/Hut 1.obj")
    (model,) = json.loads((folder / "huts.json").read_text())["models"]
    assert model["file"]["companions"] == [{"path": "kit/HUT.MTL"}, {"path": "kit/art/wall.png"}]

    citygen("create", "huts.json", "--id", "huts", *server)
    citygen("export", "huts", "-o", "served.glb", *server)
    citygen("build", "huts.json", "-o", "built.glb")
    assert (folder / "served.glb").read_bytes() == (folder / "built.glb").read_bytes()
    assert readers.khronos_faults(folder / "built.glb") == []
    gltf = readers.Glb(folder / "built.glb").json
    (hut,) = [i for i, mesh in enumerate(gltf["meshes"]) if mesh["name"].startswith("model_hut_1")]
    citygen("export", "huts", "-o", "plan.geojson", *server)
    placed = (folder / "plan.geojson").read_text().count('"model":"hut_1"')
    assert sum(node.get("mesh") == hut for node in gltf["nodes"]) == placed > 20


def test_an_asset_of_several_parts(server, folder):
    (folder / "big.r16").write_bytes(bytes(range(256)) * 8192)
    terrain = {"heightMap": {"file": {"path": "big.r16"}, "size": 2000, "heights": {"max": 1}}}
    (folder / "big.json").write_text(json.dumps({**TRIANGLE, "terrain": terrain}))
    citygen("create", "big.json", "--id", "big", *server)
    (folder / "back").mkdir()
    citygen("get", "big", "-o", "back/big.json", *server)
    assert next((folder / "back").rglob("big.r16")).read_bytes() == bytes(range(256)) * 8192


def test_watch_outlasts_a_restart():
    with contextlib.ExitStack() as stack:
        with serve(store="cities.db") as address:
            citygen("create", "city.json", "--id", "town", *address)
            watcher = stack.enter_context(watch("town", *address))
            assert watcher.stdout.readline().startswith("revision 1:")
        with serve(listen=address[1], store="cities.db"):
            citygen("edit", "town", "-", *address, input=MOVE)
            assert watcher.stdout.readline().startswith("revision 2:")


def test_tls_and_tokens(folder):
    succeed("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key.pem",
            "-out", "cert.pem", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1")
    token = "0123456789abcdef0123456789abcdef"
    (folder / "tokens").write_text(f"{token} ann admin\n")
    with serve("--tokens", "tokens", "--tls-cert", "cert.pem", "--tls-key", "key.pem") as address:
        assert "--tls" in refusal("list", "--token", token, *address)
        assert "--token" in refusal("list", "--tls-ca", "cert.pem", *address)
        citygen("create", "city.json", "--tls-ca", "cert.pem", "--token", token, *address)
        settings = {"CITYGEN_TOKEN": token, "CITYGEN_TLS_CA": "cert.pem"}
        listed = citygen("list", "--json", *address, env={**ENVIRONMENT, **settings})
        assert json.loads(listed)["creator"] == "ann"


def test_an_absent_server_is_named_and_leaves_no_file(folder):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{held.getsockname()[1]}"
        assert address in refusal("export", "town", "-o", "a.glb", "--server", address)
    assert [path.name for path in folder.iterdir()] == ["city.json"]
