"""Many editors and watchers on one city. tests/sanitize runs this under the sanitizers."""
import random
from concurrent.futures import ThreadPoolExecutor

from cities import around, assert_same, edit_at_random, fresh_build, grid
from citygen import Watch
from citygen.v1.chunk_pb2 import ENCODING_COMPACT, ENCODING_PLAIN
from citygen.v1.watch_pb2 import Presence
from crowd import Follower

EDITORS = 8
EDITS = 2000
HABITS = ["steady"] * 8 + ["stalled"] * 3 + ["halting"] * 3 + ["reconnecting"] * 6 + ["roaming"] * 2


def test_every_watcher_ends_with_a_fresh_build(start):
    server = start("--heartbeat-seconds=0.5", "--threads=4")
    server.client().create_city("city", grid())
    encodings = [ENCODING_PLAIN if i % 4 == 0 else ENCODING_COMPACT for i in range(len(HABITS))]
    viewports = [around(300, 300, 150, 100) if i % 5 == 0 or habit == "roaming" else None
                 for i, habit in enumerate(HABITS)]
    followers = [
        Follower(Watch(server.client(), "city", encoding=encoding, viewport=viewport), habit, seed,
                 viewport)
        for seed, (habit, encoding, viewport) in enumerate(zip(HABITS, encodings, viewports))]

    def work(editor):
        client, rng = server.client(f"editor{editor}"), random.Random(editor)
        made = []
        for i in range(EDITS // EDITORS):
            made.append(edit_at_random(client, "city", rng))
            if i % 10 == 0:
                client.update_presence("city", Presence(cursor={"x": i}))
        return made

    with ThreadPoolExecutor(EDITORS) as pool:
        assert sorted(sum(pool.map(work, range(EDITORS)), [])) == list(range(2, EDITS + 2))
    last, document = server.client().get_city("city")
    fresh = {encoding: fresh_build(document, encoding=encoding) for encoding in set(encodings)}
    assert fresh[ENCODING_PLAIN].chunks
    for follower, encoding in zip(followers, encodings):
        mirror = follower.finish(last)
        assert_same(mirror, fresh[encoding] if follower.viewport is None
                    else fresh_build(document, encoding=encoding, viewport=follower.viewport))

    server.restart()
    assert server.client().get_city("city") == (last, document)
