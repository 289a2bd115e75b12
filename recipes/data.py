"""The one reader of the data folder's tables and of its CMUdict split, which keeps test words out of training."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from dialogue.phonology.phones import Phones


def read_records(path: Path) -> Iterator[dict[str, str]]:
    """The rows of a manifest or other TSV file, by the names in its first line. Quotes are ordinary characters."""
    with path.open(encoding="utf-8", newline="") as file:
        yield from csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)


def read_split(data: Path, part: str) -> dict[str, list[Phones]]:
    """Each lower-case word of train, dev or test with its distinct pronunciations, which carry no stress."""
    words: dict[str, list[Phones]] = defaultdict(list)
    for row in read_records(data / "text" / "cmudict-split" / f"{part}.tsv"):
        word, phones = row["word"].lower(), tuple(row["phones"].split())
        if phones not in words[word]:
            words[word].append(phones)
    return dict(words)


@cache
def test_words(data: Path) -> frozenset[str]:
    """Nothing may be trained or tuned on these."""
    return frozenset(read_split(data, "test"))


def tuning_words(data: Path) -> set[str]:
    """The dev split was cut by row, so some of its words are in train too; these are the others."""
    return set(read_split(data, "dev")) - set(read_split(data, "train"))
