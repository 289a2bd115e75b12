"""Figures with their 95% confidence intervals, from running sums."""

import math
from typing import NamedTuple

_Z = 1.959964


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def proportion(hits: int, trials: int) -> Estimate:
    """Wilson's interval, which holds for small samples and for shares near 0 or 1."""
    centre = (hits + _Z**2 / 2) / (trials + _Z**2)
    margin = _Z * math.sqrt(hits * (trials - hits) / trials + _Z**2 / 4) / (trials + _Z**2)
    return Estimate(hits / trials, max(centre - margin, 0), min(centre + margin, 1))


class Ratio:
    """A total over a total, such as errors over letters. Words are the independent draws: a word's errors are not."""

    def __init__(self, least: float = 0, most: float = 1) -> None:
        """`least` and `most` are the range of one word's ratio. Errors may pass it, since letters can be inserted."""
        self._least, self._most = least, most
        self._count = self._x = self._y = self._xx = self._xy = self._yy = 0

    def add(self, amount: int, out_of: int = 1) -> None:
        self._count += 1
        self._x += amount
        self._y += out_of
        self._xx += amount * amount
        self._xy += amount * out_of
        self._yy += out_of * out_of

    def estimate(self) -> Estimate | None:
        """By the delta method, which is rough below some thirty words."""
        if not self._y:
            return None
        ratio = self._x / self._y
        if self._count == 1:  # one word says nothing of how words differ
            return Estimate(ratio, self._least, max(self._most, ratio))
        residuals = max(self._xx - 2 * ratio * self._xy + ratio**2 * self._yy, 0)
        spread = _Z * math.sqrt(residuals * self._count / (self._count - 1))
        # Even if all the words agree, the share that Wilson's interval leaves open may differ, by at least one each.
        unseen = proportion(0, self._count).high * self._count
        margin = max(spread, unseen) / self._y
        return Estimate(ratio, max(ratio - margin, self._least), ratio + margin)
