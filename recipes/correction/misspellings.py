"""The lists of misspellings, and their splits."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from dialogue.text.files import read_table

HUMAN_LISTS = ("toefl", "wikipedia", "aspell")
BY_EAR = "by-ear"
"""by_ear.tsv: a language model's imitation of children's spelling. No person made these mistakes."""

_SPLITS = {"train": range(70), "dev": range(70, 100)}


class Misspelling(NamedTuple):
    written: str
    intended: str
    source: str


def bucket(word: str) -> int:
    """0 to 99, by the rule that splits the human lists, so that no intended word is on both sides of a split."""
    return int(hashlib.sha256(word.lower().encode()).hexdigest(), 16) % 100


def read_misspellings(data: Path, source: str, split: str) -> list[Misspelling]:
    if source == BY_EAR:
        rows = [
            row
            for row in read_table(Path(__file__).with_name("by_ear.tsv"))[1:]
            if bucket(row.cell(1)) in _SPLITS[split]
        ]
    else:
        rows = read_table(data / "text/misspellings" / source / f"{split}.tsv")[1:]
    return [Misspelling(row.cell(0), row.cell(1), source) for row in rows]
