"""Editors whose every edit leaves a mark, so that one lost or doubled shows."""
import threading
import time

from cities import edit, label, node_of
from processes import PATIENCE


class Scribe(threading.Thread):
    """Makes edits one after another, each sent until it is acknowledged."""

    MOST = 100_000

    def __init__(self, client, city_id, node, pause=0):
        super().__init__(daemon=True)
        self.revisions = []
        self.node = node
        self._client, self._city, self._pause = client, city_id, pause
        self._enough = threading.Event()
        self._error = None
        self._home = node_of(client, city_id, node)
        self.start()

    def run(self):
        try:
            while not self._enough.is_set() and len(self.revisions) < self.MOST:
                count = len(self.revisions)
                move = {"id": self.node, "x": self._home.x + count % 9, "y": self._home.y}
                reply = self._client.apply(self._city,
                                           [label(self.node, str(count)), edit(move_node=move)])
                self.revisions.append(reply.revision)
                time.sleep(self._pause)
        except Exception as error:
            self._error = error

    def progress(self):
        if self._error:
            raise self._error
        return len(self.revisions)

    def finish(self):
        self._enough.set()
        self.join(PATIENCE)
        assert self.progress() > 0 and not self.is_alive()


def audit(client, city_id, scribes):
    """Stops the scribes, checks the city against their acknowledgements, and returns its revision.

    A lost edit's revision would be given out twice, and a doubled edit would make one that nobody
    was told of.
    """
    for scribe in scribes:
        scribe.finish()
    last = client.get_city(city_id)[0]
    assert sorted(r for scribe in scribes for r in scribe.revisions) == list(range(2, last + 1))
    for scribe in scribes:
        count = len(scribe.revisions)
        assert node_of(client, city_id, scribe.node).label == str(count - 1)
        for index in range(0, count, max(1, count // 5)):
            then = node_of(client, city_id, scribe.node, scribe.revisions[index])
            assert then.label == str(index)
    return last
