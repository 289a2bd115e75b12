"""Reads a respelling such as shuh-VAWN as phones, each syllable as if it were a word."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from dialogue.errors import InvalidInputError
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.notation import VOWELS, is_arpabet, parse_phones
from dialogue.phonology.phones import ARPABET_VOWELS, Phones, strip_stress
from dialogue.resources import grammar_rows
from dialogue.respelling.filters import looks_like_one_syllable
from dialogue.respelling.stored import load_tables
from dialogue.spellnemes.model import SpellnemeModel

_READINGS = 4
_LONGEST_RESPELLING = 4 * MAX_PHONES
_BREAK = re.compile(r"[\s\-‐‑‒–—·•]+")
_SEGMENT = re.compile("[A-Za-z]*[AEIOUYaeiouy][A-Za-z]*")
_RESPELLING_SIGNS = re.compile("[A-Z]|sh|ch|th|zh|ee|oo|ah|oh")  # which IPA does not have
_SCHWAS = [(re.compile("ə(?![a-z])"), "uh"), (re.compile("ə(?=r)"), "e"), (re.compile("ə"), "u")]
_CAPITALS_EDGE = re.compile("(?<=[a-z]{2})(?=[A-Z]{2})|(?<=[A-Z]{2})(?=[a-z]{2})")  # shuhVAWN


@dataclass(frozen=True, slots=True)
class _Convention:
    pattern: re.Pattern[str]
    stand_in: str
    sound: str
    replaces: Sequence[str]
    weak_only: bool


_CONVENTIONS = [
    _Convention(re.compile(pattern), stand_in, sound, ARPABET_VOWELS if old == "vowel" else old.split(","), bool(weak))
    for pattern, stand_in, sound, old, *weak in grammar_rows("respelling/conventions.txt")
]


class SyllableReader:
    """Reads as a person would: a common word as that word, and the rest by convention and by the model."""

    def __init__(self, model: SpellnemeModel, words: Mapping[str, Sequence[str]]) -> None:
        self._model = model
        self._words = words
        self._by_model = lru_cache(maxsize=50_000)(self._ask_model)

    def readings(self, letters: str, *, weak: bool = False) -> dict[Phones, float]:
        """Unstressed phones with their probabilities, likeliest first. `weak`: it was written as unstressed."""
        stand_in = letters
        swaps: dict[str, str] = {}
        is_word = letters in self._words
        for convention in _CONVENTIONS if looks_like_one_syllable(letters) else ():
            if (weak or not convention.weak_only) and convention.pattern.search(stand_in):
                stand_in = convention.pattern.sub(convention.stand_in, stand_in)
                swaps |= dict.fromkeys(convention.replaces, convention.sound)
                is_word &= not convention.weak_only
        if is_word:
            return {tuple(phones.split()): 1 / len(self._words[letters]) for phones in self._words[letters]}
        merged: dict[Phones, float] = defaultdict(float)
        for phones, probability in self._by_model(stand_in):
            if not swaps or sum(phone in VOWELS for phone in phones) == 1:
                merged[tuple(swaps.get(phone, phone) for phone in phones)] += probability
        total = sum(merged.values()) if swaps else 1  # doubt about a stand-in is not doubt about the syllable
        return {phones: merged[phones] / total for phones in sorted(merged, key=merged.__getitem__, reverse=True)}

    def read_segments(self, segments: Sequence[str]) -> list[dict[Phones, float]]:
        """The readings of each part of a respelling that a person wrote."""
        stressed = stressed_segments(segments)
        found = []
        for at, segment in enumerate(segments):
            readings = self.readings(segment.lower(), weak=bool(stressed) and at not in stressed)
            found.append(
                {phones: probability for phones, probability in readings.items() if not VOWELS.isdisjoint(phones)}
            )
            if not found[-1]:
                raise InvalidInputError(f"cannot read {segment!r} as a syllable; write a respelling such as shuh-VAWN")
        return found

    def _ask_model(self, letters: str) -> list[tuple[Phones, float]]:
        guesses = self._model.pronounce(letters, _READINGS, fast=True)
        return [(strip_stress(guess.phones), guess.probability) for guess in guesses]


def read_pronunciation(text: str, model: SpellnemeModel) -> Phones:
    """Read ARPAbet, IPA or a respelling. A model of another language takes its own phones, with spaces between."""
    if not model.is_english:
        return _read_own_phones(text, model)
    check_at_most(len(text), _LONGEST_RESPELLING, "characters of pronunciation")
    respelling = _in_plain_letters(text.strip())
    if not _is_respelling(respelling):
        if re.fullmatch("[A-Za-z]{4,}", text.strip()):
            raise InvalidInputError(
                f"{text.strip()!r} is not a pronunciation; give ARPAbet (SH AH0 V AO1 N), IPA (/ʃəˈvɔn/), "
                "or syllables with hyphens between them (shuh-VAWN)"
            )
        return parse_phones(text)
    segments = split_respelling(respelling)
    stressed = stressed_segments(segments)
    phones: list[str] = []
    for at, readings in enumerate(SyllableReader(model, load_tables().words).read_segments(segments)):
        reading = next(iter(readings))
        if phones and phones[-1] == reading[0] and reading[0] not in VOWELS:
            reading = reading[1:]  # MIL-ler has one l
        stress = "1" if at in stressed else "0" if stressed else ""
        for phone in reading:
            phones.append(phone + stress if phone in VOWELS else phone)
            if phone in VOWELS and stress:
                stress = "0"
    check_at_most(len(phones), MAX_PHONES, "phones")
    return tuple(phones)


def split_respelling(text: str) -> list[str]:
    check_at_most(len(text), _LONGEST_RESPELLING, "characters of respelling")
    segments = [segment for segment in _BREAK.split(text) if segment]
    for segment in segments or [text]:
        if not _SEGMENT.fullmatch(segment):
            raise InvalidInputError(
                f"{segment!r} is not a syllable; a respelling has letters with a vowel between its hyphens, "
                "as in shuh-VAWN"
            )
    return segments


def stressed_segments(segments: Sequence[str]) -> set[int]:
    """The indexes of those in capitals. When all or none are, the writer has not said."""
    capitals = {at for at, segment in enumerate(segments) if segment.isupper()}
    return {0} if len(segments) == 1 else capitals if len(capitals) < len(segments) else set()


def _in_plain_letters(text: str) -> str:
    """Dictionaries put a schwa into respellings, as in shə-VAWN, and people put brackets around them."""
    if not _RESPELLING_SIGNS.search(text):
        return text
    for pattern, letters in _SCHWAS:
        text = pattern.sub(letters, text)
    text = _CAPITALS_EDGE.sub("-", text)
    return text.strip('/[]()"“”') if re.search("[A-Z]{2}", text) and "-" in text else text


def _is_respelling(text: str) -> bool:
    """ARPAbet wins where both fit, as for "AY". Plain letters are IPA only between slashes or brackets."""
    letters = _BREAK.sub("", text)
    if not (letters.isascii() and letters.isalpha()) or is_arpabet(text.upper().split()):
        return False
    words = text.split()
    if len(words) > 1 and all(word.isalpha() for word in words):
        return all(map(_SEGMENT.fullmatch, words)) and any(len(word) > 2 for word in words)
    return len(letters) < len(text) or looks_like_one_syllable(text.lower())


def _read_own_phones(text: str, model: SpellnemeModel) -> Phones:
    phones = tuple(text.split())
    if not phones:
        raise InvalidInputError("the pronunciation is empty; give phones with spaces between them")
    check_at_most(len(phones), MAX_PHONES, "phones")
    for phone in phones:
        if phone not in model.phones:
            raise InvalidInputError(
                f"{phone!r} is not among the model's phones: {' '.join(sorted(model.phones))}", reason="UNKNOWN_PHONE"
            )
    return phones
