"""The calls of CityService, with paging, parts and retries taken care of."""
import contextlib
import hashlib
import itertools
import time
import uuid
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, Optional

import grpc

from citygen.v1 import city_service_pb2 as api
from citygen.v1 import city_service_pb2_grpc
from citygen.v1.city_pb2 import City
from citygen.v1.edit_pb2 import Edit
from citygen.v1.error_pb2 import ErrorDetail
from citygen.v1.export_pb2 import ExportOptions
from citygen.v1.params_pb2 import CellParams
from citygen.v1.plan_pb2 import CellPlan
from citygen.v1.recipe_pb2 import CityRecipe
from citygen.v1.status_pb2 import StatusDetails
from citygen.v1.viewport_pb2 import Window
from citygen.v1.watch_pb2 import Presence

PART_BYTES = 900_000


def is_transient(error: grpc.RpcError) -> bool:
    """Whether the server, or the way to it, failed, so that trying again may help."""
    # A proxy reports a server that died mid-call by resetting the stream, or by ending it with no
    # status, which reads as UNKNOWN.
    if error.code() == grpc.StatusCode.INTERNAL:
        return "RST_STREAM" in error.details()
    return error.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.DEADLINE_EXCEEDED,
                            grpc.StatusCode.CANCELLED, grpc.StatusCode.UNKNOWN)


def error_detail(error: grpc.RpcError) -> ErrorDetail:
    """What a refusal is about. It is empty if the error did not come from the server."""
    detail = ErrorDetail()
    trailer = dict(error.trailing_metadata() or ()).get("grpc-status-details-bin", b"")
    for packed in StatusDetails.FromString(trailer).details:
        packed.Unpack(detail)
    return detail


def pauses() -> Iterator[float]:
    """Seconds to wait before each further attempt."""
    return itertools.chain((0.02, 0.05, 0.1, 0.25), itertools.repeat(0.5))


