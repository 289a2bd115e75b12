"""Scores strings of phones or letters against a noisy observation.

A string's score is that of its best alignment with the slots: weighted edit distance, with weights that depend on the
place. The compiled trie runs the same recurrence over a whole lexicon. It takes each symbol as one byte, which is why
phones are turned into characters here, as they are wherever they cross into C++.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from anyascii import anyascii
from numpy.typing import NDArray

from dialogue.lexicon._nearby import score_lines

Scores = NDArray[np.float32]

FIRST_SYMBOL = 32
"""Symbol i is written as byte FIRST_SYMBOL + i, which leaves the newline free to end a string."""

LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789' -?"
"""The symbols of the letter search. Other characters are transliterated; what is left becomes "?"."""


@dataclass(frozen=True, eq=False)
class EditProfile:
    """A row of slots, each of which stands for a symbol or for nothing. All scores are log weights."""

    substitution: Scores
    """[slot, symbol]: the slot stands for this symbol."""
    insertion: Scores
    """[slot]: the slot stands for nothing."""
    deletion: Scores
    """[symbol]: the string has this symbol where there is no slot. Never above zero."""
    swap: float = -math.inf
    """Two neighbouring slots are in the wrong order. Used by index searches only."""

    @classmethod
    def around(
        cls, symbols: Sequence[int], substitution: Scores, insertion: Scores, deletion: Scores, swap: float = -math.inf
    ) -> "EditProfile":
        """Edits of one observed string. `substitution` is indexed [observed, true], `insertion` by observed."""
        return cls(substitution[list(symbols)], insertion[list(symbols)], deletion, swap)

    def __len__(self) -> int:
        return len(self.insertion)

    def part(self, start: int, stop: int) -> "EditProfile":
        return EditProfile(self.substitution[start:stop], self.insertion[start:stop], self.deletion, self.swap)

    def by_byte(self) -> tuple[Scores, Scores, Scores]:
        """The arrays as the compiled search indexes them."""
        substitution = np.full((len(self), FIRST_SYMBOL + len(self.deletion)), -np.inf, np.float32)
        substitution[:, FIRST_SYMBOL:] = self.substitution
        return substitution, self.insertion, np.concatenate([np.zeros(FIRST_SYMBOL, np.float32), self.deletion])

    def score(self, lines: bytes) -> Scores:
        """The score of the best alignment with each encoded string."""
        return np.array(score_lines(lines, *self.by_byte()), np.float32)


class _LetterCodes(dict[int, str]):
    def __missing__(self, character: int) -> str:
        return _letter_code(chr(character))


@cache
def _letter_code(character: str) -> str:
    if character == "\n":
        return character
    plain = anyascii(character).lower().replace(".", "")
    return "".join(chr(FIRST_SYMBOL + LETTERS.index(c if c in LETTERS else "?")) for c in plain)


_LETTER_CODES = _LetterCodes({code: _letter_code(chr(code)) for code in range(128)})


def encode_spellings(spellings: Iterable[str]) -> bytes:
    return "".join(f"{spelling}\n" for spelling in spellings).translate(_LETTER_CODES).encode()


def letter_symbols(spelling: str) -> list[int]:
    """Indexes into LETTERS."""
    return [byte - FIRST_SYMBOL for byte in encode_spellings([spelling])[:-1]]


def plain_letters(spelling: str) -> str:
    """The spelling as it is spelled aloud or keyed: "Zoë" is "zoe"."""
    return "".join(LETTERS[symbol] for symbol in letter_symbols(spelling))
