"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998), a whole order at a time.

    P(unit | history) = (count - discount(count)) / total(history) + backoff(history) P(unit | shorter history)

It is estimated here because KenLM's Python package can read models, but does not install `lmplz`, which builds them.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dialogue.spellnemes.ngram import STEPS_PER_DECADE, Ngram

_Integers = NDArray[np.int64]
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_LEAST_LOG10 = -30
_UNPRUNED_ORDERS = 3


@dataclass
class _Level:
    """The n-grams of one length, sorted. `parents` and `suffixes` index the level below."""

    tokens: _Integers
    parents: _Integers
    suffixes: _Integers
    counts: _Integers
    starts_word: NDArray[np.bool_]


def estimate(words: Sequence[Sequence[int]], unit_count: int, order: int, *, step: int = 1) -> Ngram:
    """Units that never occur still get a probability. A coarser `step` of rounding makes a smaller file."""
    levels = _count(words, unit_count, order)
    probabilities = [np.full(1, 1 / (unit_count + 1))]
    backoffs = []
    for level, longer in itertools.zip_longest(levels, levels[1:]):
        counts = level.counts.copy()
        if longer:  # below the top order, count the distinct tokens before an n-gram, unless none can come
            counts = np.where(level.starts_word, counts, np.bincount(longer.suffixes, minlength=len(counts)))
        counts[level.tokens == unit_count + 1] = 0
        discounts = _discounts(counts)[np.minimum(counts, 3)]
        totals, freed = (np.bincount(level.parents, part, len(probabilities[-1])) for part in (counts, discounts))
        backoff = np.divide(freed, totals, out=np.ones(len(totals)), where=totals > 0)
        own = (counts - discounts) / totals[level.parents]
        probabilities.append(own + backoff[level.parents] * probabilities[-1][level.suffixes])
        backoffs.append(backoff)
    backoffs.append(np.ones(len(probabilities[-1])))
    probabilities[1][-1] = 0  # the start of a word is never predicted

    kept = [np.ones(1, bool), *_worth_keeping(levels)]
    child_counts = [
        np.bincount(level.parents[keep], minlength=len(parents))
        for level, parents, keep in zip(levels, kept, kept[1:], strict=False)
    ]
    keep = np.concatenate(kept)
    children = np.concatenate([*child_counts, np.zeros(len(kept[-1]), int)])[keep]
    tokens = np.concatenate([[0], *(level.tokens for level in levels)])[keep]
    narrow = np.min_scalar_type(unit_count + 2)
    return Ngram(
        tokens.astype(narrow),
        children.astype(narrow),
        _in_steps(np.concatenate(probabilities)[keep], step),
        _in_steps(np.where(children > 0, np.concatenate(backoffs)[keep], 1), step),
    )


def _count(words: Sequence[Sequence[int]], unit_count: int, order: int) -> list[_Level]:
    end, start, size = unit_count, unit_count + 1, unit_count + 2
    text = np.fromiter(itertools.chain.from_iterable((start, *word, end) for word in words), np.int64)
    everything, root = np.arange(size), np.zeros(size, np.int64)
    levels = [_Level(everything, root, root, np.bincount(text, minlength=size), everything == start)]
    ending_here = text.copy()  # the number of the last level's n-gram that ends at each position
    positions = np.arange(len(text))
    for _ in range(order - 1):
        positions = positions[text[positions] != end] + 1
        keys, numbers = np.unique(ending_here[positions - 1] * size + text[positions], return_inverse=True)
        parents, tokens = np.divmod(keys, size)
        suffixes = np.empty_like(keys)
        suffixes[numbers] = ending_here[positions]
        levels.append(_Level(tokens, parents, suffixes, np.bincount(numbers), levels[-1].starts_word[parents]))
        ending_here[positions] = numbers
    return levels


def _discounts(counts: _Integers) -> NDArray[np.float64]:
    """For counts of 0, 1, 2 and more. The estimates need a corpus of some size; a tiny one gets fixed values."""
    n = np.bincount(np.minimum(counts, 5), minlength=6)
    if n[1:5].all():
        ratio = n[1] / (n[1] + 2 * n[2])
        estimates = [count - (count + 1) * ratio * n[count + 1] / n[count] for count in (1, 2, 3)]
        if min(estimates) > 0:
            return np.array([0, *estimates])
    return np.array([0, *_FALLBACK_DISCOUNTS])


def _worth_keeping(levels: list[_Level]) -> list[NDArray[np.bool_]]:
    """A long history adds nothing once its shorter form was met only once: both point at the same word.

    Whole histories go, so what is left still sums to one.
    """
    kept = [np.ones(len(level.tokens), bool) for level in levels[:_UNPRUNED_ORDERS]]
    for index in range(_UNPRUNED_ORDERS, len(levels)):
        shorter_histories = levels[index - 1].suffixes[levels[index].parents]
        kept.append(levels[index - 2].counts[shorter_histories] > 1)
    return kept


def _in_steps(probabilities: NDArray[np.float64], step: int) -> NDArray[np.int16]:
    logs = np.log10(np.maximum(probabilities, 10.0**_LEAST_LOG10))
    rounded: NDArray[np.int16] = (np.round(logs * STEPS_PER_DECADE / step) * step).astype(np.int16)
    return rounded
