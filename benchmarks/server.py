"""How soon the server is ready and how soon it answers, beside the same work done in this process."""

import argparse
import random
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.serving import Server, milliseconds
from benchmarks.simulated_caller import Recordings
from benchmarks.tables import print_header, print_row
from dialogue import Client, NoSpeechError, Spellneme
from dialogue.audio.io import RATE, Samples, read_audio, to_pcm16, to_wav

_STARTS = 3
_CHUNK = RATE // 50


def one_second_clips(data: Path, count: int) -> list[Samples]:
    """Dev words of 0.7 to 1 second, padded to exactly one."""
    words = Recordings(data).words
    clips = []
    for word in random.Random(0).sample(words, len(words)):
        if 0.7 * RATE <= len(samples := read_audio(word.clip)) <= RATE:
            clips.append(np.pad(samples, (0, RATE - len(samples))))
        if len(clips) == count:
            break
    return clips


def timed(hear: Callable[[bytes], object], clip: Samples) -> float:
    file, started = to_wav(clip), time.perf_counter()
    with suppress(NoSpeechError):
        hear(file)
    return time.perf_counter() - started


def timed_stream(client: Client, clip: Samples) -> float:
    """From the last sample, sent in real time, to the answer."""
    started = time.perf_counter()

    def microphone() -> Iterator[bytes]:
        for start in range(0, len(clip), _CHUNK):
            time.sleep(max(started + (start + _CHUNK) / RATE - time.perf_counter(), 0))
            yield to_pcm16(clip[start : start + _CHUNK])

    with suppress(NoSpeechError):
        client.hear_stream(microphone())
    return time.perf_counter() - started - len(clip) / RATE


def report(what: str, seconds: Sequence[float]) -> None:
    print_row(what, milliseconds(seconds, 50), milliseconds(seconds, 95))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=40, help="a seeded sample of this many clips")
    given = parser.parse_args()
    clips = one_second_clips(given.data, given.limit)

    with tempfile.TemporaryDirectory() as folder:
        database, log = Path(folder, "learned.db"), Path(folder, "log")
        starts = []
        for _ in range(_STARTS):
            with Server(database=database, log=log) as server:
                starts.append((server.seconds_to_start, server.cpu_seconds, server.megabytes))
        seconds, cpu, megabytes = map(median, zip(*starts, strict=True))
        print(
            f"Ready in {seconds:.2f} s ({cpu:.2f} s of CPU) with {megabytes:.0f} MB; the median of {_STARTS} starts.\n"
        )

        with Server(database=database, log=log) as server, Client(server.address) as client:
            print_header(f"{len(clips)} one-second clips", "median", "95%")
            report("the first after the start", [timed(client.hear, clips[0])])
            cpu = server.cpu_seconds
            report("sent whole", [timed(client.hear, clip) for clip in clips])
            cpu = (server.cpu_seconds - cpu) / len(clips)
            report("streamed, from the end of the audio", [timed_stream(client, clip) for clip in clips])
            with Spellneme(db=database) as spellneme:
                timed(spellneme.hear, clips[0])
                report("in this process, with no server", [timed(spellneme.hear, clip) for clip in clips])
            print(
                f"\nA clip costs the server {1000 * cpu:.0f} ms of CPU. It now has {server.megabytes:.0f} MB,", end=" "
            )
            client.correct("nolij")
            client.pronounce("Gershwin", also={"ru": "Гершвин"}, use_lexicon=False)
            print(f"and {server.megabytes:.0f} MB once the corrector and the transliterations are loaded.")


if __name__ == "__main__":
    main()