class Client:
    """A connection to a server, safe to share between threads. Calls raise `grpc.RpcError`.

    A call waits up to `timeout` seconds. If the server is away, it is repeated for `retry_seconds`.
    Every edit has a request id, so that it is applied once however often it is sent.
    """

    def __init__(self, address: str = "127.0.0.1:50051", *, token: str = "", author: str = "",
                 tls: bool = False, root_certificates: Optional[bytes] = None,
                 timeout: float = 60, retry_seconds: float = 10) -> None:
        options = [("grpc.initial_reconnect_backoff_ms", 100),
                   ("grpc.max_reconnect_backoff_ms", 1000), ("grpc.use_local_subchannel_pool", 1)]
        if tls or root_certificates:
            credentials = grpc.ssl_channel_credentials(root_certificates)
            self.channel = grpc.secure_channel(address, credentials, options)
        else:
            self.channel = grpc.insecure_channel(address, options)
        self._stub = city_service_pb2_grpc.CityServiceStub(self.channel)  # type: ignore
        self._metadata: list[tuple[str, str | bytes]] = []
        if token:
            self._metadata.append(("authorization", f"Bearer {token}"))
        if not author.isascii():
            self._metadata.append(("citygen-author-bin", author.encode()))
        elif author:
            self._metadata.append(("citygen-author", author))
        self.timeout = timeout
        self.retry_seconds = retry_seconds

    def close(self) -> None:
        self.channel.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self, request: Any, timeout: Optional[float] = None) -> Any:
        """Makes the call that takes this kind of request, once. Streaming calls return a stream."""
        method = getattr(self._stub, request.DESCRIPTOR.name.removesuffix("Request"))
        city_id = getattr(request, "city_id", "")
        usable = city_id and city_id.isascii() and city_id.isprintable() and len(city_id) < 64
        routing = [("citygen-city", city_id)] if usable else []
        return method(request, metadata=self._metadata + routing, timeout=timeout)

    def call(self, request: Any) -> Any:
        """Makes any unary call, with retries."""
        if "request_id" in request.DESCRIPTOR.fields_by_name and not request.request_id:
            original, request = request, type(request)()
            request.CopyFrom(original)
            request.request_id = uuid.uuid4().hex
        give_up = time.monotonic() + self.retry_seconds
        waits = pauses()
        while True:
            try:
                return self.start(request, self.timeout)
            except grpc.RpcError as error:
                if not is_transient(error) or time.monotonic() >= give_up:
                    raise
            self.pause(next(waits))

    def pause(self, seconds: float) -> None:
        """Waits, and lets a broken connection be made anew meanwhile."""
        # Unless a call is waiting for it, gRPC looks at a new connection only every five seconds.
        end = time.monotonic() + seconds
        with contextlib.suppress(grpc.RpcError):
            check = self.channel.unary_unary("/grpc.health.v1.Health/Check")
            check(b"", timeout=seconds, wait_for_ready=True)
        time.sleep(max(0, end - time.monotonic()))

    def _pages(self, request: Any) -> Iterator[Any]:
        while True:
            page = self.call(request)
            yield page
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def create_city(self, city_id: str, source: City | CityRecipe | api.CityRevision,
                    request_id: str = "") -> api.CityInfo:
        """Makes a city from a document, from a recipe, or as a fork of a revision."""
        request = api.CreateCityRequest(city_id=city_id, request_id=request_id)
        if isinstance(source, CityRecipe):
            request.recipe.CopyFrom(source)
        elif isinstance(source, api.CityRevision):
            request.fork.CopyFrom(source)
        elif source.ByteSize() <= PART_BYTES:
            request.city.CopyFrom(source)
        else:
            request.city_sha256 = self.upload(city_id, source.SerializeToString())
        response: api.CreateCityResponse = self.call(request)
        return response.info

    def get_city(self, city_id: str, revision: int = 0,
                 window: Optional[Window] = None) -> tuple[int, City]:
        """A revision's number and document, or its part in a window; by default the newest."""
        city = City()
        request = api.GetCityRequest(city_id=city_id, revision=revision, window=window)
        for page in self._pages(request):
            city.MergeFrom(page.city)
            revision = page.revision
        return revision, city

    def list_cities(self) -> list[api.CityInfo]:
        return [info for page in self._pages(api.ListCitiesRequest()) for info in page.cities]

    def delete_city(self, city_id: str) -> None:
        self.call(api.DeleteCityRequest(city_id=city_id))

    def apply(self, city_id: str, edits: Iterable[Edit], **options: Any) -> api.ApplyEditsResponse:
        """Applies a batch. Here and below, `options` are further fields of the request."""
        response: api.ApplyEditsResponse = self.call(
            api.ApplyEditsRequest(city_id=city_id, edits=edits, **options))
        return response

    def move_node(self, city_id: str, node_id: int, x: float, y: float,
                  **options: Any) -> api.MoveNodeResponse:
        response: api.MoveNodeResponse = self.call(
            api.MoveNodeRequest(city_id=city_id, node_id=node_id, x=x, y=y, **options))
        return response

    def set_cell_params(self, city_id: str, cell_id: int, params: CellParams,
                        **options: Any) -> api.SetCellParamsResponse:
        response: api.SetCellParamsResponse = self.call(
            api.SetCellParamsRequest(city_id=city_id, cell_id=cell_id, params=params, **options))
        return response

    def undo(self, city_id: str, **options: Any) -> api.UndoResponse:
        response: api.UndoResponse = self.call(api.UndoRequest(city_id=city_id, **options))
        return response

    def redo(self, city_id: str, **options: Any) -> api.RedoResponse:
        response: api.RedoResponse = self.call(api.RedoRequest(city_id=city_id, **options))
        return response

    def update_presence(self, city_id: str, presence: Presence, leave: bool = False) -> None:
        self.call(api.UpdatePresenceRequest(city_id=city_id, presence=presence, leave=leave))

    def cell_plan(self, city_id: str, cell_id: int) -> CellPlan:
        plan = CellPlan()
        for page in self._pages(api.GetCellPlanRequest(city_id=city_id, cell_id=cell_id)):
            plan.MergeFrom(page.plan)
        return plan

    def pick(self, city_id: str, x: float, y: float, radius: float = 0) -> api.PickResponse:
        response: api.PickResponse = self.call(
            api.PickRequest(city_id=city_id, x=x, y=y, radius=radius))
        return response

    def upload(self, city_id: str, data: bytes) -> str:
        """Sends a file, unless the server has it, and returns its SHA-256 for an AssetRef."""
        sha256 = hashlib.sha256(data).hexdigest()
        request = api.UploadAssetRequest(city_id=city_id, sha256=sha256, size=len(data))
        # A restart sends an upload back to its start; so would a balancer that scatters the parts.
        for _ in range(3 * (len(data) // PART_BYTES + 3)):
            reply = self.call(request)
            if reply.complete:
                return sha256
            request.offset = reply.received
            request.data = data[reply.received:reply.received + PART_BYTES]
        raise ConnectionError("the upload makes no progress: do its parts all reach one server?")

    def export(self, city_id: str, options: ExportOptions, file: BinaryIO,
               revision: int = 0) -> int:
        """Writes a city to `file`, and returns the revision that it was."""
        request = api.ExportCityRequest(city_id=city_id, revision=revision, options=options)
        for part in self.start(request):
            file.write(part.data)
            revision = part.revision
        return revision
