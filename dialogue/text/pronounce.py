"""Pronounces any written word, given a way to pronounce plain ones."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable

from dialogue.phonology.phones import Phones
from dialogue.text.tokenize import Piece, Script, split_word

Weighted = tuple[Phones, float]
PronouncePlain = Callable[[str], Iterable[Weighted]]
"""From a lower-case word in the model's alphabet to its pronunciations and their probabilities."""


def pronounce_written(text: str, pronounce_plain: PronouncePlain, n: int, script: Script) -> list[Weighted]:
    """The n likeliest pronunciations, best first. Pieces are taken to be independent."""
    best: list[Weighted] = [((), 1.0)]
    for piece in split_word(text, script):
        endings = _likeliest(_readings(piece, pronounce_plain), n)
        best = _likeliest(((start + end, p * q) for start, p in best for end, q in endings), n)
    return best


def _readings(piece: Piece, pronounce_plain: PronouncePlain) -> list[Weighted]:
    share = 1 - sum(probability for _, probability in piece.readings)
    as_word = pronounce_plain(piece.word) if piece.word else ()
    return [*piece.readings, *((phones, share * probability) for phones, probability in as_word)]


def _likeliest(readings: Iterable[Weighted], n: int) -> list[Weighted]:
    totals: defaultdict[Phones, float] = defaultdict(float)
    for phones, probability in readings:
        totals[phones] += probability
    return heapq.nlargest(n, totals.items(), key=lambda reading: reading[1])
