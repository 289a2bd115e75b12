"""Spellneme, with and without its second pass, beside faster-whisper on the same dev words.

Each system runs on one thread in a process of its own. Case, spaces and punctuation are not judged, and the peer's
numerals count as the words they stand for. In a directory, the peer answers with the names nearest to its transcript of
the clean clip.
"""

import argparse
import multiprocessing
import re
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple, TypeVar

from rapidfuzz import fuzz, process

from benchmarks.tables import print_header, print_row
from dialogue.audio.io import read_audio, to_wav
from dialogue.second_pass.catalogue import SIZES, choose_rescorer, models_folder
from dialogue.second_pass.written_forms import spellings_of
from recipes.conditions import CONDITIONS, Conditions

T = TypeVar("T")
Hear = Callable[[Path], list[str]]
"""From a clip to its spellings, best first."""

DIRECTORY = "directory"


class System(NamedTuple):
    size: str
    is_peer: bool = False

    def __str__(self) -> str:
        return f"faster-{self.size}, int8" if self.is_peer else f"Spellneme, rescorer {self.size}"


class Run(NamedTuple):
    answers: list[list[str]]
    cpu_seconds: float
    peak_megabytes: int


def plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def peer_folder(size: str) -> Path:
    return models_folder() / f"faster-{size}"


def convert_peer(size: str) -> None:
    """From the same checkpoint as ours. CTranslate2's converter needs transformers and PyTorch."""
    from ctranslate2.converters import TransformersConverter

    with tempfile.TemporaryDirectory(dir=models_folder()) as scratch:
        converter = TransformersConverter(SIZES[size].repository, copy_files=["tokenizer.json"])
        Path(converter.convert(f"{scratch}/model", quantization="int8")).rename(peer_folder(size))


def load_peer(size: str) -> Hear:
    from faster_whisper import WhisperModel

    model = WhisperModel(str(peer_folder(size)), device="cpu", compute_type="int8", cpu_threads=1)

    def hear(path: Path) -> list[str]:
        # Its default beam of five, but no retries at higher temperatures, which would make it look slower.
        segments, _ = model.transcribe(
            read_audio(path), language="en", temperature=0, without_timestamps=True, max_new_tokens=32
        )
        text = "".join(segment.text for segment in segments)
        return [plain(next(iter(spellings_of(text)), text))]

    return hear


def load_spellneme(rescorer: str, names: list[str], scratch: Path) -> Hear:
    from dialogue import NoSpeechError, Spellneme

    spellneme = Spellneme(db=scratch / "learned.db", rescorer=rescorer)
    if names:
        spellneme.register_directory(DIRECTORY, names)

    def hear(path: Path) -> list[str]:
        try:
            result = spellneme.hear(path, n=5, directory=DIRECTORY if names else None)
        except NoSpeechError:
            return []
        return [candidate.spelling for candidate in result.candidates]

    return hear


def measure(system: System, paths: list[Path], names: list[str], scratch: Path) -> Run:
    """`names` is the directory, if there is one. The first clip is heard twice, so that loading is not counted."""
    hear = load_peer(system.size) if system.is_peer else load_spellneme(system.size, names, scratch)
    hear(paths[0])
    start = time.process_time()
    answers = [hear(path) for path in paths]
    return Run(answers, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


def in_own_process(function: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def nearest_names(transcribed: Run, names: list[str]) -> Run:
    nearest = [process.extract(word, names, scorer=fuzz.ratio) for (word,) in transcribed.answers]
    return transcribed._replace(answers=[[name for name, _, _ in found] for found in nearest])


def run(data: Path, limit: int, conditions: list[str], systems: list[System], scratch: Path) -> None:
    # Imported here, so that the peer's process does not hold Spellneme's engine.
    from benchmarks.hearing import directory_names
    from benchmarks.spoken_words import dev_clips, percentage

    everything, channel = dev_clips(data), Conditions.for_measuring(data)
    clips = everything[:limit]

    @cache
    def recordings(condition: str) -> list[Path]:
        paths = [scratch / f"{condition}-{number}.wav" for number in range(len(clips))]
        for clip, path in zip(clips, paths, strict=True):
            path.write_bytes(to_wav(channel.apply(condition, read_audio(clip.path), clip.path.name)))
        return paths

    @cache
    def result(system: System, condition: str) -> Run:
        if condition != DIRECTORY:
            return in_own_process(measure, system, recordings(condition), [], scratch)
        names = directory_names(data, everything)
        if system.is_peer:
            return nearest_names(result(system, "clean"), names)
        return in_own_process(measure, system, recordings("clean"), names, scratch)

    print_header("condition", "system", "clips", "first, %", "among five, %", "CPU s a clip", "peak MB")
    for system, condition in product(systems, conditions):
        answers, seconds, peak = result(system, condition)
        hits = [[plain(a) == plain(clip.text) for a in found] for clip, found in zip(clips, answers, strict=True)]
        first, five = (percentage(sum(any(hit[:depth]) for hit in hits), len(clips)) for depth in (1, 5))
        has_five = condition == DIRECTORY or not system.is_peer
        print_row(condition, system, len(clips), first, five if has_five else "", f"{seconds / len(clips):.2f}", peak)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=int, default=600, help="clips")
    parser.add_argument("--conditions", nargs="+", choices=[*CONDITIONS, DIRECTORY], default=["clean"])
    parser.add_argument("--sizes", nargs="+", choices=list(SIZES), default=["whisper-base", "whisper-small"])
    parser.add_argument("--no-peer", action="store_true", help="leave out faster-whisper, which takes most of the time")
    arguments = parser.parse_args()
    peers = [System(size, is_peer=True) for size in arguments.sizes if not arguments.no_peer]
    systems = [*peers, System("none"), *map(System, arguments.sizes)]
    for size in arguments.sizes:
        choose_rescorer(size)  # says how to fetch a missing one now, not an hour in
        if not arguments.no_peer and not peer_folder(size).is_dir():
            in_own_process(convert_peer, size)
    with tempfile.TemporaryDirectory() as scratch:
        run(arguments.data, arguments.limit, arguments.conditions, systems, Path(scratch))


if __name__ == "__main__":
    main()
