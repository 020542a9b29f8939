"""How the server takes connections, and lets go of them."""
import contextlib
import http.client
import os
import resource
import select
import socket

import pytest

from cities import grid, label
from citygen.v1.watch_pb2 import WatchCityRequest
from processes import PATIENCE, eventually, http_get


def connect(address):
    host, port = address.split(":")
    return socket.create_connection((host, int(port)), PATIENCE)


@contextlib.contextmanager
def web_watch(server, **fields):
    """The response to WatchCity over gRPC-Web."""
    message = WatchCityRequest(city_id="city", **fields).SerializeToString()
    with contextlib.closing(http.client.HTTPConnection(server.http, timeout=PATIENCE)) as web:
        web.request("POST", "/citygen.v1.CityService/WatchCity",
                    b"\0" + len(message).to_bytes(4, "big") + message,
                    {"content-type": "application/grpc-web"})
        yield web.getresponse()


def test_it_takes_all_the_descriptors_that_it_may(start):
    server = start(prefix=["prlimit", "--nofile=100:300"])
    assert resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE) == (300, 300)


def test_too_many_connections_spoil_neither_edits_nor_the_listeners(start):
    server = start(prefix=["prlimit", "--nofile=200"])
    client = server.client()
    client.create_city("city", grid())
    with contextlib.ExitStack() as crowd:
        for address in (server.address, server.http):
            sockets = [crowd.enter_context(connect(address)) for _ in range(200)]
            assert sockets[-1].recv(1) == b""
        assert client.apply("city", [label(1, "crowded")]).revision == 2
        eventually(lambda: "limit on open files" in server.log())
    eventually(lambda: len(os.listdir(f"/proc/{server.process.pid}/fd")) < 50)
    assert http_get(f"http://{server.http}/readyz")[0] == 200
    assert server.client().get_city("city")[0] == 2


def test_a_host_name_is_listened_on(start):
    server = start(address="localhost:0")
    assert server.client().list_cities() == []


def test_sigterm_sends_a_browser_away_with_a_status(start):
    server = start()
    server.client().create_city("city", grid())
    with web_watch(server, document_only=True) as response:
        server.stop()
        assert b"grpc-status: 14\r\n" in response.read()


def test_idle_connections_hold_up_no_scrape(start):
    server = start()
    with contextlib.ExitStack() as crowd:
        idle = [crowd.enter_context(connect(server.metrics_address)) for _ in range(20)]
        assert server.metric("ready") == 1
        assert select.select(idle, [], [], 0)[0] == []  # None had to time out first.
    assert http_get(f"http://{server.metrics_address}/")[0] == 404


def test_metrics_take_an_ipv6_address(start):
    try:
        with socket.create_server(("::1", 0), family=socket.AF_INET6) as probe:
            address = f"[::1]:{probe.getsockname()[1]}"
    except OSError:
        pytest.skip("this machine has no IPv6")
    assert start(metrics_address=address).metric("ready") == 1
