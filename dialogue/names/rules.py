"""Reads a name by the rules of its origin.

The letter rules give each run of letters a few readings. The stress rules then choose a syllable, and the vowel rules
turn each plain vowel into an English one, by its stress and by what follows it. Every choice is independent of the
others, so the likeliest whole readings are found by keeping the best few from left to right.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from dialogue.lexicon.nearby import plain_letters
from dialogue.names.origins import PLAIN_VOWELS, VOWELS, Origin
from dialogue.phonology.phones import Phones, strip_stress

LATER_CHOICE = 0.4  # the odds of each of a rule's readings against the one before
_COMPARED = 60  # readings; most differ only in their vowels
_ALIKE = {"Z": "S", "NG": "N"}

Choices = list[tuple[Phones, float]]


class Segment(NamedTuple):
    start: int
    """Where its letters begin in the name without accents."""
    readings: tuple[Phones, ...]


def read_by_rules(name: str, origin: Origin, n: int) -> Choices:
    """The likeliest readings of a lower-case name. Those that differ only in stress count as one."""
    segments = cut_name(name, origin)
    totals: dict[Phones, float] = defaultdict(float)
    stressed: dict[Phones, Phones] = {}
    found = [
        (phones, share * probability)
        for primary, share in _stress_places(name, segments, origin)
        for phones, probability in _best_paths(_english_choices(segments, primary, origin), n)
    ]
    for phones, probability in sorted(found, key=lambda reading: -reading[1]):
        if any(phone[-1].isdigit() for phone in phones):
            totals[stressed.setdefault(strip_stress(phones), phones)] += probability
    return heapq.nlargest(n, totals.items(), key=lambda reading: reading[1])


def usual_sounds(name: str, origin: Origin) -> dict[int, Phones]:
    """The likeliest reading, by the place of the letter at which each piece of it begins."""
    segments = cut_name(name, origin)
    choices = _english_choices(segments, _stress_places(name, segments, origin)[0][0], origin)
    return {segment.start: max(found, key=lambda c: c[1])[0] for segment, found in zip(segments, choices, strict=True)}


def follows_rules(name: str, origin: Origin, phones: Phones) -> bool:
    """Whether a reading shows that its speaker knew the name. The vowels may be any."""
    is_marked, outlines = _outlines(name, origin)
    return _outline(phones, is_marked) in outlines


@lru_cache(maxsize=64)
def _outlines(name: str, origin: Origin) -> tuple[bool, set[str]]:
    """Whether the spelling fixes the stress, and the outlines of its readings."""
    is_marked = any(sound.endswith("1") for segment in cut_name(name, origin) for sound in segment.readings[0])
    return is_marked, {_outline(reading, is_marked) for reading, _ in read_by_rules(name, origin, _COMPARED)}


def _outline(phones: Phones, with_stress: bool) -> str:
    """The consonants and the places of the vowels, but for what English speakers vary freely."""
    vowel = {True: "'", False: "."}
    return " ".join(
        vowel[with_stress and phone.endswith("1")] + " R" * phone.startswith("ER")
        if phone[-1].isdigit()
        else _ALIKE.get(phone, phone)
        for phone in phones
    )


def cut_name(name: str, origin: Origin) -> list[Segment]:
    """A letter that no rule names is read as it would be without its accent."""
    toneless = map(origin.without_tones, name)
    written = "".join(c if c.isascii() or c in origin.rules else plain_letters(c) for c in toneless)
    segments, at, start = [], 0, 0
    while at < len(written):
        rule = next((rule for rule in origin.rules.get(written[at], ()) if rule.fits(written, at)), None)
        if rule is None and not written[at].isascii():
            written = written[:at] + plain_letters(written[at]) + written[at + 1 :]
            continue
        letters = rule.letters if rule else written[at]
        segments.append(Segment(start, rule.readings if rule else ((),)))
        at, start = at + len(letters), start + len(letters if letters.isascii() else plain_letters(letters))
    return segments


def _stress_places(name: str, segments: Sequence[Segment], origin: Origin) -> list[tuple[int, float]]:
    """The segments that may take the main stress, with their probabilities."""
    syllables = [
        (at, sound) for at, segment in enumerate(segments) for sound in segment.readings[0] if _is_vowel(sound)
    ]
    if marked := [at for at, sound in syllables if sound.endswith("1")]:
        return [(marked[-1], 1.0)]
    free = [at for at, sound in syllables if not sound.endswith("0")] or [at for at, _ in syllables] or [0]
    places = next(places for pattern, places in origin.stresses if pattern.search(name))
    chosen = [free[min(place, len(free)) - 1 if place > 0 else max(place, -len(free))] for place in places]
    return list(zip(chosen, _shares(len(chosen)), strict=True))


def _english_choices(segments: Sequence[Segment], primary: int, origin: Origin) -> list[Choices]:
    nuclei = [at for at, segment in enumerate(segments) if any(map(_is_vowel, segment.readings[0]))]
    # English does not begin a word with two weak syllables.
    secondary = nuclei[0] if primary in nuclei[2:] else None
    choices = []
    for at, segment in enumerate(segments):
        stress = "1" if at == primary else "2" if at == secondary else origin.other_stress
        following = [sound for later in segments[at + 1 : at + 6] for sound in later.readings[0]]
        choices.append(
            [
                (phones, share * probability)
                for reading, share in zip(segment.readings, _shares(len(segment.readings)), strict=True)
                for phones, probability in _best_paths(list(_said(reading, stress, following, origin)), 9)
            ]
        )
    return choices


def _said(reading: Phones, stress: str, following: list[str], origin: Origin) -> Iterator[Choices]:
    """The choices for each sound. The first vowel that may take the stress takes it."""
    vowels = [at for at, sound in enumerate(reading) if _is_vowel(sound)]
    free = [at for at in vowels if not reading[at].endswith("0")] or vowels * (stress == "1")
    for at, sound in enumerate(reading):
        if at not in vowels:
            yield [((sound,), 1.0)]
            continue
        vowel, digit = sound.rstrip("01"), stress if at in free[:1] else "0"
        if vowel in PLAIN_VOWELS:
            yield _english_vowels(origin, vowel, digit, _place([*reading[at + 1 :], *following]))
        else:
            yield [((vowel + digit,), 1.0)]


@cache
def _english_vowels(origin: Origin, vowel: str, digit: str, place: str) -> Choices:
    stress = "unstressed" if digit == "0" else "stressed"
    rule = next(r for r in origin.vowels if r.vowel == vowel and r.stress in (stress, "*") and r.place in (place, "*"))
    shares = _shares(len(rule.readings))
    return [((first + digit, *rest), share) for (first, *rest), share in zip(rule.readings, shares, strict=True)]


def _place(following: list[str]) -> str:
    if not following:
        return "end"
    if following[0] == "R":
        return "r"
    consonants = next((at for at, sound in enumerate(following) if _is_vowel(sound)), None)
    is_onset = consonants in (0, 1) or (consonants == 2 and following[1] in ("R", "W", "Y"))
    return "open" if is_onset else "closed"


def _best_paths(steps: Sequence[Choices], n: int) -> Choices:
    paths: Choices = [((), 1.0)]
    for choices in steps:
        paths = [(_joined(start, end), p * q) for start, p in paths for end, q in choices]
        if len(paths) > n:
            paths = sorted(paths, key=lambda path: -path[1])[:n]
    return paths


def _joined(start: Phones, end: Phones) -> Phones:
    """English has no long consonants, and writes a weak vowel before r as one phone."""
    if start and end:
        if start[-1] == end[0] and not end[0][-1].isdigit():
            return start + end[1:]
        if end[0] == "R" and start[-1][:2] in ("AH", "ER"):
            return (*start[:-1], "ER" + start[-1][2], *end[1:])
    return start + end


def _is_vowel(sound: str) -> bool:
    return sound.rstrip("01") in VOWELS


@cache
def _shares(count: int) -> list[float]:
    odds = [LATER_CHOICE**place for place in range(count)]
    return [share / sum(odds) for share in odds]
