"""What the hearing benchmarks share: the dev words, and the figures of a run."""

import random
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from dialogue.engine import Engine
from dialogue.evaluation.estimates import proportion
from dialogue.results import Result
from recipes.data import read_records

UNSEEN_VOICE_SETS = ("words-au", "words-asterisk", "words-art4apps", "places-gcompris")


class Clip(NamedTuple):
    path: Path
    text: str
    speaker: str


class Answer(NamedTuple):
    depth: int
    """Of the right spelling, from 1; 0 if it is not among the candidates."""
    probability: float
    """Given to the first candidate."""


@contextmanager
def fresh_engine() -> Iterator[Engine]:
    """With no learned words."""
    with tempfile.TemporaryDirectory() as folder, closing(Engine(db=Path(folder) / "learned.db")) as engine:
        yield engine


def dev_clips(data: Path, sets: Sequence[str] = UNSEEN_VOICE_SETS) -> list[Clip]:
    """In an order that is random but always the same, so that the first n are a fair sample."""
    clips = [
        Clip(data / "speech" / name / row["path"], row["text"], row["speaker"])
        for name in sets
        for row in read_records(data / "speech" / name / "dev.tsv")
    ]
    random.Random(0).shuffle(clips)
    return clips


def judge(result: Result, truth: str) -> Answer:
    spellings = [candidate.spelling.lower() for candidate in result.candidates]
    depth = spellings.index(truth) + 1 if truth in spellings else 0
    return Answer(depth, result.candidates[0].probability if spellings else 0)


def percentage(hits: int, trials: int) -> str:
    share = proportion(hits, trials)
    return f"{100 * share.value:.1f} ({100 * share.low:.0f}-{100 * share.high:.0f})"


def within(answers: Sequence[Answer], depth: int) -> str:
    return percentage(sum(0 < answer.depth <= depth for answer in answers), len(answers))
