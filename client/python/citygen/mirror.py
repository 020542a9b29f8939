"""A copy of a city, kept up to date from the messages of WatchCity."""
from dataclasses import dataclass
from typing import Any, Optional

from citygen.v1.chunk_pb2 import ChunkInfo
from citygen.v1.city_pb2 import Cell, City, Node, Road
from citygen.v1.edit_pb2 import CityChange
from citygen.v1.watch_pb2 import Commit, Presence, Revision, WatchCityResponse

FIRST_GENERATED_ID = 10**14  # In an endless city.


@dataclass(frozen=True)
class Chunk:
    info: ChunkInfo
    data: bytes  # In the encoding that was asked for.


class Mirror:
    """Always holds exactly one revision: what an update carries is swapped in at its commit."""

    def __init__(self) -> None:
        self.revision = 0
        self.resume_token = ""
        self.settings = City()  # The document without its nodes, roads and cells.
        self.nodes: dict[int, Node] = {}
        self.roads: dict[int, Road] = {}
        self.cells: dict[int, Cell] = {}
        self.chunks: dict[str, Chunk] = {}
        self.presence: list[Presence] = []
        # What the last update brought.
        self.changed: set[str] = set()
        self.removed: set[str] = set()
        self.revisions: list[Revision] = []
        self._pending: list[WatchCityResponse] = []

    def document(self) -> City:
        city = City()
        city.CopyFrom(self.settings)
        city.nodes.extend(node for _, node in sorted(self.nodes.items()))
        city.roads.extend(road for _, road in sorted(self.roads.items()))
        city.cells.extend(cell for _, cell in sorted(self.cells.items()))
        return city

    def hashes(self) -> dict[str, int]:
        return {chunk_id: chunk.info.hash for chunk_id, chunk in self.chunks.items()}

    def take(self, message: WatchCityResponse) -> Optional[Commit]:
        """Takes a stream's next message. Returns its commit, if it ends an update."""
        if message.HasField("presence"):
            self.presence = list(message.presence.entries)
        elif not message.HasField("heartbeat"):
            self._pending.append(message)
        if not message.HasField("commit"):
            return None
        update, self._pending = self._pending, []
        self._swap_chunks(update)
        self._swap_document(update)
        self.revision = message.commit.revision
        self.resume_token = message.commit.resume_token
        return message.commit

    def interrupt(self) -> None:
        """Call it when a stream breaks, to discard what was not committed."""
        self._pending = []
        self.presence = []

    def _swap_chunks(self, update: list[WatchCityResponse]) -> None:
        self.changed, self.removed = set(), set()
        pieces: list[bytes] = []
        for message in update:
            gone = list(self.chunks) if message.reset_chunks else list(message.removed_chunk_ids)
            for chunk_id in gone:
                self.chunks.pop(chunk_id, None)
                self.changed.discard(chunk_id)
                self.removed.add(chunk_id)
            for part in message.chunks:
                pieces = pieces + [part.data] if part.offset else [part.data]
                if part.offset + len(pieces[-1]) == part.size:
                    # A copy, because a field keeps its whole message in memory.
                    info = ChunkInfo()
                    info.CopyFrom(part.info)
                    self.chunks[info.id] = Chunk(info, b"".join(pieces))
                    self.changed.add(info.id)
                    self.removed.discard(info.id)

    def _swap_document(self, update: list[WatchCityResponse]) -> None:
        self.revisions = []
        for message in update:
            if message.reset_document:
                self.settings, self.nodes, self.roads, self.cells = City(), {}, {}, {}
            page = City()
            page.CopyFrom(message.document)
            for name, records in self._tables():
                records.update((record.id, record) for record in getattr(page, name))
                page.ClearField(name)
            self.settings.MergeFrom(page)
            for revision in message.revisions:
                self._change(revision.change)
                self.revisions.append(revision)

    def _change(self, change: CityChange) -> None:
        for name, records in self._tables():
            for entry in getattr(change, name):
                if entry.HasField("after"):
                    records[entry.id] = type(entry.after)()
                    records[entry.id].CopyFrom(entry.after)
                else:
                    records.pop(entry.id, None)
                if entry.id >= FIRST_GENERATED_ID and self.settings.HasField("infinite_layout"):
                    self._note_deletion(name, entry.id, not entry.HasField("after"))
        if change.HasField("settings"):
            settings = City()
            settings.CopyFrom(change.settings.after)
            for kept in ("last_ids", "deleted_ids"):
                if self.settings.HasField(kept):
                    getattr(settings, kept).CopyFrom(getattr(self.settings, kept))
            self.settings = settings
        if change.HasField("last_ids"):
            self.settings.last_ids.CopyFrom(change.last_ids)

    def _note_deletion(self, table: str, record_id: int, deleted: bool) -> None:
        ids = getattr(self.settings.deleted_ids, table)
        if deleted != (record_id in ids):
            ids[:] = sorted(set(ids) ^ {record_id})
        if not self.settings.deleted_ids.ByteSize():
            self.settings.ClearField("deleted_ids")

    def _tables(self) -> list[tuple[str, dict[int, Any]]]:
        return [("nodes", self.nodes), ("roads", self.roads), ("cells", self.cells)]
