"""Graphones, the units into which a word is segmented: letters joined to the phones that they spell."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from dialogue.lexicon.entry import Entry
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.spellnemes.alignment import EmAligner, Shape

BACKOFF = "plain"
"""The kind of a unit that stands outside the syllable grammar."""

_COVERED_SHARE = 0.99


class Graphone(NamedTuple):
    letters: str
    phones: Phones
    kind: str = BACKOFF
    """For a spellneme, the part of the syllable that it spells."""


Segmentation = tuple[Graphone, ...]
"""One word as a run of units."""


def segment_by_letter(entries: Sequence[Entry]) -> list[Segmentation | None]:
    """Give each letter its phones: b:B o:AA1 x:K+S. None for an entry with too many phones, such as "www"."""
    most = _longest_run([len(entry.phones) / len(entry.spelling) for entry in entries], at_least=2)
    return _segment(entries, [(1, phones) for phones in range(most + 1)])


def segment_by_phone(entries: Sequence[Entry]) -> list[Segmentation | None]:
    """Give each phone its letters: th:TH ough:AO1 t:T. None for an entry with too many letters."""
    most = _longest_run([len(entry.spelling) / len(entry.phones) for entry in entries], at_least=4)
    return _segment(entries, [(letters, 1) for letters in range(most + 1)])


def _longest_run(ratios: list[float], at_least: int) -> int:
    """A syllabary needs more phones to the letter than an alphabet; a few abbreviations must not decide it."""
    return max(at_least, math.ceil(sorted(ratios)[int(len(ratios) * _COVERED_SHARE)]))


def _segment(entries: Sequence[Entry], shapes: list[Shape]) -> list[Segmentation | None]:
    pairs = [(entry.spelling, strip_stress(entry.phones)) for entry in entries]
    aligner = EmAligner(pairs, shapes)
    shared: dict[tuple[str, Phones], Graphone] = {}

    def units(entry: Entry, path: list[Shape]) -> Segmentation:
        found, i, j = [], 0, 0
        for letters, phones in path:
            sides = entry.spelling[i : i + letters], entry.phones[j : j + phones]
            found.append(shared.get(sides) or shared.setdefault(sides, Graphone(*sides)))
            i, j = i + letters, j + phones
        return tuple(found)

    paths = (aligner.segment(*pair) for pair in pairs)
    return [units(entry, path) if path else None for entry, path in zip(entries, paths, strict=True)]
