"""Follows a city through broken connections and restarts."""
import threading
import time
from collections.abc import Iterator
from typing import Any, Optional

import grpc

from citygen.client import PART_BYTES, Client, is_transient, pauses
from citygen.mirror import Mirror
from citygen.v1.city_service_pb2 import UpdateViewportRequest
from citygen.v1.viewport_pb2 import Viewport
from citygen.v1.watch_pb2 import Commit, WatchCityRequest, WatchCityResponse

MISSED_HEARTBEATS = 3


class Watch:
    """An iterator of commits; after each, `mirror` holds that revision.

    `options` are further fields of WatchCityRequest, such as `viewport` and `encoding`. A stream
    that breaks, or is silent for `patience` seconds, is resumed; it raises `grpc.RpcError` once
    that has failed for the client's `retry_seconds`. Nothing is read between calls, and a reader
    that falls behind is sent the newest revision next. Only `close` and `reconnect` suit other
    threads.
    """

    def __init__(self, client: Client, city_id: str, *, mirror: Optional[Mirror] = None,
                 patience: float = 30, **options: Any) -> None:
        self.mirror = mirror or Mirror()
        self.complete = False  # Whether the mirror holds all that is in view.
        self._client = client
        self._request = WatchCityRequest(city_id=city_id, **options)
        self._patience = patience
        self._lock = threading.Lock()
        self._stream: Any = None
        self._watch_id = ""
        self._viewport_number = 0  # The last that this stream was given.
        self._waiting_since: Optional[float] = None
        self._closed = threading.Event()
        threading.Thread(target=self._guard, daemon=True).start()

    def __enter__(self) -> "Watch":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[Commit]:
        return self

    def __next__(self) -> Commit:
        while True:
            message = self.read()
            if message is None:
                raise StopIteration
            if message.HasField("commit"):
                return message.commit

    def reach(self, revision: int = 1) -> Mirror:
        """Reads until the mirror holds all that is in view, of `revision` or a later one."""
        while self.mirror.revision < revision or not self.complete:
            if self.read() is None:
                raise ValueError("the watch was closed")
        return self.mirror

    def look(self, viewport: Viewport) -> None:
        """Changes the viewport of a watch that began with one. If it raises, the last one stays."""
        if not self._request.HasField("viewport"):
            raise ValueError("the watch began without a viewport")
        while self._stream is not None and not self._watch_id:
            self.read()
        if self._stream is not None:
            try:
                self._client.call(UpdateViewportRequest(
                    city_id=self._request.city_id, watch_id=self._watch_id, viewport=viewport,
                    viewport_number=self._viewport_number + 1))
                self._viewport_number += 1
            except grpc.RpcError as error:
                if error.code() != grpc.StatusCode.NOT_FOUND and not is_transient(error):
                    raise
                self.reconnect()
        self._request.viewport.CopyFrom(viewport)
        self.complete = False

    def read(self) -> Optional[WatchCityResponse]:
        """Gives the mirror one message of any kind, and returns it; None once closed."""
        give_up: Optional[float] = None
        waits = pauses()
        while stream := self._open():
            self._waiting_since = time.monotonic()
            try:
                message: WatchCityResponse = next(stream)
            except grpc.RpcError as error:
                with self._lock:
                    ours = self._stream is not stream
                    self._stream = None
                give_up = give_up or time.monotonic() + self._client.retry_seconds
                if not ours and (not is_transient(error) or time.monotonic() >= give_up):
                    raise
                if not ours:
                    self._client.pause(next(waits))
                continue
            finally:
                self._waiting_since = None
            if message.HasField("heartbeat"):
                self._patience = max(1, MISSED_HEARTBEATS * message.heartbeat.interval_seconds)
            self._watch_id = message.watch_id or self._watch_id
            if commit := self.mirror.take(message):
                self.complete = commit.complete and commit.viewport_number == self._viewport_number
            return message
        return None

    def reconnect(self) -> None:
        """Drops the stream. The next read resumes from the last commit."""
        with self._lock:
            if self._stream is not None:
                self._stream.cancel()
                self._stream = None

    def close(self) -> None:
        self._closed.set()
        self.reconnect()

    def _open(self) -> Any:
        with self._lock:
            if self._stream is None and not self._closed.is_set():
                self.mirror.interrupt()
                self._watch_id, self._viewport_number, self.complete = "", 0, False
                if self.mirror.resume_token:
                    self._resume()
                self._stream = self._client.start(self._request)
            return self._stream

    def _resume(self) -> None:
        request = self._request
        request.ClearField("held_chunks")
        request.ClearField("resume_revision")
        request.resume_token = self.mirror.resume_token
        if request.HasField("viewport"):
            for chunk_id, value in self.mirror.hashes().items():
                request.held_chunks.add(id=chunk_id, hash=value)
            if request.ByteSize() > PART_BYTES:
                request.ClearField("held_chunks")

    def _guard(self) -> None:
        while not self._closed.wait(0.25):
            since = self._waiting_since
            if since is not None and time.monotonic() - since > self._patience:
                self.reconnect()
