"""The server's memory over many dialogues. Each hears a real word; every fifth is cancelled in mid-speech."""

import argparse
import random
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

import grpc
import numpy as np

from benchmarks.serving import Server
from benchmarks.simulated_caller import Recordings, Word
from benchmarks.tables import print_header, print_row
from dialogue.audio.io import RATE, read_audio, to_pcm16
from dialogue.proto import dialogues_pb2 as api
from dialogue.proto.common_pb2 import RawFormat, Scope
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub

_AT_ONCE = 4
_USERS = 100
_ROWS = 10
_TIMEOUT_SECONDS = 120
_FORMAT = RawFormat(encoding=RawFormat.LINEAR16, sample_rate_hertz=RATE)


def hold(stub: DialoguesStub, number: int, word: Word) -> str:
    """Say the word, then type the other answers, as fast as the server goes. Returns the outcome."""
    requests: SimpleQueue[api.ConverseRequest | None] = SimpleQueue()
    config = api.DialogueConfig(scope=Scope(lexicon=f"user {number % _USERS}"))
    requests.put(api.ConverseRequest(start=api.ConverseRequest.Start(config=config, raw_format=_FORMAT)))
    speech = np.concatenate([np.zeros(RATE // 4, np.float32), read_audio(word.clip)])
    requests.put(api.ConverseRequest(audio=to_pcm16(speech)))
    is_cancelled = number % 5 == 4
    responses = stub.Converse(iter(requests.get, None), timeout=_TIMEOUT_SECONDS)
    try:
        next(responses)
        if is_cancelled:
            next(responses)
            return "cancelled in mid-speech"
        requests.put(api.ConverseRequest(audio=bytes(2 * RATE)))
        for reply in (response.reply for response in responses if response.HasField("reply")):
            if reply.outcome:
                next(responses, None)  # the server ends the stream
                return api.Reply.Outcome.Name(reply.outcome).lower()
            is_right = reply.question == api.Reply.CONFIRM and reply.candidates[0].spelling.lower() == word.text
            requests.put(api.ConverseRequest(turn=api.Turn(text="yes" if is_right else word.text)))
    except grpc.RpcError as error:
        return error.code().name
    finally:
        responses.cancel()
        requests.put(None)
    return "no outcome"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--dialogues", type=int, default=2000)
    given = parser.parse_args()
    words = random.Random(0).choices(Recordings(given.data).words, k=given.dialogues)
    outcomes: Counter[str] = Counter()

    with (
        tempfile.TemporaryDirectory() as folder,
        Server("--idle-seconds", 5, database=Path(folder, "learned.db"), log=Path(folder, "log")) as server,
        grpc.insecure_channel(server.address) as channel,
        ThreadPoolExecutor(_AT_ONCE) as callers,
    ):
        stub = DialoguesStub(channel)
        print_header("dialogues", "memory", "threads", "CPU seconds")
        print_row(0, f"{server.megabytes:.0f} MB", server.threads, f"{server.cpu_seconds:.0f}")
        for done, outcome in enumerate(callers.map(lambda n: hold(stub, n, words[n]), range(len(words))), 1):
            outcomes[outcome] += 1
            if done % max(len(words) // _ROWS, 1) == 0:
                print_row(done, f"{server.megabytes:.0f} MB", server.threads, f"{server.cpu_seconds:.0f}")
    print(dict(outcomes))


if __name__ == "__main__":
    main()
