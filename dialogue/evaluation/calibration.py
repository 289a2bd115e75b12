"""Whether the probability given to a first answer is the share of such answers that are right."""

from collections.abc import Iterable
from typing import NamedTuple

from dialogue.evaluation.estimates import Estimate, proportion

_BINS = 10


class Bin(NamedTuple):
    """First answers that were given about the same probability."""

    answers: int
    probability: float
    right: Estimate


class Calibration:
    def __init__(self, answers: Iterable[tuple[float, bool]] = ()) -> None:
        self._answers, self._right, self._probabilities = [0] * _BINS, [0] * _BINS, [0.0] * _BINS
        for probability, is_right in answers:
            self.add(probability, is_right)

    def add(self, probability: float, is_right: bool) -> None:
        at = min(int(probability * _BINS), _BINS - 1)
        self._answers[at] += 1
        self._right[at] += is_right
        self._probabilities[at] += probability

    def bins(self) -> list[Bin]:
        bins = zip(self._answers, self._probabilities, self._right, strict=True)
        return [Bin(answers, total / answers, proportion(right, answers)) for answers, total, right in bins if answers]

    def error(self) -> float | None:
        """The mean gap between the probability given and the share that was right."""
        gaps = sum(abs(total - right) for total, right in zip(self._probabilities, self._right, strict=True))
        return gaps / sum(self._answers) if any(self._answers) else None
