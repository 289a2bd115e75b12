"""One-to-many Viterbi alignment: each source symbol takes the next run of target symbols, which may be empty.

best[i + 1][end] = max over start of best[i][start] + score(i, start, end). The scores are the caller's, so one search
serves both a stored table and counts that change with every word.
"""

import math
from collections.abc import Callable

RunScore = Callable[[int, int, int], float]
"""The log score of source[place] taking target[start:end], given (place, start, end)."""


def align_one_to_many(
    sources: int, targets: int, longest: int, score: RunScore, *, beam: float = math.inf, tie_margin: float = 0.0
) -> tuple[float, list[slice]]:
    """The best score, and each source symbol's run. `targets` must be at most `longest` times `sources`.

    Of two paths within `tie_margin`, the one whose earlier symbols took more wins.
    """
    best: dict[int, tuple[float, tuple[int, ...]]] = {0: (0.0, ())}
    for place in range(sources):
        earliest = targets - longest * (sources - place - 1)
        reached: dict[int, tuple[float, tuple[int, ...]]] = {}
        for start, (so_far, ends) in best.items():
            for end in range(max(start, earliest), min(start + longest, targets) + 1):
                total = so_far + score(place, start, end)
                if end not in reached or total > reached[end][0] - tie_margin:
                    reached[end] = (total, (*ends, end))
        threshold = max(total for total, _ in reached.values()) - beam
        best = {end: path for end, path in reached.items() if path[0] >= threshold}
    total, ends = best[targets]
    return total, [slice(start, end) for start, end in zip((0, *ends), ends, strict=False)]
