"""How one answer compares with the truth."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

DEPTH = 30
"""Answers asked for, as in Seneff's experiment."""


class Task(str, Enum):
    PRONOUNCE = "letters to sound"
    SPELL = "sound to letters"
    ROUND_TRIP = "round trip"
    HEAR = "hearing"
    HEAR_SYNTHETIC = "hearing a synthetic voice"


class Familiarity(str, Enum):
    """How much there is to go on for a word, in the terms of the glossary in docs/architecture.md."""

    KNOWN = "known"
    FORGOTTEN = "forgotten"
    TRAINED = "trained"
    NEW = "new"

    @property
    def meaning(self) -> str:
        return {
            Familiarity.KNOWN: "a look-up finds it",
            Familiarity.FORGOTTEN: "it is hidden from look-ups in the shipped lexicon, but the model was trained on it",
            Familiarity.TRAINED: "no look-up finds it, but the model was trained on it",
            Familiarity.NEW: "no look-up finds it, and the model was not trained on it",
        }[self]


class Slips(NamedTuple):
    """The fewest edits that turn the right letters, or phones, into those given."""

    length: int
    """Of the right answer."""
    edits: tuple[tuple[str, str], ...]
    """The right symbol and the one given in its place; either may be empty."""


@dataclass(frozen=True, kw_only=True)
class CaseOutcome:
    task: Task
    familiarity: Familiarity = Familiarity.NEW
    given: str
    expected: str
    answer: str = ""
    """The first; empty if there was none."""
    probability: float | None = None
    depth: int | None = None
    """The place of the first right answer, from 1. None if none was right."""
    letters: Slips | None = None
    phones: Slips | None = None
    error: str = ""
    """Why the input was refused. It counts as a miss."""


def find_slips(references: Sequence[Sequence[str]], given: Sequence[str]) -> Slips | None:
    """Against the nearest of the references, if there are any."""
    if not references:
        return None
    right = min(references, key=lambda reference: Levenshtein.distance(reference, given))
    edits = (
        ("" if edit.tag == "insert" else right[edit.src_pos], "" if edit.tag == "delete" else given[edit.dest_pos])
        for edit in Levenshtein.editops(right, given)
    )
    return Slips(len(right), tuple(edits))


def find_depth(answers: Sequence[object], right: Sequence[object]) -> int | None:
    """An answer that is repeated takes only one place."""
    return next((place for place, answer in enumerate(dict.fromkeys(answers), 1) if answer in right), None)
