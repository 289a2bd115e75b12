"""Viterbi alignment of letters to phones, with probabilities that follow the dictionary one word at a time."""

import math
import unicodedata
from collections import Counter, defaultdict
from functools import cache

from dialogue.phonology.ipa import describe
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.viterbi import align_one_to_many

Sounds = tuple[str, ...]
"""What each letter of a word says: nothing, a phone, or several phones joined by spaces."""

# Assumed, not fitted.
_PRIOR_WEIGHT = 2.0
_SILENT = 0.15
_EXTRA_PHONE = 0.05
_LOOKALIKE = 3.0  # imagined sightings of a phone that looks like the letter
_UNLIKE = 0.2
_BEAM = 12.0
_LATENESS = 1e-6  # of two equal letters the first is sounded, so that all words agree


def letters_of(word: str) -> str:
    """The letters that the learner sees: lower case, with Hangul syllables taken apart."""
    composed = unicodedata.normalize("NFC", " ".join(word.lower().split()))
    return "".join(unicodedata.normalize("NFD", sign) if "가" <= sign <= "힣" else sign for sign in composed)


def phones_of(sounds: Sounds) -> Phones:
    return tuple(" ".join(sounds).split())


@cache
def looks_like(letter: str, phone: str) -> bool:
    """Whether the phone is written, or would be typed, as the letter is: e and ɛ, or k and K."""
    bare, sound = unicodedata.normalize("NFD", letter)[0], describe(phone)
    return bare == unicodedata.normalize("NFD", phone)[0].lower() or (sound is not None and bare in sound.keys)


class OnlineAligner:
    """Until a letter has been aligned often, it leans on the phones found at about its place in other words."""

    def __init__(self) -> None:
        self._said: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._near: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._seen: Counter[str] = Counter()

    def count(self, letters: str, sounds: Sounds, change: int) -> None:
        """Add (+1) or take back (-1) an aligned word."""
        phones = phones_of(sounds)
        for place, (letter, sound) in enumerate(zip(letters, sounds, strict=True)):
            self._seen[letter] += change
            self._said[letter][sound] += change
            self._near[letter][phones[(2 * place + 1) * len(phones) // (2 * len(letters))]] += change

    def align(self, letters: str, phones: Phones) -> Sounds:
        def score(place: int, start: int, end: int) -> float:
            letter, run = letters[place], phones[start:end]
            weight = self._said[letter].get(" ".join(run)) or _PRIOR_WEIGHT * self._prior(letter, run)
            return math.log(weight / (self._seen[letter] + _PRIOR_WEIGHT)) + _LATENESS * end

        longest = math.ceil(len(phones) / len(letters)) + 1
        _, runs = align_one_to_many(len(letters), len(phones), longest, score, beam=_BEAM)
        return tuple(" ".join(phones[run]) for run in runs)

    def _prior(self, letter: str, run: Phones) -> float:
        if not run:
            return _SILENT
        near, total = self._near[letter], self._seen[letter] + _LOOKALIKE + 1
        probability = 1 / _EXTRA_PHONE
        for phone in run:
            alike = _LOOKALIKE if looks_like(letter, phone) else _UNLIKE
            probability *= _EXTRA_PHONE * (near.get(phone, 0) + alike) / total
        return max(probability, 1e-200)
