#!/usr/bin/python3
"""Drags a node in a small city, first on an idle server and then while another city is abused.

    tests/bench/isolation.py [--seconds SECONDS] [ABUSE]...

Prints a row for each abuse, and exits with 1 if one misses the target: a 99th percentile from edit
to commit within 3 times the idle one, in a process within its budgets plus 25%.
"""
import argparse
import contextlib
import itertools
import math
import multiprocessing
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.dont_write_bytecode = True
sys.path += [str(ROOT / "tests/e2e/server"),
             str(Path(os.environ.get("CITYGEN_BIN", ROOT / "build/bin")).parent / "python")]

from cities import INNER, SPACING, edit, grid, label  # noqa: E402
from citygen import Client  # noqa: E402
from citygen.v1 import city_service_pb2 as api  # noqa: E402
from citygen.v1.chunk_pb2 import ENCODING_COMPACT, LAYER_PRIMARY_ROADS  # noqa: E402
from citygen.v1.recipe_pb2 import CityRecipe  # noqa: E402
from citygen.v1.watch_pb2 import Presence, WatchCityRequest  # noqa: E402
from processes import Postgres, Server  # noqa: E402

MEMORY_MB, CACHE_MB = 256, 64
MOVES_PER_SECOND = 30
LARGE = CityRecipe(size=10_000, spacing=100, preset="suburbia")  # 10,201 nodes.
WIDE = CityRecipe(size=8000, preset="suburbia")
DENSE = {"streets": {"pattern": "STREET_PATTERN_VORONOI", "segmentSize": 20, "snapSize": 5},
         "lots": {"method": "LOT_METHOD_NONE"}}


def at_once(count, call):
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(call, range(count)))


def watch(client, city_id, **fields):
    """Up to the first commit. One layer keeps the client's own work small."""
    stream = client.start(WatchCityRequest(city_id=city_id, encoding=ENCODING_COMPACT,
                                           layers=[LAYER_PRIMARY_ROADS], **fields))
    next(message for message in stream if message.HasField("commit"))
    stream.cancel()


def seeds(start, count):
    return [edit(set_seed={"seed": start * count + i}) for i in range(count)]


# Each abuse makes what it needs, and then yields before each round. `other` is another replica.

def stray_road(client, other):
    client.create_city("x", CityRecipe(size=500))
    client.apply("x", [edit(add_road={"pointA": {"x": 5e5, "y": 4.6e6},
                                      "pointB": {"x": 500_100, "y": 4.6e6}})])
    for turn in itertools.count():
        yield
        client.apply("x", seeds(turn, 1))
        watch(client, "x")


def resuming_crowd(client, other):
    client.create_city("x", WIDE)
    for turn in itertools.count():
        yield
        revision = client.apply("x", seeds(turn, 1)).revision
        at_once(100, lambda _: watch(client, "x", resume_revision=revision))


def loading_cities(client, other):
    client.create_city("x", LARGE)
    for i in range(64):
        client.create_city(f"x{i}", api.CityRevision(city_id="x"))
    while True:
        yield
        at_once(64, lambda i: client.call(api.GetRoadPlanRequest(city_id=f"x{i}", road_id=1)))


def old_revisions(client, other):
    client.create_city("x", LARGE)
    for i in range(24):
        client.apply("x", [label(1, str(i))])
    box = {"min_x": 0, "min_y": 0, "max_x": 100, "max_y": 100}
    while True:
        yield
        at_once(24, lambda i: client.call(api.GetCityRequest(city_id="x", revision=i + 1,
                                                             window=box if i % 2 else None)))


def creates(client, other):
    for turn in itertools.count():
        yield
        at_once(20, lambda i: client.create_city(f"x{turn}-{i}", LARGE))


def dense_cell(client, other):
    client.create_city("x", grid(2, 1500, cellDefaults=DENSE))
    for turn in itertools.count():
        yield
        client.apply("x", seeds(turn, 1))
        client.pick("x", 50, 50)


