"""Predicts a letter's sound from the pattern of vowels and consonants around it.

That carries open and closed syllables, and the usual place of stress, over to letters never seen together.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from dialogue.bootstrap.alignment import Sounds
from dialogue.resources import grammar_rows

_VOWELS = frozenset(letter for _script, *letters in grammar_rows("vowel-letters.txt") for letter in letters)
# Assumed, not fitted.
_WINDOWS = ((0, 0), (0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, 5))
_SMOOTHING = 2
_UNSEEN = 0.01


@cache
def letter_kind(letter: str) -> str:
    """V for a vowel and C for anything else."""
    name = unicodedata.name(letter, "")
    is_vowel = unicodedata.normalize("NFD", letter)[0] in _VOWELS or "VOWEL" in name or "JUNGSEONG" in name
    return "V" if is_vowel else "C"


class CvContextModel:
    def __init__(self) -> None:
        self._counts: defaultdict[tuple[int, str, str, str], dict[str, int]] = defaultdict(dict)

    def count(self, letters: str, sounds: Sounds, change: int) -> None:
        """Add (+1) or take back (-1) an aligned word."""
        for sound, windows in zip(sounds, self._windows(letters), strict=True):
            for counts in windows:
                counts[sound] = counts.get(sound, 0) + change
                if not counts[sound]:
                    del counts[sound]

    def probabilities(self, letters: str, choices: Iterable[Iterable[str]]) -> Iterator[dict[str, float]]:
        """For each letter, the probability of each sound that it might have."""
        for sounds, windows in zip(choices, self._windows(letters), strict=True):
            probabilities = dict.fromkeys(sounds, _UNSEEN)
            for counts in filter(None, windows):
                backoff_mass, total = _SMOOTHING * len(counts), sum(counts.values())
                probabilities = {
                    it: (counts.get(it, 0) + backoff_mass * probability) / (total + backoff_mass)
                    for it, probability in probabilities.items()
                }
            yield probabilities

    def _windows(self, letters: str) -> Iterator[list[dict[str, int]]]:
        """For each letter, the counts of its sounds in ever wider windows."""
        shape = "#" + "".join(map(letter_kind, letters)) + "#"
        for place, letter in enumerate(letters, 1):
            yield [
                self._counts[left + right, letter, shape[max(0, place - left) : place], shape[place + 1 :][:right]]
                for left, right in _WINDOWS
            ]
