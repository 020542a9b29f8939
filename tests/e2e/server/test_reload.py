"""Tokens and certificates that change while the server runs, and TLS for browsers."""
import contextlib
import http.client
import signal
import ssl
import subprocess

import pytest

from cities import grid, label, refused
from citygen import Watch
from citygen.v1.watch_pb2 import WatchCityRequest
from processes import PATIENCE, eventually, http_get, run_server

ADMIN = "admin-token ada admin\n"
WEB = {"content-type": "application/grpc-web"}


def reload(server, outcome="done"):
    before = server.metric("reloads_total", outcome=outcome)
    server.process.send_signal(signal.SIGHUP)
    eventually(lambda: server.metric("reloads_total", outcome=outcome) > before)


def framed(message):
    return b"\0" + message.ByteSize().to_bytes(4, "big") + message.SerializeToString()


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "tokens").write_text(ADMIN + "other-token bob editor\n")
    return tmp_path / "tokens"


@pytest.mark.parametrize("line, code", [
    ("", "UNAUTHENTICATED"), ("other-token bob editor elsewhere", "PERMISSION_DENIED"),
    ("other-token eve editor", "UNAVAILABLE"), ("other-token bob viewer city", None)])
def test_a_stream_lasts_only_while_its_token_would_admit_it(start, tokens, line, code):
    server = start("--tokens", tokens)
    ada, bob = server.client(token="admin-token"), server.client(token="other-token")
    ada.create_city("city", grid(2))
    request = WatchCityRequest(city_id="city", document_only=True)
    with Watch(ada, "city") as kept, Watch(bob, "city") as changed, contextlib.closing(
            http.client.HTTPConnection(server.http, timeout=PATIENCE)) as web:
        kept.reach(1), changed.reach(1)
        web.request("POST", "/citygen.v1.CityService/WatchCity", framed(request),
                    {**WEB, "authorization": "Bearer other-token"})
        browser = web.getresponse()
        tokens.write_text(f"{ADMIN}{line}\nfresh-token fay viewer\n")
        reload(server)
        kept.reach(ada.apply("city", [label(1, "secret")]).revision)
        assert server.client(token="fresh-token").get_city("city")[0] == 2
        if code is None:
            changed.reach(2)
            with refused("PERMISSION_DENIED"):
                bob.apply("city", [label(1, "b")])
            return
        with refused(code):
            changed.reach(2)
        rest = browser.read()
        assert b"grpc-status: 1" in rest or b"grpc-status: 7" in rest
        assert b"secret" not in rest
        eventually(lambda: server.metric("watchers") == 1)


@pytest.mark.parametrize("content", [None, "", "short a viewer"])
def test_a_bad_tokens_file_changes_nothing(start, tokens, content):
    server = start("--tokens", tokens)
    tokens.unlink() if content is None else tokens.write_text(content)
    reload(server, "failed")
    assert server.client(token="other-token").list_cities() == []
    with refused("UNAUTHENTICATED"):
        server.client().list_cities()
    eventually(lambda: "not reloaded" in server.log())


def test_sighup_does_no_harm_to_a_server_with_nothing_to_reload(start):
    server = start()
    reload(server)
    assert server.client().list_cities() == []


def make_certificate(folder):
    """Replaces the two files, and returns the new certificate."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-keyout", "key.pem", "-out", "chain.pem",
                    "-subj", "/CN=citygen", "-addext", "subjectAltName=IP:127.0.0.1"],
                   cwd=folder, check=True, capture_output=True)
    return (folder / "chain.pem").read_bytes()


def start_with_tls(start, folder, *arguments):
    return start("--tls-cert", folder / "chain.pem", "--tls-key", folder / "key.pem", *arguments,
                 address="127.0.0.1:0")


def https(server, certificate):
    context = ssl.create_default_context(cadata=certificate.decode())
    context.check_hostname = False  # Its address is not known when the certificate is made.
    return contextlib.closing(
        http.client.HTTPSConnection(server.http, timeout=PATIENCE, context=context))


def list_in_the_clear(server):
    return http_get(f"http://{server.http}/citygen.v1.CityService/ListCities", bytes(5), WEB)


def shows(server, certificate):
    """Both listeners do, to a new connection."""
    with https(server, certificate) as web:
        web.request("GET", "/healthz")
        assert web.getresponse().status == 200
    return server.client(token="admin-token", root_certificates=certificate).list_cities()


def test_a_new_certificate_is_shown_at_once_and_ends_no_stream(start, tmp_path, tokens):
    old = make_certificate(tmp_path)
    server = start_with_tls(start, tmp_path, "--http-tls", "--tokens", tokens)
    ada = server.client(token="admin-token", root_certificates=old)
    ada.create_city("city", grid(2))
    with Watch(ada, "city") as watch:
        watch.reach(1)
        new = make_certificate(tmp_path)
        assert shows(server, old)
        reload(server)
        assert shows(server, new)
        with pytest.raises(ssl.SSLCertVerificationError):
            shows(server, old)
        watch.reach(ada.apply("city", [label(1, "a")]).revision)

    # Neither a key that does not fit nor half a chain is taken, or holds up a revocation.
    tokens.write_text(ADMIN)
    newest = make_certificate(tmp_path)
    for chain in (old, newest + old[:200]):
        (tmp_path / "chain.pem").write_bytes(chain)
        reload(server, "failed")
        assert shows(server, new)
    with refused("UNAUTHENTICATED"):
        server.client(token="other-token", root_certificates=new).list_cities()


def test_browsers_call_and_watch_by_tls_and_only_probes_go_without(start, tmp_path):
    certificate = make_certificate(tmp_path)
    server = start_with_tls(start, tmp_path, "--http-tls")
    server.client(root_certificates=certificate).create_city("city", grid())
    with https(server, certificate) as web:
        for _ in range(3):
            web.request("POST", "/citygen.v1.CityService/ListCities", bytes(5), WEB)
            assert b"city" in web.getresponse().read()
        web.request("POST", "/citygen.v1.CityService/ListCities", bytes(1_000_100), WEB)
        refusal = web.getresponse()
        assert (refusal.status, refusal.headers["grpc-status"], refusal.read()) == (200, "8", b"")
        web.request("POST", "/citygen.v1.CityService/WatchCity",
                    framed(WatchCityRequest(city_id="city")), WEB)
        with web.getresponse() as stream:
            assert len(stream.read(100_000)) == 100_000
    eventually(lambda: server.metric("rpcs_total", method="WatchCity", code="CANCELLED") == 1)

    assert http_get(f"http://{server.http}/readyz")[0] == 200
    status, body = list_in_the_clear(server)
    assert status == 403 and b"https://" in body
    assert "--tls-cert" in run_server("--http-tls").stderr


def test_a_certificate_alone_leaves_http_plain(start, tmp_path):
    make_certificate(tmp_path)
    server = start_with_tls(start, tmp_path)
    reload(server)
    assert b"grpc-status: 0" in list_in_the_clear(server)[1]
