"""The sending side of a client's stream, and the watch that ends one whose server has stopped answering."""

import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Generic, TypeVar

import grpc

Request = TypeVar("Request")

_LOOKS_IN_A_TIMEOUT = 10


class RequestStream(Generic[Request]):
    """gRPC reads a stream's requests on a thread of its own, and would log and hide what they raise.

    The clock runs only while the application waits for a response and the server is to blame: it has not taken the
    last request, or there are no more. A slow microphone, or an application busy with a reply, uses none of the time.
    """

    def __init__(self, requests: Iterable[Request], timeout: float, on_timeout: Exception) -> None:
        self._requests = requests
        self._timeout = timeout
        self._on_timeout = on_timeout
        self._error: Exception | None = None
        self._call: Future[grpc.RpcContext] = Future()
        self._ended = threading.Event()
        self._sending_since: float | None = None
        self._awaiting: tuple[float, bool] | None = None

    def __iter__(self) -> Iterator[Request]:
        try:
            for request in self._requests:
                self._sending_since = time.monotonic()
                yield request
                self._sending_since = None
        except Exception as error:
            self._fail(error)  # rather than end the stream as if it were whole
        self._sending_since = time.monotonic()

    @contextmanager
    def feeding(self, call: grpc.RpcContext) -> Iterator[None]:
        self._call.set_result(call)
        threading.Thread(target=self._watch, name="stream time-out", daemon=True).start()
        try:
            yield
        finally:
            self._ended.set()
            call.cancel()
            if self._error:
                raise self._error from None

    @contextmanager
    def awaiting_response(self, *, owed: bool = False) -> Iterator[None]:
        """One that is `owed` is waited for whatever the requests are doing."""
        self._awaiting = (time.monotonic(), owed)
        try:
            yield
        finally:
            self._awaiting = None

    def _watch(self) -> None:
        while not self._ended.wait(self._timeout / _LOOKS_IN_A_TIMEOUT):
            if awaiting := self._awaiting:
                now, (since, owed) = time.monotonic(), awaiting
                if now - (since if owed else max(since, self._sending_since or now)) > self._timeout:
                    self._fail(self._on_timeout)
                    return

    def _fail(self, error: Exception) -> None:
        self._error = error
        self._call.result().cancel()
