"""The units of one n-gram, numbered, as a table that a person can read."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from dialogue.phonology.syllables import SyllableParser
from dialogue.spellnemes.graphones import Graphone, Segmentation

Inventory = dict[Graphone, int]
"""Each unit with its count in training, most frequent first. A unit's position is its token in the n-gram."""

_HEADER = "token\tletters\tphones\tkind\tcount"


def group_into_spellnemes(by_phone: Sequence[Segmentation], parser: SyllableParser | None) -> list[Segmentation]:
    """Joins each word's phones, with their letters, into the units of its syllable parse.

    A word with no parse, and a spellneme met only once, stay in back-off units. That teaches the trigram how
    to back off to them when a new word needs a spellneme that training never saw.
    """
    words = [_groups(segmentation, parser) for segmentation in by_phone]
    counts = Counter(spellneme for word in words for spellneme, _ in word)
    return [
        tuple(unit for spellneme, parts in word for unit in ((spellneme,) if counts[spellneme] > 1 else parts))
        for word in words
    ]


def _groups(segmentation: Segmentation, parser: SyllableParser | None) -> list[tuple[Graphone, Segmentation]]:
    parse = parser and parser.parse(tuple(unit.phones[0] for unit in segmentation))
    if not parse:
        return [(unit, (unit,)) for unit in segmentation]
    groups, start = [], 0
    for kind, phones in parse:
        parts = segmentation[start : start + len(phones)]
        groups.append((Graphone("".join([part.letters for part in parts]), phones, kind), parts))
        start += len(phones)
    return groups


def take_inventory(segmentations: Iterable[Segmentation], backoff: Iterable[Graphone]) -> Inventory:
    """The `backoff` units are listed even where no word has them, with a count of 0."""
    counts = Counter(dict.fromkeys(backoff, 0))
    counts.update(unit for segmentation in segmentations for unit in segmentation)
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))


def write_inventory(inventory: Inventory, path: Path) -> None:
    rows = (
        f"{token}\t{unit.letters}\t{' '.join(unit.phones)}\t{unit.kind}\t{count}\n"
        for token, (unit, count) in enumerate(inventory.items())
    )
    path.write_text(f"{_HEADER}\n{''.join(rows)}", encoding="utf-8", newline="\n")


def read_inventory(path: Path) -> Inventory:
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").split("\n")[1:] if line)
    return {Graphone(letters, tuple(phones.split()), kind): int(count) for _, letters, phones, kind, count in rows}
