"""Counts an error model's rules in aligned pairs, each edit with its neighbours (Brill and Moore 2000)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from dialogue.correction.channel import UNSEEN, EditChannel
from dialogue.spellnemes.alignment import EmAligner, Shape

Pieces = list[tuple[str, str]]
"""A pair of strings, meant and written, cut into aligned pieces."""

ONE_TO_ONE = ((1, 1), (1, 0), (0, 1))

_POSITIONS = START, INSIDE, END = range(3)
_DISCOUNT = 0.6  # of each count: most rules with context are seen once, and would otherwise be overrated
_CONTEXT_STRENGTH = 8
_POSITION_STRENGTH = 25
_KIND_STRENGTH = 20


def align_all(pairs: Sequence[tuple[str, str]], shapes: Sequence[Shape], *, copies: bool) -> list[Pieces]:
    # Pairs that are spelled right teach the aligner that a symbol mostly stands for itself.
    aligner = EmAligner([*pairs, *((meant, meant) for meant, _ in pairs if copies)], shapes, iterations=5)
    return [[("".join(a), "".join(b)) for a, b in aligner.align(*pair) or ()] for pair in pairs]


def count_rules(pairs: Sequence[Pieces], longest: int, *, copies: bool) -> EditChannel:
    """`longest` bounds the pieces in a rule."""
    made: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0, 0, 0])
    opportunities: Counter[tuple[str, int]] = Counter()
    for pieces in pairs:
        word = "".join(meant for meant, _ in pieces)
        for meant, written, start in set(_runs(pieces, longest)):
            if not (copies and meant == written):
                made[meant, written][_position(start, start + len(meant), word)] += 1
        spans = [(start, end) for start in range(len(word) + 1) for end in range(start, len(word) + 1)]
        opportunities.update((word[a:b], _position(a, b, word)) for a, b in spans if b - a <= 2 * longest)
    usual = _usual_slips(made, opportunities) if copies else {}
    rules = {}
    for meant, written in sorted({*made, *usual}):
        counts, totals = made[meant, written], [opportunities[meant, position] for position in _POSITIONS]
        if (meant, written) in usual:
            anywhere = (sum(counts) + _KIND_STRENGTH * usual[meant, written]) / (sum(totals) + _KIND_STRENGTH)
        elif sum(counts) > 1 or len(meant) < (4 if copies else 2):
            anywhere = (sum(counts) - _DISCOUNT) / (sum(totals) + _CONTEXT_STRENGTH)
        else:
            continue
        rules[meant, written] = [
            round(
                math.log((max(count - _DISCOUNT, 0) + _POSITION_STRENGTH * anywhere) / (total + _POSITION_STRENGTH)), 1
            )
            for count, total in zip(counts, totals, strict=True)
        ]
    rules = {rule: scores for rule, scores in rules.items() if max(scores) > UNSEEN}
    return EditChannel([meant for meant, _ in rules], [written for _, written in rules], list(rules.values()), copies)


def _runs(pieces: Pieces, longest: int) -> Iterator[tuple[str, str, int]]:
    """Every run of neighbouring pieces, with its offset in the meant string."""
    offset = 0
    for first, (first_meant, _) in enumerate(pieces):
        meant = written = ""
        for more_meant, more_written in pieces[first : first + longest]:
            meant, written = meant + more_meant, written + more_written
            yield meant, written, offset
        offset += len(first_meant)


def _position(start: int, end: int, word: str) -> int:
    return START if start == 0 else END if end == len(word) else INSIDE


def _usual_slips(
    made: Mapping[tuple[str, str], list[int]], opportunities: Counter[tuple[str, int]]
) -> dict[tuple[str, str], float]:
    """Swapping, doubling and undoubling befall any symbol: each such rule starts from the rate of its kind."""
    symbols = sorted({meant for meant, _ in opportunities if len(meant) == 1})
    kinds = (
        [(a + b, b + a) for a, b in product(symbols, repeat=2) if a != b],
        [(a, a + a) for a in symbols],
        [(a + a, a) for a in symbols],
    )
    rates: dict[tuple[str, str], float] = {}
    for kind in kinds:
        count = sum(sum(made.get(rule, ())) for rule in kind)
        total = sum(opportunities[meant, position] for meant, _ in kind for position in _POSITIONS)
        rates |= dict.fromkeys(kind, (count + 1) / (total + _KIND_STRENGTH))
    return rates
