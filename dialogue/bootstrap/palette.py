"""Presents a project's phones to someone who cannot read them: with a word for each, and keys to find it by."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from dialogue.bootstrap.alignment import Sounds, letters_of
from dialogue.bootstrap.cv_context import letter_kind
from dialogue.bootstrap.records import AlignedEntry
from dialogue.phonology.ipa import describe
from dialogue.phonology.notation import VOWELS
from dialogue.resources import grammar_rows

Example = tuple[str, str, str]
"""A word cut around the letters that make a sound."""

_MOST_LESSONS = 5000


@dataclass(frozen=True, slots=True)
class Swatch:
    symbol: str
    vowel: bool
    keys: tuple[str, ...]
    example: Example
    stress: str = ""
    """The digit of an English vowel."""


def palette(phones: Mapping[str, str | None], alignments: Iterable[AlignedEntry], *, english: bool) -> list[Swatch]:
    """Vowels come first, and like sounds together."""
    if english:
        return _english_palette(phones)
    examples = _examples(alignments)
    swatches = []
    for symbol, ipa in phones.items():
        sound = describe(ipa or symbol)
        example = examples.get(symbol, ("", "", ""))
        keys = (*(sound.keys if sound else ()), *filter(None, [example[1].lower()]))
        swatches.append(Swatch(symbol, bool(sound and sound.is_vowel), keys, example))
    return sorted(swatches, key=lambda it: (not it.vowel, it.keys[:1], it.symbol))


def _english_palette(phones: Iterable[str]) -> list[Swatch]:
    """Everyday words serve better than the project's own, which are mostly names that nobody is sure of."""
    rows = {phone: row for phone, *row in grammar_rows("phone-examples.txt")}
    swatches = []
    for symbol in phones:
        plain = symbol.rstrip("012")
        marked, *keys = rows.get(symbol) or rows[plain]
        before, letters, after = re.split(r"[][]", marked)
        found_by = (letters, *keys, before + letters + after)
        swatches.append(Swatch(symbol, symbol in VOWELS, found_by, (before, letters, after), symbol[len(plain) :]))
    return sorted(swatches, key=lambda it: (not it.vowel, it.symbol))


def _examples(alignments: Iterable[AlignedEntry]) -> dict[str, Example]:
    """The shortest regular word that spells each phone in its commonest way."""
    spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    shortest: dict[tuple[str, str], Example] = {}
    for aligned in sorted(alignments, key=lambda it: (it.suspicion > 0, len(it.word) < 3, len(it.word)))[
        :_MOST_LESSONS
    ]:
        letters = letters_of(aligned.word)
        word = aligned.word if len(aligned.word) == len(letters) else letters
        for start, end in _spans(letters, aligned.sounds):
            for phone in " ".join(aligned.sounds[start:end]).split():
                spellings[phone][letters[start:end]] += 1
                shortest.setdefault((phone, letters[start:end]), (word[:start], word[start:end], word[end:]))
    return {phone: shortest[phone, counts.most_common(1)[0][0]] for phone, counts in spellings.items()}


def _spans(letters: str, sounds: Sounds) -> Iterable[tuple[int, int]]:
    """The letters of each sound. A silent one goes with the sound before it, unless it opens a pair like "eu"."""
    kinds = "".join(map(letter_kind, letters))
    starts = [
        place - (place > 1 and not sounds[place - 1] and kinds[place - 2 : place + 1] in ("CVV", "VCC"))
        for place, sound in enumerate(sounds)
        if sound
    ]
    return pairwise([0, *starts[1:], len(letters)])
