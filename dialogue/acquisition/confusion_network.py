"""Folds an n-best list into a confusion network, which also holds the combinations that the list had no room for.

Each hypothesis is aligned with the best by edit distance. A symbol's posterior in a slot is the summed probability of
the hypotheses that have it there.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from dialogue.lexicon.nearby import Scores

# Assumed, not fitted.
LEAST_SLOT_MASS = 1e-4


class ConfusionNetwork:
    """The hypotheses, each aligned with the first."""

    def __init__(self, hypotheses: Sequence[Sequence[int]], probabilities: Sequence[float], symbols: int) -> None:
        self._probabilities = np.array(probabilities)
        self.entropy = -sum(probability * math.log(probability) for probability in probabilities if probability)
        self._symbols = symbols
        slots: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for number, hypothesis in enumerate(hypotheses):
            for place, symbol in _places(hypotheses[0], hypothesis):
                slots[place][number] = symbol
        self._cells = np.full((len(slots), len(hypotheses)), symbols)
        for row, place in zip(self._cells, sorted(slots), strict=True):
            row[list(slots[place])] = list(slots[place].values())

    def posteriors(self, posterior_scale: float) -> Scores:
        """[slot, symbol], summed over the hypotheses. The last column is for an empty slot."""
        sums = np.array([np.bincount(row, self._probabilities, self._symbols + 1) for row in self._cells])
        sums = sums[sums[:, :-1].sum(axis=1) >= LEAST_SLOT_MASS] ** posterior_scale
        return np.asarray(sums / sums.sum(axis=1, keepdims=True), np.float32)


def _places(pivot: Sequence[int], hypothesis: Sequence[int]) -> Iterator[tuple[tuple[int, int], int]]:
    """Each symbol's place: (i, 0) under the pivot's symbol i, or (i, k) as the k-th one added after it."""
    for tag, start, _, first, last in Levenshtein.opcodes(pivot, hypothesis).as_list():
        for offset, symbol in enumerate(hypothesis[first:last]):
            yield ((start - 1, offset + 1) if tag == "insert" else (start + offset, 0)), symbol
