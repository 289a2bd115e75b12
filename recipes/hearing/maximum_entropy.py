"""Fits the weights of a log-linear choice among hypotheses, by conditional likelihood."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from dialogue.logmath import logsumexp

Floats = NDArray[np.float64]

OUTLIER = 2e-3  # the chance of a wrong label or a ruined clip, which must not steer the fit


class Choice(NamedTuple):
    scores: Floats
    features: Floats
    """[hypothesis, weight]: how each score changes with each weight."""
    is_right: NDArray[np.bool_]
    importance: float = 1


def fit(
    choices: Sequence[Choice], spreads: Sequence[float], mean: Sequence[float] | None = None
) -> tuple[Floats, float]:
    """The best changes to the weights, under a Gaussian prior about `mean`; and the mean loss in nats after them."""
    sizes = [len(choice.scores) for choice in choices]
    starts, owner = np.cumsum([0, *sizes[:-1]]), np.repeat(np.arange(len(choices)), sizes)
    scores = np.concatenate([choice.scores - logsumexp(choice.scores) for choice in choices])
    features = np.concatenate([choice.features for choice in choices]) * spreads
    is_right = np.concatenate([choice.is_right for choice in choices])
    importance = np.array([choice.importance for choice in choices], float)
    importance /= importance.mean()
    centre = np.zeros(len(spreads)) if mean is None else np.divide(mean, spreads)

    def loss(change: Floats) -> tuple[float, Floats]:
        tried = scores + features @ change
        posteriors = np.exp(tried - np.maximum.reduceat(tried, starts)[owner])
        posteriors /= np.add.reduceat(posteriors, starts)[owner]
        right = np.add.reduceat(posteriors * is_right, starts)
        pull = posteriors * (is_right - right[owner]) * (importance / (right + OUTLIER))[owner]
        offset = change - centre
        return float(offset @ offset / 2 - importance @ np.log(right + OUTLIER)), offset - pull @ features

    found = minimize(loss, centre, jac=True, method="L-BFGS-B")
    return found.x * spreads, float(found.fun / len(choices))
