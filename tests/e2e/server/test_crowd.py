"""Many editors and watchers on one city. tests/sanitize runs this under the sanitizers."""
import random
from concurrent.futures import ThreadPoolExecutor

from cities import assert_same, edit_at_random, fresh_build, grid
from citygen import Watch
from citygen.v1.chunk_pb2 import ENCODING_COMPACT, ENCODING_PLAIN
from citygen.v1.watch_pb2 import Presence
from crowd import Follower

EDITORS = 8
EDITS = 2000
HABITS = ["steady"] * 8 + ["stalled"] * 3 + ["halting"] * 3 + ["reconnecting"] * 6


def test_every_watcher_ends_with_a_fresh_build(start):
    server = start("--heartbeat-seconds=0.5", "--threads=4")
    server.client().create_city("city", grid())
    encodings = [ENCODING_PLAIN if i % 4 == 0 else ENCODING_COMPACT for i in range(len(HABITS))]
    followers = [Follower(Watch(server.client(), "city", encoding=encoding), habit, seed)
                 for seed, (habit, encoding) in enumerate(zip(HABITS, encodings))]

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
        assert_same(follower.finish(last), fresh[encoding])

    server.restart()
    assert server.client().get_city("city") == (last, document)
