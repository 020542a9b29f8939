"""Tokens, roles, TLS, and what a request cannot make the server do."""
import hashlib
import socket
import subprocess

import grpc
import pytest

from cities import edit, grid, label, refused, snapshot
from citygen import Watch
from citygen.v1 import city_service_pb2 as api
from citygen.v1.recipe_pb2 import CityRecipe
from processes import Server, http_get, run_server

TOKENS = """# token author role cities
viewer-token vera viewer
editor-token eddie editor
admin-token ada admin
paris-token pierre admin paris
rome-token remo admin rome milan
"""
METHODS = api.DESCRIPTOR.services_by_name["CityService"].methods
EDITOR = {"CreateCity", "ApplyEdits", "MoveNode", "SetCellParams", "Undo", "Redo", "UploadAsset"}
ADMIN = {"DeleteCity"}
DENIED = {"UNAUTHENTICATED", "PERMISSION_DENIED"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    tokens = tmp_path_factory.mktemp("access") / "tokens"
    tokens.write_text(TOKENS)
    with Server(":memory:", "--tokens", tokens) as running:
        yield running


def outcome(server, method, token):
    request = method.input_type._concrete_class()
    if hasattr(request, "city_id"):
        request.city_id = "paris"
    try:
        reply = server.client(token=token).start(request)
        if hasattr(reply, "cancel"):
            next(reply)
            reply.cancel()
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_every_call_checks_the_token_the_role_and_the_city(server, method):
    server.client(token="admin-token").create_city("paris", grid(2), request_id="paris")
    assert outcome(server, method, "") == "UNAUTHENTICATED"
    assert outcome(server, method, "wrong-token") == "UNAUTHENTICATED"
    if "city_id" in method.input_type.fields_by_name:
        assert outcome(server, method, "rome-token") == "PERMISSION_DENIED"
    needed = 2 if method.name in ADMIN else 1 if method.name in EDITOR else 0
    for rank, token in enumerate(["viewer-token", "editor-token", "admin-token", "paris-token"]):
        code = outcome(server, method, token)
        assert code == "PERMISSION_DENIED" if rank < needed else code not in DENIED | {"INTERNAL"}


def test_a_token_for_some_cities_learns_nothing_of_the_others(server):
    admin, remo = server.client(token="admin-token"), server.client(token="rome-token")
    admin.create_city("secret", grid(2))
    remo.create_city("rome", grid(2))
    assert [info.city_id for info in remo.list_cities()] == ["rome"]
    for other in ("secret", "absent"):
        with refused("PERMISSION_DENIED"):
            remo.create_city("milan", api.CityRevision(city_id=other))
    with refused("PERMISSION_DENIED"):
        remo.create_city("", grid(2))
    with refused("NOT_FOUND"):
        next(remo.start(api.DownloadAssetRequest(city_id="rome",
                                                 sha256=admin.upload("secret", b"plans"))))
    info = remo.call(api.GetServerInfoRequest())
    assert (info.author, info.role, info.city_ids) == ("remo", api.ROLE_ADMIN, ["milan", "rome"])


def test_the_author_comes_from_the_token(server):
    client = server.client("ada", token="editor-token")
    assert client.create_city("authored", grid(2)).creator == "eddie"
    with Watch(client, "authored", document_only=True) as watch:
        watch.reach(1)
        client.apply("authored", [label(1, "a")])
        assert watch.reach(2).revisions[0].author == "eddie"
    assert "editor-token" not in server.log()


def test_grpc_web_needs_the_token_too(server):
    def call(**headers):
        return http_get(f"http://{server.http}/citygen.v1.CityService/GetServerInfo", bytes(5),
                        {"content-type": "application/grpc-web+proto", **headers})[1]
    assert b"grpc-status:16" in call().replace(b" ", b"")
    assert b"vera" in call(authorization="Bearer viewer-token")


@pytest.mark.parametrize("flag", ["--listen", "--http"])
def test_another_address_without_tokens_needs_a_flag(flag, tmp_path):
    # The store cannot be opened, so the server never gets as far as listening.
    arguments = [flag, "0.0.0.0:0", "--store", tmp_path / "absent" / "cities.db"]
    assert "--allow-anonymous" in run_server(*arguments).stderr
    assert "cannot open the store" in run_server(*arguments, "--allow-anonymous").stderr


@pytest.mark.parametrize("content", [TOKENS.replace("\n", "\r\n").encode(),
                                     TOKENS.encode("utf-8-sig"), TOKENS.encode("utf-16"),
                                     TOKENS.replace(" viewer\n", "\tViewer  \n").encode()])
def test_a_tokens_file_reads_however_it_was_saved(start, tmp_path, content):
    (tmp_path / "tokens").write_bytes(content)
    client = start("--tokens", tmp_path / "tokens").client(token="viewer-token")
    assert client.call(api.GetServerInfoRequest()).role == api.ROLE_VIEWER


@pytest.mark.parametrize("content, words", [
    (b"", "no tokens"), (b"secret-token ann boss", "line 1"),
    (b"secret-token a viewer\nsecret-token b admin", "line 2"), (b"short a viewer", "at least 8")])
def test_a_bad_tokens_file_stops_the_server(tmp_path, content, words):
    (tmp_path / "tokens").write_bytes(content)
    result = run_server("--tokens", tmp_path / "tokens")
    assert result.returncode == 1 and words in result.stderr and "secret" not in result.stderr


def test_tls(start, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key,
                    "-out", certificate, "-subj", "/CN=citygen", "-addext",
                    "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True)
    server = start("--tls-cert", certificate, "--tls-key", key, address="127.0.0.1:0")
    client = server.client(root_certificates=certificate.read_bytes())
    client.create_city("city", grid(2))
    assert snapshot(client, "city").chunks
    with refused("UNAVAILABLE"):
        server.client().list_cities()
    assert "private key" in run_server("--tls-cert", certificate, "--tls-key", certificate).stderr


def test_no_request_makes_the_server_read_a_path_or_fetch_a_url(start, tmp_path):
    client = start().client()
    client.create_city("city", grid(2))
    heights = tmp_path / "heights.r16"
    heights.write_bytes(bytes(range(2)) * 33 * 33)

    def terrain(**file):
        return {"height_map": {"file": file, "size": 1000, "heights": {"max": 100}}}

    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/heights.tif"
        for path in (str(heights), url, f"/vsicurl/{url}"):
            with refused("INVALID_ARGUMENT", "UploadAsset"):
                client.apply("city", [edit(set_terrain={"terrain": terrain(path=path)})])
            with refused("INVALID_ARGUMENT", "UploadAsset"):
                client.create_city("", CityRecipe(roads={"file": {"path": path}}))
            vrt = ('<VRTDataset rasterXSize="33" rasterYSize="33"><VRTRasterBand band="1">'
                   f"<SimpleSource><SourceFilename>{path}</SourceFilename></SimpleSource>"
                   "</VRTRasterBand></VRTDataset>")
            uploaded = terrain(path="a.vrt", sha256=client.upload("city", vrt.encode()))
            with refused("INVALID_ARGUMENT"):
                client.apply("city", [edit(set_terrain={"terrain": uploaded})])
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()

    named = terrain(path=str(heights), sha256=hashlib.sha256(heights.read_bytes()).hexdigest())
    with refused("FAILED_PRECONDITION", "not been uploaded"):
        client.apply("city", [edit(set_terrain={"terrain": named})])
    client.upload("city", heights.read_bytes())
    client.apply("city", [edit(set_terrain={"terrain": named})])
    assert client.get_city("city")[1].terrain.height_map.file.path == "heights.r16"
