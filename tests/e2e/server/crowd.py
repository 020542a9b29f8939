"""Watchers that run by themselves, some of them badly."""
import random
import threading
import time

from cities import around
from processes import PATIENCE


class Follower(threading.Thread):
    """Reads a Watch until told which revision is the last."""

    def __init__(self, watch, habit="steady", seed=0, viewport=None):
        super().__init__(daemon=True)
        self.watch = watch
        self.viewport = viewport
        self.revisions = []
        self._habit = habit
        self._rng = random.Random(seed)
        self._last = None
        self._ending = threading.Event()
        self._error = None
        self.start()

    def run(self):
        try:
            while self._last is None or self.revision() < self._last or not self.watch.complete:
                message = self.watch.read()
                if message is None:
                    return
                if message.HasField("commit"):
                    self.revisions.append(message.commit.revision)
                self._misbehave()
        except Exception as error:
            self._error = error

    def _misbehave(self):
        if self._habit == "stalled":
            self._ending.wait()
        elif self._habit == "halting" and self._rng.random() < 0.05:
            self._ending.wait(self._rng.uniform(0, 4))
        elif self._habit == "roaming" and self._last is None and self._rng.random() < 0.3:
            self.viewport = around(self._rng.uniform(0, 600), 300, 250, 100, 200)
            self.watch.look(self.viewport)
        elif self._habit == "reconnecting" and self._last is None and self._rng.random() < 0.1:
            self.watch.reconnect()  # As often as not, in the middle of an update.
            time.sleep(self._rng.uniform(0, 0.5))

    def revision(self):
        if self._error:
            raise self._error
        return self.watch.mirror.revision

    def finish(self, last):
        self._last = last
        self._ending.set()
        self.join(PATIENCE)
        self.watch.close()
        assert self.revision() == last
        assert self.revisions == sorted(self.revisions)
        return self.watch.mirror
