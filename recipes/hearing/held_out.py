"""Speech to tune on: speakers whom the acoustic model never heard and who are not dev speakers, in every condition.

No word of the CMUdict test split is among it.
"""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from recipes.acoustic.corpus import is_kept_for_tuning
from recipes.conditions import Conditions
from recipes.data import read_records, test_words

WORD_SETS = ("words-robotutor", "words-eccc", "speech-commands", "words-small")


class Utterance(NamedTuple):
    paths: tuple[Path, ...]
    """Several, when letters that were recorded one by one are spliced."""
    text: str
    speaker: str


def _rows(data: Path, name: str) -> Iterator[tuple[Path, dict[str, str]]]:
    manifest = data / "speech" / name / "train.tsv"
    return ((manifest.parent / row["path"], row) for row in read_records(manifest) if is_kept_for_tuning(row))


def tuning_conditions(data: Path) -> Conditions:
    return Conditions([path for path, row in _rows(data, "librispeech") if float(row["seconds"]) > 2])


def said_words(data: Path) -> list[Utterance]:
    words = [
        Utterance((path,), row["text"], row["speaker"])
        for name in WORD_SETS
        for path, row in _rows(data, name)
        if row["kind"] != "letter" and row["text"] not in test_words(data)
    ]
    random.Random(0).shuffle(words)
    return words


def spelled_words(data: Path) -> list[Utterance]:
    """AN4's real spellings."""
    return [
        Utterance((path,), text, row["speaker"])
        for path, row in _rows(data, "an4")
        if row["letters_only"] == "1" and (text := row["text"].replace(" ", "")) not in test_words(data)
    ]
