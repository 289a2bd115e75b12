"""A channel to a server, on which every failure is one of the project's errors."""

import json
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import Generic, TypeVar, cast

import grpc
from google.protobuf.message import Message
from grpc_status import rpc_status

from dialogue.errors import InvalidInputError, LimitExceededError, SpellnemeError, UnavailableError
from dialogue.limits import check_at_most
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub
from dialogue.proto.lexicons_pb2_grpc import LexiconsStub
from dialogue.proto.words_pb2_grpc import WordsStub
from dialogue.wire.access import UNAUTHENTICATED, is_loopback
from dialogue.wire.limits import MAX_MESSAGE_BYTES
from dialogue.wire.status import from_status

Request = TypeVar("Request", bound=Message)
Response = TypeVar("Response")

# Every call is safe to repeat, so one that meets a replica as it goes down is sent again.
_RETRIES = {
    "maxAttempts": 3,
    "initialBackoff": "0.1s",
    "maxBackoff": "1s",
    "backoffMultiplier": 3,
    "retryableStatusCodes": ["UNAVAILABLE"],
}
_OPTIONS = (
    ("grpc.service_config", json.dumps({"methodConfig": [{"name": [{}], "retryPolicy": _RETRIES}]})),
    ("grpc.max_receive_message_length", -1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 2000),
    ("grpc.use_local_subchannel_pool", 1),  # a new client must not inherit another's back-off
)


class Connection:
    def __init__(self, server: str, api_key: str | None, tls: bool | str | os.PathLike[str], timeout: float) -> None:
        if api_key and not (api_key.isascii() and api_key.isprintable()):
            raise InvalidInputError("the API key holds a line break or other stray character", reason=UNAUTHENTICATED)
        self._server = server
        self._timeout = timeout
        self._metadata = (("authorization", f"Bearer {api_key}"),) if api_key else ()
        options = (*_OPTIONS, ("grpc.enable_http_proxy", int(not is_loopback(server.rpartition(":")[0]))))
        if tls is False:
            self._channel = grpc.insecure_channel(server, options)
        else:
            roots = None if tls is True else Path(tls).read_bytes()
            self._channel = grpc.secure_channel(server, grpc.ssl_channel_credentials(roots), options)
        self.words = WordsStub(self._channel)
        self.lexicons = LexiconsStub(self._channel)
        self.dialogues = DialoguesStub(self._channel)

    def call(self, method: "grpc.UnaryUnaryMultiCallable[Request, Response]", request: Request) -> Response:
        check_at_most(request.ByteSize(), MAX_MESSAGE_BYTES, "bytes in a message")
        with self._errors():
            return method(request, timeout=self._timeout, metadata=self._metadata)

    def upload(
        self, method: "grpc.StreamUnaryMultiCallable[Request, Response]", requests: Iterable[Request]
    ) -> Response:
        """A stream has no time-out of ours: it lasts as long as its source, within the server's limits."""
        source = _Source(requests)
        call = method.future(iter(source), metadata=self._metadata)
        with self._errors(), source.feeding(call):
            return call.result()

    def exchange(
        self, method: "grpc.StreamStreamMultiCallable[Request, Response]", requests: Iterable[Request]
    ) -> Iterator[Response]:
        source = _Source(requests)
        call = method(iter(source), metadata=self._metadata)
        with self._errors(), source.feeding(call):
            yield from call

    def close(self) -> None:
        self._channel.close()

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            raise self._translate(error) from None

    def _translate(self, error: grpc.RpcError) -> SpellnemeError:
        status = rpc_status.from_call(cast(grpc.Call, error))
        if status and (ours := from_status(status)):
            return ours
        match error.code():
            case grpc.StatusCode.DEADLINE_EXCEEDED:
                return UnavailableError(f"{self._server} gave no answer in {self._timeout:g} seconds", reason="TIMEOUT")
            case grpc.StatusCode.RESOURCE_EXHAUSTED:
                return LimitExceededError(f"{self._server} refused the message: {error.details()}")
            case grpc.StatusCode.UNIMPLEMENTED:
                return SpellnemeError(f"{self._server} is not a Spellneme server, or is older than this client")
        return UnavailableError(f"cannot reach a server at {self._server}: {error.details()}")


class _Source(Generic[Request]):
    """gRPC reads a stream's requests on a thread of its own, and would log and hide what they raise."""

    def __init__(self, requests: Iterable[Request]) -> None:
        self._requests = requests
        self._error: Exception | None = None
        self._call: Future[grpc.RpcContext] = Future()

    def __iter__(self) -> Iterator[Request]:
        try:
            yield from self._requests
        except Exception as error:
            self._error = error
            self._call.result().cancel()  # rather than end the stream as if it were whole

    @contextmanager
    def feeding(self, call: grpc.RpcContext) -> Iterator[None]:
        self._call.set_result(call)
        try:
            yield
        finally:
            call.cancel()
            if self._error:
                raise self._error from None
