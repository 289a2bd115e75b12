"""The server's peak memory under the largest legal requests, with every place taken. Needs Linux."""

import argparse
import io
import random
import re
import string
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import grpc
import numpy as np
import soundfile

from benchmarks.serving import ROOT, Server
from benchmarks.tables import print_header, print_row
from dialogue.audio.io import RATE, read_audio, resample, to_pcm16
from dialogue.limits import MAX_CANDIDATES, MAX_CLIP_SECONDS, MAX_DIRECTORY_NAMES
from dialogue.proto import common_pb2, dialogues_pb2, lexicons_pb2, words_pb2
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub
from dialogue.proto.lexicons_pb2_grpc import LexiconsStub
from dialogue.proto.words_pb2_grpc import WordsStub
from dialogue.service.admission import DEFAULT_MAX_CALLS, MAX_REQUESTS

Call = Any  # gRPC gives no name to its type that is both a Call and a Future
Start = Callable[[], Call]

_PHONES = "K AE1 T AH0 " * 25
_WORD = ("katamorewish" * 9)[:100]
_PIECE_BYTES = 3200
_SETTLING_SECONDS = 3


class Largest:
    """Each method begins one call."""

    def __init__(self, channel: grpc.Channel) -> None:
        self._words, self._dialogues, self._lexicons = WordsStub(channel), DialoguesStub(channel), LexiconsStub(channel)
        letters = read_audio(ROOT / "examples" / "audio" / "camille-spelled.wav")
        speech = np.resize(letters, MAX_CLIP_SECONDS * RATE - RATE // 10)
        self._pcm = to_pcm16(speech)
        file = io.BytesIO()  # 24-bit stereo comes just under the limit on a message
        soundfile.write(file, np.tile(resample(speech, RATE, 44100)[:, None], 2), 44100, "PCM_24", format="WAV")
        self._wav = file.getvalue()
        self._config = words_pb2.RecognitionConfig(mode=words_pb2.RecognitionConfig.BOTH, max_candidates=MAX_CANDIDATES)

    def spell(self) -> Call:
        return self._words.Spell.future(words_pb2.SpellRequest(phones=_PHONES, max_candidates=MAX_CANDIDATES))

    def pronounce(self) -> Call:
        also = {"ru": "катамори" * 12}
        request = words_pb2.PronounceRequest(word=_WORD, max_candidates=MAX_CANDIDATES, transliterations=also)
        return self._words.Pronounce.future(request)

    def correct(self) -> Call:
        return self._words.Correct.future(words_pb2.CorrectRequest(word=_WORD, max_candidates=MAX_CANDIDATES))

    def recognize(self) -> Call:
        audio = common_pb2.Audio(content=self._wav)
        return self._words.Recognize.future(words_pb2.RecognizeRequest(config=self._config, audio=audio))

    def take_turn(self) -> Call:
        turn = dialogues_pb2.Turn(audio=common_pb2.Audio(content=self._wav))
        config = dialogues_pb2.DialogueConfig(strategy=dialogues_pb2.DialogueConfig.WITH_WORD)
        return self._dialogues.TakeTurn.future(dialogues_pb2.TakeTurnRequest(config=config, turn=turn))

    def stream_samples(self) -> Call:
        raw = common_pb2.RawFormat(encoding=common_pb2.RawFormat.LINEAR16, sample_rate_hertz=RATE)
        return self._stream(raw, self._pcm, _PIECE_BYTES)

    def stream_file(self) -> Call:
        return self._stream(None, self._wav, 1 << 16)

    def register_directory(self) -> Call:
        rng, message = random.Random(0), lexicons_pb2.RegisterDirectoryRequest
        parts = ["".join(rng.choices(string.ascii_lowercase, k=7)) for _ in range(round(MAX_DIRECTORY_NAMES**0.5))]

        def pieces() -> Iterator[lexicons_pb2.RegisterDirectoryRequest]:
            yield message(header=message.Header(directory_id="largest", name_count=len(parts) ** 2))
            for given in parts:
                yield message(names=common_pb2.Names(names=[f"{given} {family}" for family in parts]))

        return self._lexicons.RegisterDirectory.future(pieces())

    def _stream(self, raw: common_pb2.RawFormat | None, data: bytes, size: int) -> Call:
        def pieces() -> Iterator[words_pb2.StreamingRecognizeRequest]:
            config = words_pb2.StreamingRecognitionConfig(config=self._config, raw_format=raw)
            yield words_pb2.StreamingRecognizeRequest(config=config)
            for start in range(0, len(data), size):
                yield words_pb2.StreamingRecognizeRequest(audio=data[start : start + size])

        return self._words.StreamingRecognize.future(pieces())


def mixes(largest: Largest) -> dict[str, Sequence[Start]]:
    kinds = [largest.spell, largest.pronounce, largest.correct, largest.recognize, largest.take_turn]
    requests = list(islice(cycle(kinds), MAX_REQUESTS))
    streams = list(islice(cycle([largest.stream_samples, largest.stream_file]), DEFAULT_MAX_CALLS))
    return {
        "spell": [largest.spell] * 8,
        "requests": requests,
        "streams": [largest.stream_samples] * DEFAULT_MAX_CALLS,
        "everything": [*requests, *streams],
        "directory": [largest.register_directory],
    }


def peak_megabytes(server: Server) -> float:
    status = Path(f"/proc/{server.process.pid}/status").read_text(encoding="utf-8")
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def measure(name: str, cpu_seconds: float, folder: Path) -> None:
    with (
        Server(
            "--rescorer", "none", "--idle-seconds", 600, database=folder / f"{name}.db", log=folder / "log"
        ) as server,
        grpc.insecure_channel(server.address) as channel,
    ):
        at_start, enough = server.megabytes, server.cpu_seconds + cpu_seconds
        calls = [start() for start in mixes(Largest(channel))[name]]
        while not all(call.done() for call in calls) and server.cpu_seconds < enough:
            time.sleep(0.5)
        ended = [call for call in calls if call.done()]
        after = "-"
        if len(ended) == len(calls):
            time.sleep(_SETTLING_SECONDS)
            after = f"{server.megabytes:.0f} MB"
        failed = Counter(str(call.details()) for call in ended if call.exception())
        print_row(
            name,
            len(calls),
            len(ended),
            failed.total(),
            f"{at_start:.0f} MB",
            f"{peak_megabytes(server):.0f} MB",
            after,
        )
        for message, count in failed.items():
            print(f"{count} failed: {message}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mixes", nargs="*", default=["spell", "requests", "streams", "everything", "directory"])
    parser.add_argument("--cpu-seconds", type=float, default=600, help="stop a mix once the server has used this much")
    given = parser.parse_args()
    print_header("mix", "calls", "ended", "failed", "at the start", "peak", "afterwards")
    with tempfile.TemporaryDirectory() as folder:
        for name in given.mixes:
            measure(name, given.cpu_seconds, Path(folder))


if __name__ == "__main__":
    main()
