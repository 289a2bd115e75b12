"""Arithmetic on log probabilities that neither overflows nor underflows."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

_LEAST_PROBABILITY = 1e-30


def logsumexp(values: Iterable[float]) -> float:
    """Minus infinity for no values. Plain Python, which is quicker than NumPy for the few terms of a word."""
    terms = list(values)
    top = max(terms, default=-math.inf)
    return top + math.log(sum(math.exp(term - top) for term in terms)) if top > -math.inf else top


def softmax(scores: ArrayLike) -> NDArray[np.float64]:
    """Normalised over all the scores, whatever their shape."""
    values = np.asarray(scores, np.float64)
    weights = np.exp(values - values.max(initial=-np.inf))
    return np.asarray(weights / weights.sum())


def grouped_softmax(scores: NDArray[np.float64], starts: NDArray[np.int64]) -> NDArray[np.float64]:
    """Normalised within each run of scores. `starts` holds the index at which each run begins."""
    sizes = np.diff(starts, append=len(scores))
    weights = np.exp(scores - np.repeat(np.maximum.reduceat(scores, starts), sizes))
    return np.asarray(weights / np.repeat(np.add.reduceat(weights, starts), sizes))


def floored_log(probability: float) -> float:
    """Finite even for a probability that was rounded to zero."""
    return math.log(max(probability, _LEAST_PROBABILITY))
