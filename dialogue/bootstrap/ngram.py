"""A Kneser-Ney n-gram that takes and gives back one sequence at a time, which a compiled KenLM model cannot."""

from collections.abc import Sequence

START, END = "\x00", "\x01"

# Assumed, not fitted.
_DISCOUNT = 0.85
_UNSEEN = 0.002


class LiveNgram:
    """Each character of a string is one token."""

    def __init__(self, order: int) -> None:
        self._memory = order - 1
        self._counts: dict[str, int] = {}
        self._totals: dict[str, int] = {}
        self._kinds: dict[str, int] = {}

    def count(self, tokens: str, change: int) -> None:
        """Add (+1) or take back (-1) a sequence."""
        text = START + tokens + END
        for end in range(1, len(text)):
            for start in range(max(0, end - self._memory), end + 1):
                history, gram = text[start:end], text[start : end + 1]
                count = _adjust(self._counts, gram, change)
                _adjust(self._totals, history, change)
                if count != (change > 0):
                    break  # a shorter gram counts only the kinds of longer ones, and no kind came or went
                _adjust(self._kinds, history, change)

    def probabilities(self, before: str, tokens: Sequence[str]) -> list[float]:
        """The probability of each token after `before`, which begins with START."""
        probabilities = [_UNSEEN] * len(tokens)
        counted = self._counts.get
        for start in range(len(before), max(0, len(before) - self._memory) - 1, -1):
            history = before[start:]
            total = self._totals.get(history)
            if not total:
                break
            backoff_mass = _DISCOUNT * self._kinds[history]
            for index, token in enumerate(tokens):
                probabilities[index] = (
                    counted(history + token, _DISCOUNT) - _DISCOUNT + backoff_mass * probabilities[index]
                ) / total
        return probabilities


def _adjust(counts: dict[str, int], key: str, change: int) -> int:
    count = counts[key] = counts.get(key, 0) + change
    if not count:
        del counts[key]
    return count
