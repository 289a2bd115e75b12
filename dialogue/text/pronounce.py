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
    return pronounce_pieces(split_word(text, script), lambda piece: pronounce_plain(piece.word), n)


def pronounce_pieces(pieces: Iterable[Piece], as_word: Callable[[Piece], Iterable[Weighted]], n: int) -> list[Weighted]:
    best: list[Weighted] = [((), 1.0)]
    for piece in pieces:
        endings = _likeliest(_readings(piece, as_word(piece) if piece.word else ()), n)
        best = _likeliest(((start + end, p * q) for start, p in best for end, q in endings), n)
    return best


def _readings(piece: Piece, as_word: Iterable[Weighted]) -> list[Weighted]:
    share = 1 - sum(probability for _, probability in piece.readings)
    return [*piece.readings, *((phones, share * probability) for phones, probability in as_word)]


def _likeliest(readings: Iterable[Weighted], n: int) -> list[Weighted]:
    totals: defaultdict[Phones, float] = defaultdict(float)
    for phones, probability in readings:
        totals[phones] += probability
    return heapq.nlargest(n, totals.items(), key=lambda reading: reading[1])
