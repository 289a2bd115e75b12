"""Tells a name's origin from its letters: a logistic regression on hashed letter n-grams."""

import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dialogue.lexicon.nearby import plain_letters
from dialogue.names.origins import ENGLISH, OTHER, origins

CLASSIFIER = "origins.npz"
BUCKETS = 1 << 15
WORLD = "world"
"""A further column: the log odds that a word is like Wiktionary's names rather than like CMUdict's words."""
_TELLTALE_ODDS = 10  # assumed
_LONGEST_NGRAM = 4
_STEPS_A_NAT = 20  # a weight is a signed byte


@lru_cache(maxsize=64)
def ngram_buckets(name: str) -> list[int]:
    """Of the name without its accents, and then of each accented letter, alone and with a neighbour."""
    letters, marked = f"<{plain_letters(name)}>", f"<{name}>"
    sizes = range(1, _LONGEST_NGRAM + 1)
    ngrams = [letters[at : at + size] for size in sizes for at in range(len(letters) - size + 1)]
    for at, letter in enumerate(marked):
        if not letter.isascii():
            ngrams += [letter, marked[at - 1 : at + 1], marked[at : at + 2]]
    ngrams += [f"shaped {o.code}" for o in origins().values() if o.shape and o.shape.fullmatch(letters[1:-1])]
    return [zlib.crc32(ngram.encode()) % BUCKETS for ngram in ngrams]


class OriginClassifier:
    def __init__(self, codes: Sequence[str], weights: NDArray[np.floating]) -> None:
        """`weights` is [bucket, origin], with a last row of biases."""
        self._codes = list(codes)
        self._weights = weights

    def probabilities(self, name: str, evidence: Mapping[str, float] | None = None) -> dict[str, float]:
        """Of a lower-case name. An origin that is never written so has none. `evidence` multiplies the odds."""
        letters, known = plain_letters(name), origins()
        scores = self._weights[[*ngram_buckets(name), BUCKETS]].sum(axis=0)
        odds = {
            code: value
            for code, value in zip(self._codes, np.exp(np.maximum(scores - scores.max(), -30)).tolist(), strict=True)
            if code in (ENGLISH, OTHER) or (code in known and known[code].writes(name, letters))
        }
        for code in odds.keys() & known.keys():
            odds[code] *= (_TELLTALE_ODDS if known[code].is_told_by(letters) else 1) * (evidence or {}).get(code, 1)
        total = sum(odds.values())
        return {code: value / total for code, value in odds.items()}

    def world_log_odds(self, name: str) -> float:
        return float(self._weights[[*ngram_buckets(name), BUCKETS], self._codes.index(WORLD)].sum())

    def save(self, path: Path) -> None:
        steps = np.clip(np.rint(self._weights * _STEPS_A_NAT), -127, 127).astype(np.int8)
        np.savez_compressed(path, codes=np.array(self._codes), steps=steps)

    @classmethod
    def load(cls, path: Path) -> "OriginClassifier":
        with np.load(path) as stored:
            return cls(stored["codes"].tolist(), stored["steps"].astype(np.float32) / _STEPS_A_NAT)
