"""Finds the known words that a misspelling might stand for, by its letters and by its sound."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA, Levenshtein

from dialogue.correction.channel import PHONE_SYMBOLS, UNSEEN
from dialogue.correction.stored import ErrorModel
from dialogue.correction.written import WrittenWord
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import Lexicon
from dialogue.lexicon.nearby import LETTERS, EditProfile, letter_symbols, plain_letters
from dialogue.phonology.accent import AccentProfile
from dialogue.text.words import word_key

_SWAP = -4.5
_UNDOUBLE = -3.0
_PAIRED = -0.3  # for the second letter of a pair that spells one sound
_LIKELY_PAIR = -3.0
_SILENT = -3.5
_MISSING = -3.0  # on top of the learned score, or prefixes that match nothing yet crowd out those that do
_FREQUENCY_WEIGHT = 0.45
_WIDE = 2
_LONG_WORD = 9  # letters
_RARE = -15.0  # log frequency
_OWN_LOG_FREQUENCY = -8.0  # a word that the user taught or listed is as likely as one of the 400 commonest


class SearchedLexicon(NamedTuple):
    words: Lexicon
    most: int
    """How many words to take from it in each of the three searches."""
    max_active: int
    """How many prefixes of each length to follow. It bounds the time, whatever the size of the index."""
    is_own: bool = False
    """Whether these are the user's words, which come without frequencies."""


class CandidateWord(NamedTuple):
    key: str
    letters: str
    entries: tuple[Entry, ...]
    log_frequency: float
    is_own: bool


class NearbySearch:
    """A first pass with one-symbol edits. The full error models then score only what it finds."""

    def __init__(self, errors: ErrorModel) -> None:
        self._letter_edits = errors.letters.single_edits(LETTERS)
        self._phone_edits = errors.phones.single_edits(PHONE_SYMBOLS)
        self._sounds_by_spelling = errors.by_ear.sounds_by_spelling()

    def find(
        self, written: WrittenWord, sources: Sequence[SearchedLexicon], accent: AccentProfile | None
    ) -> list[CandidateWord]:
        """Each word once, from the first source that yields it, and with the written word itself if it is known."""
        by_letters = self._by_letters(written)
        by_sound = [self._by_sound(written.sounds, accent), self._by_ear(written.letters)] if written.sounds else []
        words = _gather(written, sources, by_letters, by_sound, effort=1)
        # Most mistakes are one slip. Only the others are worth a wide search.
        slips = 1 if len(written.letters) < _LONG_WORD else 2
        if all(OSA.distance(written.letters, word.letters) > slips for word in words if word.log_frequency > _RARE):
            return _gather(written, sources, by_letters, by_sound, effort=_WIDE)
        return words

    def _by_letters(self, written: WrittenWord) -> EditProfile:
        symbols = letter_symbols(written.letters)
        substitute, extra, missing = self._letter_edits
        profile = EditProfile.around(symbols, substitute, extra, missing + _MISSING, _SWAP)
        doubled = [at for at in range(1, len(symbols)) if symbols[at] == symbols[at - 1]]
        profile.insertion[doubled] = _UNDOUBLE
        return profile

    def _by_sound(self, sounds: Mapping[str, float], accent: AccentProfile | None) -> EditProfile:
        """All the readings in one query: the longest gives the slots, and the others add choices to them."""
        substitute, extra, missing = self._phone_edits
        if accent:
            substitute = np.maximum(substitute, accent.log_spoken[:, :-1].T)
            extra, missing = np.maximum(extra, accent.log_inserted), np.maximum(missing, accent.log_spoken[:, -1])
        longest, best = max(sounds, key=len), max(sounds.values())
        match = np.full((len(longest), len(PHONE_SYMBOLS)), -math.inf, np.float32)
        skip = np.full(len(longest), -math.inf, np.float32)
        for sound, log_probability in sounds.items():
            weight = (log_probability - best) / 2
            for slot, phone in enumerate(_in_slots(sound, longest)):
                if phone is None:
                    skip[slot] = max(skip[slot], weight)
                else:
                    np.maximum(match[slot], substitute[phone] + weight, out=match[slot])
                    skip[slot] = max(skip[slot], extra[phone] + weight)
        return EditProfile(match, skip, missing + _MISSING, 2 * _SWAP)

    def _by_ear(self, letters: str) -> EditProfile:
        """Each letter stands for any phone that people spell with it: "nolij" reads aloud unlike "knowledge"."""
        sounds = self._sounds_by_spelling
        match = np.full((len(letters), len(PHONE_SYMBOLS)), UNSEEN, np.float32)
        skip = np.full(len(letters), _SILENT, np.float32)
        for at, letter in enumerate(letters):
            match[at] = sounds.get(letter, UNSEEN)
            if at and (pair := sounds.get(letters[at - 1 : at + 1])) is not None:
                np.maximum(match[at - 1], pair, out=match[at - 1])
                skip[at] = _PAIRED if pair.max() > _LIKELY_PAIR else _SILENT
        return EditProfile(match, skip, sounds[""] + _MISSING)


def _gather(
    written: WrittenWord,
    sources: Sequence[SearchedLexicon],
    by_letters: EditProfile,
    by_sound: Sequence[EditProfile],
    effort: int,
) -> list[CandidateWord]:
    words: dict[str, CandidateWord] = {}
    for index, count, max_active, is_own in sources:
        searches = [(index.near_letters, by_letters), *((index.near_sound, profile) for profile in by_sound)]
        found = [
            match.entry.spelling
            for near, profile in searches
            for match in near(
                profile, count * effort, frequency_weight=_FREQUENCY_WEIGHT, max_active=max_active * effort
            )
        ]
        own_log_frequency = min(_OWN_LOG_FREQUENCY, -math.log(len(index) + 1))
        for key in map(word_key, dict.fromkeys([written.key, *found])):
            if key not in words and (entries := index.lookup(key)):
                log_frequency = own_log_frequency if is_own else index.log_frequency(key)
                words[key] = CandidateWord(key, plain_letters(key), entries, log_frequency, is_own)
    return list(words.values())


def _in_slots(sound: str, longest: str) -> Sequence[int | None]:
    slots: list[int | None] = [None] * len(longest)
    for block in Levenshtein.opcodes(longest, sound):
        for slot, at in zip(range(block.src_start, block.src_end), range(block.dest_start, block.dest_end)):  # noqa: B905
            slots[slot] = PHONE_SYMBOLS.index(sound[at])
    return slots
