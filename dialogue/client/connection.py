"""A channel to a server, on which every failure is one of the project's errors."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar, cast

import grpc
from google.protobuf.message import Message
from grpc_status import rpc_status

from dialogue.client.streams import RequestStream
from dialogue.client.tls import TLS_FAILED, Trust, read_certificates, tls_mistake
from dialogue.errors import InvalidInputError, LimitExceededError, SpellnemeError, UnavailableError
from dialogue.limits import check_at_most
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub
from dialogue.proto.lexicons_pb2_grpc import LexiconsStub
from dialogue.proto.words_pb2_grpc import WordsStub
from dialogue.wire.access import UNAUTHENTICATED, is_loopback
from dialogue.wire.limits import LEAST_PING_SECONDS, MAX_CALL_SECONDS, MAX_MESSAGE_BYTES, keepalive_options
from dialogue.wire.status import from_status

Request = TypeVar("Request", bound=Message)
Response = TypeVar("Response")

# Every call is safe to repeat, so one that meets a replica as it goes down is sent again.
_RETRIES = {
    "maxAttempts": 5,
    "initialBackoff": "0.1s",
    "maxBackoff": "1s",
    "backoffMultiplier": 1.5,
    "retryableStatusCodes": ["UNAVAILABLE"],
}
_OPTIONS = (
    ("grpc.service_config", json.dumps({"methodConfig": [{"name": [{}], "retryPolicy": _RETRIES}]})),
    ("grpc.per_rpc_retry_buffer_size", MAX_MESSAGE_BYTES + (1 << 16)),  # a larger call is not sent again
    ("grpc.max_receive_message_length", -1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 2000),
    ("grpc.use_local_subchannel_pool", 1),  # a new client must not inherit another's back-off
)
_MOST_PING_SECONDS = 20


class Connection:
    def __init__(self, server: str, api_key: str | None, tls: Trust, timeout: float) -> None:
        if api_key and not (api_key.isascii() and api_key.isprintable()):
            raise InvalidInputError("the API key holds a line break or other stray character", reason=UNAUTHENTICATED)
        self._server = server
        self._tls = tls
        self._timeout = timeout
        self._metadata = (("authorization", f"Bearer {api_key}"),) if api_key else ()
        ping_seconds = min(max(timeout or _MOST_PING_SECONDS, LEAST_PING_SECONDS), _MOST_PING_SECONDS)
        options = (
            *_OPTIONS,
            *keepalive_options(every=ping_seconds, timeout=ping_seconds),
            ("grpc.enable_http_proxy", int(not is_loopback(server.rpartition(":")[0]))),
        )
        if tls is False:
            self._channel = grpc.insecure_channel(server, options)
        else:
            roots = None if tls is True else read_certificates(tls)
            self._channel = grpc.secure_channel(server, grpc.ssl_channel_credentials(roots), options)
        self.words = WordsStub(self._channel)
        self.lexicons = LexiconsStub(self._channel)
        self.dialogues = DialoguesStub(self._channel)

    def call(self, method: "grpc.UnaryUnaryMultiCallable[Request, Response]", request: Request) -> Response:
        check_at_most(request.ByteSize(), MAX_MESSAGE_BYTES, "bytes in a message")
        with self._errors():
            return method(request, timeout=self._timeout, metadata=self._metadata)

    def upload(
        self,
        method: "grpc.StreamUnaryMultiCallable[Request, Response]",
        requests: Iterable[Request],
        *,
        working_seconds: float = 0,
    ) -> Response:
        """It lasts as long as its source. The time-out, plus `working_seconds`, holds for each wait on the server."""
        stream = self._stream(requests, working_seconds)
        call = method.future(iter(stream), metadata=self._metadata)
        with self._errors(), stream.feeding(call), stream.awaiting_response():
            return call.result()

    def exchange(
        self, method: "grpc.StreamStreamMultiCallable[Request, Response]", requests: Iterable[Request]
    ) -> Iterator[Response]:
        """The server owes a response at the start; after that, only once the requests have ended."""
        stream = self._stream(requests)
        call = method(iter(stream), metadata=self._metadata)
        with self._errors(), stream.feeding(call):
            is_first = True
            while True:
                with stream.awaiting_response(owed=is_first):
                    response = next(call, None)
                if response is None:
                    return
                is_first = False
                yield response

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
                return self._no_answer(self._timeout)
            case grpc.StatusCode.RESOURCE_EXHAUSTED:
                return LimitExceededError(f"{self._server} refused the message: {error.details()}")
            case grpc.StatusCode.UNIMPLEMENTED:
                return SpellnemeError(f"{self._server} is not a Spellneme server, or is older than this client")
        if "failed to connect" in (error.details() or "") and (mistake := tls_mistake(self._server, self._tls)):
            return UnavailableError(f"cannot connect to {self._server}: {mistake}", reason=TLS_FAILED)
        return UnavailableError(f"cannot reach a server at {self._server}: {error.details()}")

    def _no_answer(self, seconds: float) -> UnavailableError:
        return UnavailableError(f"{self._server} gave no answer in {seconds:g} seconds", reason="TIMEOUT")

    def _stream(self, requests: Iterable[Request], working_seconds: float = 0) -> RequestStream[Request]:
        seconds = (self._timeout or MAX_CALL_SECONDS) + working_seconds
        return RequestStream(requests, seconds, self._no_answer(seconds))
