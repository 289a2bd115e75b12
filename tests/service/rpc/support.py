"""Calls as a client in another language makes them, and a server inside the test's own process."""

import asyncio
import queue
import threading
import time
import urllib.request
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial

import grpc
import pytest
from google.rpc.error_details_pb2 import ErrorInfo
from grpc_status import rpc_status

from dialogue.proto import common_pb2
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub
from dialogue.proto.lexicons_pb2_grpc import LexiconsStub
from dialogue.proto.words_pb2_grpc import WordsStub
from dialogue.service.rpc.transport import start_grpc

TIMEOUT = 180
KEYS = {"acme": "a-made-up-key-for-acme", "globex": "a-made-up-key-for-globex"}
PCM = common_pb2.RawFormat(encoding="LINEAR16", sample_rate_hertz=16000)
SECOND_OF_SILENCE = bytes(32000)


class Stubs:
    """Every RPC of the three services, as an attribute."""

    def __init__(self, channel, key=None):
        metadata = [("authorization", f"Bearer {key}")] if key else []
        for stub in (WordsStub(channel), LexiconsStub(channel), DialoguesStub(channel)):
            for name, method in vars(stub).items():
                setattr(self, name, partial(method, metadata=metadata, timeout=TIMEOUT))
                if hasattr(method, "future"):
                    setattr(self, f"begin_{name}", partial(method.future, metadata=metadata, timeout=TIMEOUT))


class Feed:
    """A request stream that the test writes to as it goes."""

    def __init__(self, *first):
        self._queue = queue.SimpleQueue()
        self.send(*first)

    def send(self, *requests):
        for request in requests:
            self._queue.put(request)

    def close(self):
        self._queue.put(None)

    def __next__(self):
        try:
            request = self._queue.get(timeout=TIMEOUT)
        except queue.Empty:
            request = None
        if request is None:
            raise StopIteration
        return request


def pieces(data, size=3201):
    """An odd size, so that samples are cut in two."""
    return [data[start : start + size] for start in range(0, len(data), size)]


@contextmanager
def refused(code, reason, saying=""):
    with pytest.raises(grpc.RpcError) as caught:
        yield
    assert (caught.value.code().name, saying in caught.value.details()) == (code, True), caught.value.details()
    info = ErrorInfo()
    assert rpc_status.from_call(caught.value).details[0].Unpack(info)
    assert (info.domain, info.reason) == ("spellneme", reason)


def metrics(server, key=""):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    url = f"http://{server.addresses['metrics']}/metrics"
    with opener.open(urllib.request.Request(url, headers={"Authorization": f"Bearer {key}"})) as page:
        return page.read().decode()


def until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)


@contextmanager
def serving(engine, admission, *, idle_seconds=TIMEOUT):
    """Yields the address of a gRPC transport on a thread of this process, so that a test can watch its engine."""
    started, stop = Future(), threading.Event()

    async def run():
        try:
            async with start_grpc(
                engine, admission, "127.0.0.1", 0, idle_seconds=idle_seconds, voice=None
            ) as transport:
                started.set_result(f"127.0.0.1:{transport.port}")
                await asyncio.to_thread(stop.wait)
        except Exception as error:
            started.set_exception(error)

    thread = threading.Thread(target=asyncio.run, args=[run()])
    thread.start()
    try:
        yield started.result(TIMEOUT)
    finally:
        stop.set()
        thread.join()
