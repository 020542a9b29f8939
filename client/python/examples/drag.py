#!/usr/bin/python3
"""Drags a node round a circle while watching the city, and then undoes the drag in one step."""
import argparse
import math
import os
import sys
import threading
import time
import uuid

import grpc

from citygen import Client, Watch
from citygen.v1.chunk_pb2 import ENCODING_COMPACT
from citygen.v1.city_pb2 import Node

RADIUS = 20
STEPS = 30


def drag(client: Client, city_id: str, node: Node) -> int:
    gesture = uuid.uuid4().hex
    for step in range(1, STEPS + 1):
        angle = 1.5 * math.pi * step / STEPS
        client.move_node(city_id, node.id, node.x + RADIUS * math.sin(angle),
                         node.y + RADIUS * (1 - math.cos(angle)), gesture_id=gesture)
        time.sleep(1 / 30)
    return client.undo(city_id).revision


def show(watch: Watch) -> None:
    for commit in watch:
        cost = commit.metrics
        print(f"revision {commit.revision}: {len(watch.mirror.changed)} chunks, "
              f"{cost.chunk_bytes} bytes, built in {cost.build_seconds * 1000:.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("city", nargs="?", default="demo")
    parser.add_argument("--server", default="127.0.0.1:50051")
    arguments = parser.parse_args()

    client = Client(arguments.server, token=os.environ.get("CITYGEN_TOKEN", ""), author="drag.py")
    with client, Watch(client, arguments.city, encoding=ENCODING_COMPACT) as watch:
        nodes = list(watch.reach(1).nodes.values())
        if not nodes:
            sys.exit("the city has no node to drag")
        centre = (sum(n.x for n in nodes) / len(nodes), sum(n.y for n in nodes) / len(nodes))
        node = min(nodes, key=lambda n: math.dist((n.x, n.y), centre))
        watching = threading.Thread(target=show, args=(watch,))
        watching.start()
        last = drag(client, arguments.city, node)
        while watch.mirror.revision < last and watching.is_alive():
            time.sleep(0.01)
        watch.close()
        watching.join()


if __name__ == "__main__":
    try:
        main()
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
