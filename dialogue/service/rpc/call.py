"""One gRPC call as a service's method sees it: its tenant, its messages, and threads for its slow work."""

import asyncio
import contextvars
import sys
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Generic, ParamSpec, Protocol, TypeVar

import grpc
from google.protobuf.message import DecodeError, Message

from dialogue.errors import InvalidInputError, LimitExceededError
from dialogue.lexicon.store.database import before_writing
from dialogue.limits import usable_cores
from dialogue.proto import common_pb2
from dialogue.service.admission import MAX_REQUESTS
from dialogue.service.rpc.fair_queue import FairQueue, Share

if sys.version_info >= (3, 11):
    from asyncio import timeout
else:
    from async_timeout import timeout

Request = TypeVar("Request", bound=Message)
T = TypeVar("T")
P = ParamSpec("P")

BAD_MESSAGE = "BAD_MESSAGE"
_TEXTS_AT_ONCE = 8
_RECORDINGS_AT_ONCE = max(4, usable_cores())
_ARRIVAL_SECONDS = 1


class Workers:
    """Recordings and text wait in separate queues, so that decoding holds up no other call.

    A request that turns to writing leaves its queue, so that a locked store holds up only those who write.
    """

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(MAX_REQUESTS, "request")
        self._audio = FairQueue(_RECORDINGS_AT_ONCE)
        self._text = FairQueue(_TEXTS_AT_ONCE)

    async def answer(self, method: Callable[[Request, str], T], request: Request, tenant: str) -> T:
        """A cancelled request keeps its place until its work has stopped."""
        share = await (self._audio if _holds_audio(request) else self._text).take(tenant)
        loop, context = asyncio.get_running_loop(), contextvars.copy_context()

        def step_aside() -> None:
            loop.call_soon_threadsafe(share.release)

        context.run(before_writing.set, step_aside)
        try:
            work = loop.run_in_executor(self._threads, context.run, method, request, tenant)
            try:
                return await asyncio.shield(work)
            except asyncio.CancelledError:
                await asyncio.gather(work, return_exceptions=True)
                raise
        finally:
            share.release()

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)


def _holds_audio(message: Message) -> bool:
    parts = (value for _, value in message.ListFields() if isinstance(value, Message))
    return isinstance(message, common_pb2.Audio) or any(map(_holds_audio, parts))


class Closeable(Protocol):
    def close(self) -> None: ...


Held = TypeVar("Held", bound=Closeable)


class StreamThread:
    """A stream's own thread: its steps run in order, and never queue behind another call's."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "stream")
        self._held: list[Closeable] = []

    async def run(self, step: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        return await asyncio.wrap_future(self._thread.submit(step, *args, **kwargs))

    async def hold(self, build: Callable[[], Held]) -> Held:
        """Build something that is closed when the stream ends, even if that is while it is being built."""

        def build_and_hold() -> Held:
            self._held.append(held := build())
            return held

        return await self.run(build_and_hold)

    async def close(self) -> None:
        def close_held() -> None:
            while self._held:
                self._held.pop().close()

        closed = self._thread.submit(close_held)
        self._thread.shutdown(wait=False)
        await asyncio.shield(asyncio.wrap_future(closed))


@asynccontextmanager
async def stream_thread() -> AsyncIterator[StreamThread]:
    """Leaving waits for the step under way, so that a cancelled call keeps its place until its work has stopped."""
    thread = StreamThread()
    try:
        yield thread
    finally:
        await thread.close()


@dataclass(frozen=True)
class RpcCall(Generic[Request]):
    tenant: str
    workers: Workers
    _context: "grpc.aio.ServicerContext[bytes, bytes]"
    _request_type: type[Request]
    _idle_seconds: float
    _memory: Share | None = None
    """Set aside for the largest message that may come, until the real one has."""

    async def read(self) -> Request | None:
        """None once the client has closed its side. A cancelled call can look the same for a moment."""
        try:
            async with timeout(self._idle_seconds):  # unlike wait_for, it makes no task for each message
                data = await (self._read_into(self._memory) if self._memory else self._context.read())
        except asyncio.TimeoutError:
            raise LimitExceededError(
                f"no message came for {self._idle_seconds:g} seconds", reason="STREAM_IDLE"
            ) from None
        try:
            return self._request_type.FromString(data) if isinstance(data, bytes) else None
        except DecodeError:
            raise InvalidInputError(f"the message is not a {self._request_type.__name__}", reason=BAD_MESSAGE) from None

    async def first(self, field: str | None = None) -> Request:
        """The opening message, which must have `field` set."""
        request = await self.read()
        if request is None:
            raise InvalidInputError("the call ended before its first message", reason=BAD_MESSAGE)
        if field and not request.HasField(field):
            raise InvalidInputError(f"the first message must be the {field}", reason=BAD_MESSAGE)
        return request

    async def rest(self, *fields: str) -> AsyncIterator[Request]:
        """The messages after the first, each of which must have one of `fields` set."""
        while (request := await self.read()) is not None:
            if not any(map(request.HasField, fields)):
                raise InvalidInputError(
                    f"each message after the first must hold {' or '.join(fields)}", reason=BAD_MESSAGE
                )
            yield request

    async def write(self, response: Message) -> None:
        try:
            async with timeout(self._idle_seconds):
                await self._context.write(response.SerializeToString())
        except asyncio.TimeoutError:
            raise LimitExceededError(
                f"the client read nothing for {self._idle_seconds:g} seconds", reason="CLIENT_NOT_READING"
            ) from None

    async def _read_into(self, memory: Share) -> object:
        slow = asyncio.get_running_loop().call_later(_ARRIVAL_SECONDS, memory.release)  # it must hold up no others
        try:
            data = await self._context.read()
        finally:
            slow.cancel()
        memory.resize(len(data) if isinstance(data, bytes) else 0)
        return data
