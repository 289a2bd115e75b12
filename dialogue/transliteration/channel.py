"""One-to-many alignment by a stored table, and the score that tells whether two strings are the same name.

A source symbol with its chunk scores log P(chunk | symbol) - log P(chunk by chance), so the sum is a likelihood ratio.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dialogue.spellnemes.alignment import EmAligner
from dialogue.spellnemes.viterbi import align_one_to_many
from dialogue.transliteration.scripts import Symbols

_LONGEST_CHUNK = 3
_ROUNDING_ERROR = 1e-9
_UNSEEN = -4.0
"""The score of each symbol, on either side, of a pairing that training never met."""

Table = Mapping[str, Mapping[str, float]]
"""For each source symbol, the score of each chunk (its symbols joined by spaces)."""


class Aligned(NamedTuple):
    score: float
    """Log odds that the target was written for this source rather than drawn by chance."""
    chunks: tuple[Symbols, ...]
    """One, perhaps empty, for each source symbol."""


class ScriptChannel:
    """How each symbol of one writing comes out in another."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._scores = {
            symbol: {tuple(chunk.split()): score for chunk, score in row.items()} for symbol, row in table.items()
        }

    @classmethod
    def train(cls, pairs: Iterable[tuple[Symbols, Symbols]]) -> "ScriptChannel":
        pairs = list(pairs)
        aligner = EmAligner(pairs, [(1, size) for size in range(_LONGEST_CHUNK + 1)], iterations=6)
        counts: dict[str, Counter[Symbols]] = defaultdict(Counter)
        for pair in pairs:
            for (symbol,), chunk in aligner.align(*pair) or ():
                counts[symbol][chunk] += 1
        unigrams = Counter(symbol for _, target in pairs for symbol in target)
        log_unigrams = {symbol: math.log(count / unigrams.total()) for symbol, count in unigrams.items()}
        table: dict[str, dict[str, float]] = defaultdict(dict)
        for symbol, row in counts.items():
            for chunk, count in row.items():
                if count > 1:
                    log_odds = math.log((count - 0.5) / row.total()) - sum(log_unigrams[part] for part in chunk)
                    table[symbol][" ".join(chunk)] = round(log_odds, 1)
        return cls(table)

    def scores(self, sources: Sequence[Symbols], target: Symbols) -> NDArray[np.float64]:
        """The score that `align` would give each source, or minus infinity. Much quicker for a list."""
        places = range(len(target) + 1)
        spans = [(start, end) for start in places for end in places[start : start + _LONGEST_CHUNK + 1]]
        chunks = [(target[start:end], _UNSEEN * (1 + end - start)) for start, end in spans]
        starts, ends = zip(*spans, strict=True)
        steps = {}
        for symbol in {symbol for source in sources for symbol in source}:
            known = self._scores.get(symbol, {})
            steps[symbol] = np.full((len(places), len(places)), -np.inf)
            steps[symbol][starts, ends] = [known.get(chunk, unseen) for chunk, unseen in chunks]
        stay = np.where(np.eye(len(places)), 0, -np.inf)
        best = np.tile(stay[0], (len(sources), 1))
        for symbols in zip_longest(*sources):
            best = (best[:, :, None] + np.array([steps.get(symbol, stay) for symbol in symbols])).max(axis=1)
        return best[:, -1]

    def align(self, source: Symbols, target: Symbols) -> Aligned | None:
        """None if the target is too long for the source."""
        if not source or len(target) > _LONGEST_CHUNK * len(source):
            return None
        rows = [self._scores.get(symbol, {}) for symbol in source]

        def score(place: int, start: int, end: int) -> float:
            return rows[place].get(target[start:end], _UNSEEN * (1 + end - start))

        total, runs = align_one_to_many(len(source), len(target), _LONGEST_CHUNK, score, tie_margin=_ROUNDING_ERROR)
        return Aligned(total, tuple(target[run] for run in runs))
