"""Drains a server again and again, with calls crossing each SIGTERM, and counts those that hang. Needs fork.

Each server is forked from one process that has made the imports, and loads no model: the calls only read the store.
One stream stays open until every crossing call has ended, so a call that is neither served nor refused cannot be
hidden by the server's exit.
"""

import argparse
import asyncio
import multiprocessing
import os
import queue
import random
import signal
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from multiprocessing.connection import Connection
from pathlib import Path

import grpc

from benchmarks.tables import print_header, print_row
from dialogue.acquisition.scope import Scope
from dialogue.conversation import Conversation, Text
from dialogue.engine import Engine
from dialogue.proto import dialogues_pb2, lexicons_pb2
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub
from dialogue.proto.lexicons_pb2_grpc import LexiconsStub
from dialogue.service.admission import AdmissionControl
from dialogue.service.server import ServerSettings, listen
from dialogue.service.telephone import TelephoneSettings

_CROSSING_CALLS = 12
_HUNG_SECONDS = 10
_SETTINGS = ServerSettings(
    host="127.0.0.1",
    port=0,
    metrics_port=None,
    idle_seconds=60,
    drain_seconds=60,
    voice=None,
    telephone=TelephoneSettings(),
)


def fork_servers(pipe: Connection, database: Path) -> None:
    """For each request, sends a new server's process id and port, and then its exit status."""
    with closing(Engine(db=database)) as engine:  # so that no server reads the grammars again
        Conversation(engine, Scope()).handle(Text("cancel"))
    while pipe.recv():
        if not (child := os.fork()):
            ready = lambda ports: pipe.send((os.getpid(), ports["grpc"]))  # noqa: E731
            asyncio.run(listen(Engine(db=database), _SETTINGS, AdmissionControl(), ready))
            os._exit(0)
        pipe.send(os.waitpid(child, 0)[1])


def drain(pipe: Connection, rng: random.Random) -> Counter[str]:
    pipe.send(True)
    server, port = pipe.recv()
    tally: Counter[str] = Counter(drains=1)
    with grpc.insecure_channel(f"127.0.0.1:{port}") as channel:
        requests: queue.SimpleQueue[dialogues_pb2.ConverseRequest | None] = queue.SimpleQueue()
        requests.put(
            dialogues_pb2.ConverseRequest(
                start=dialogues_pb2.ConverseRequest.Start(config=dialogues_pb2.DialogueConfig())
            )
        )
        stream = DialoguesStub(channel).Converse(iter(requests.get, None))
        next(stream)
        calls, signal_at = [], rng.randrange(_CROSSING_CALLS)
        for number in range(_CROSSING_CALLS):
            if number == signal_at:
                os.kill(server, signal.SIGTERM)
            request = lexicons_pb2.ListWordsRequest()
            calls.append(LexiconsStub(channel).ListWords.future(request, timeout=_HUNG_SECONDS))
            time.sleep(rng.uniform(0, 0.001))
        for call in calls:
            tally[_fate(call.code(), call.details())] += 1
        requests.put(dialogues_pb2.ConverseRequest(turn=dialogues_pb2.Turn(text="cancel")))
        tally["dialogues finished"] += next(stream).reply.outcome == dialogues_pb2.Reply.CANCELLED
        requests.put(None)
    tally["clean exits"] += pipe.recv() == 0
    return tally


def _fate(code: grpc.StatusCode, details: str | None) -> str:
    if "shutting down" in (details or ""):
        return "refused"
    return {grpc.StatusCode.OK: "served", grpc.StatusCode.DEADLINE_EXCEEDED: "hung"}.get(code, "broken")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drains", type=int, default=1000)
    parser.add_argument("--at-once", type=int, default=4, help="a drain is mostly waiting")
    parser.add_argument("--seconds", type=float, default=3600, help="begin no drain after this long")
    given = parser.parse_args()
    deadline = time.monotonic() + given.seconds

    def take_share(number: int) -> Counter[str]:
        rng, share = random.Random(number), range(number, given.drains, given.at_once)
        tally = sum((drain(pipes[number][0], rng) for _ in share if time.monotonic() < deadline), Counter[str]())
        pipes[number][0].send(False)
        return tally

    pipes = [multiprocessing.Pipe() for _ in range(given.at_once)]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(given.at_once) as pool:
        # Forked before this process first uses gRPC, whose threads would not survive a fork.
        for number, (_, other_end) in enumerate(pipes):
            arguments = (other_end, Path(folder, f"{number}.db"))
            multiprocessing.get_context("fork").Process(target=fork_servers, args=arguments, daemon=True).start()
        tally = sum(pool.map(take_share, range(given.at_once)), Counter[str]())
    columns = ("served", "refused", "broken", "hung", "dialogues finished", "clean exits")
    print_header("drains", *columns)
    print_row(tally["drains"], *(tally[column] for column in columns))


if __name__ == "__main__":
    main()
