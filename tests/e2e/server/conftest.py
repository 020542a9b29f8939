import contextlib
import uuid

import pytest

from cities import grid
from processes import Postgres, Server
from stores import Store


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as running:
        yield running


@pytest.fixture(scope="module")
def server(request, tmp_path_factory):
    """One for a whole file. Mark the file with ON_BOTH_STORES to run it on PostgreSQL too."""
    if getattr(request, "param", "sqlite") == "sqlite":
        store = tmp_path_factory.mktemp("store") / "cities.db"
    else:
        store = request.getfixturevalue("postgres").new_database()
    with Server(store, "--heartbeat-seconds=0.5") as running:
        yield running


@pytest.fixture
def ann(server):
    return server.client("ann")


@pytest.fixture
def bob(server):
    return server.client("bob")


@pytest.fixture
def city(ann):
    """The id of a new grid()."""
    return ann.create_city(uuid.uuid4().hex, grid()).city_id


@pytest.fixture
def start(tmp_path):
    """Starts a server of the test's own."""
    with contextlib.ExitStack() as stack:
        yield lambda *arguments, store=tmp_path / "cities.db", **options: stack.enter_context(
            Server(store, *arguments, **options))


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    """An empty store of each kind."""
    if request.param == "sqlite":
        return Store(tmp_path / "cities.db")
    postgres = request.getfixturevalue("postgres")
    return Store(postgres.new_database(), postgres)