def seed_batches(client, other):
    client.create_city("x", LARGE)
    for turn in itertools.count():
        yield
        client.apply("x", seeds(turn, 1000))


def slow_replica(client, other):
    client.create_city("x", LARGE)
    for turn in itertools.count():
        yield
        calls = [lambda: client.apply("x", seeds(turn, 10)),
                 lambda: other.apply("x", [label(1, str(turn))])]
        calls += [lambda: time.sleep(1) or client.update_presence("x", Presence())] * 70
        at_once(len(calls), lambda i: calls[i]())


ABUSES = {abuse.__name__: abuse for abuse in (
    stray_road, resuming_crowd, loading_cities, old_revisions, creates, dense_cell, seed_batches,
    slow_replica)}


def abuse_for_ever(name, addresses, ready, begin):
    os.nice(19)  # It stands for clients on other machines.
    for _ in ABUSES[name](*(Client(address, timeout=3600) for address in addresses)):
        ready.set()
        begin.wait()


def drag(client, stream, seconds):
    """The 99th percentile of the milliseconds from sending a move until its commit."""
    delays = []
    start = time.monotonic()
    for step in range(round(seconds * MOVES_PER_SECOND)):
        time.sleep(max(0, start + step / MOVES_PER_SECOND - time.monotonic()))
        sent = time.monotonic()
        revision = client.move_node("small", INNER, SPACING + 20 * math.sin(step / 2),
                                    SPACING + 20 * math.cos(step / 2)).revision
        next(message for message in stream if message.commit.revision >= revision)
        delays.append(1000 * (time.monotonic() - sent))
    return sorted(delays)[len(delays) * 99 // 100]


def measure(name, seconds):
    with contextlib.ExitStack() as stack:
        if name == "slow_replica":
            stores = [stack.enter_context(Postgres()).new_database()] * 2
        else:
            stores = [Path(stack.enter_context(tempfile.TemporaryDirectory())) / "cities.db"]
        servers = [stack.enter_context(Server(
            store, f"--memory-budget={MEMORY_MB}MB", f"--chunk-cache-budget={CACHE_MB}MB",
            "--log-level=warning", "--drain-seconds=0.1", prefix=["nice", "-n", str(19 * i)]))
            for i, store in enumerate(stores)]
        client = servers[0].client()
        client.create_city("small", grid())
        stream = client.start(WatchCityRequest(city_id="small", encoding=ENCODING_COMPACT))
        processes = multiprocessing.get_context("spawn")
        ready, begin = processes.Event(), processes.Event()
        abuser = processes.Process(target=abuse_for_ever, daemon=True, args=(
            name, [servers[0].address, servers[-1].address], ready, begin))
        abuser.start()
        stack.callback(abuser.kill)
        while not ready.wait(0.1):
            assert abuser.is_alive()
        drag(client, stream, 1)
        idle = drag(client, stream, seconds)
        begin.set()
        abused = drag(client, stream, seconds)
        assert abuser.is_alive()
        return idle, abused, servers[0].peak_bytes() / (1 << 20)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=20, help="of each drag")
    parser.add_argument("abuses", nargs="*", metavar="ABUSE", help=", ".join(ABUSES))
    arguments = parser.parse_args()
    if not set(arguments.abuses) <= ABUSES.keys() or not arguments.seconds >= 1:
        parser.error("expected 1 second or more, and abuses among " + ", ".join(ABUSES))
    print("| abuse | idle 99% | abused 99% | ratio | peak memory | of the budgets |")
    print("| --- " * 6 + "|")
    missed = False
    for name in arguments.abuses or ABUSES:
        idle, abused, peak = measure(name, arguments.seconds)
        share = peak / (MEMORY_MB + CACHE_MB)
        print(f"| `{name}` | {idle:.1f} ms | {abused:.1f} ms | {abused / idle:.1f} | {peak:.0f} MB"
              f" | {share:.0%} |", flush=True)
        missed |= abused > 3 * idle or share > 1.25
    return missed


if __name__ == "__main__":
    sys.exit(main())
