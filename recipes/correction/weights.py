"""Fits the weights of each kind of writer, so that the intended words are as probable as can be."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from dialogue.correction.scoring import FEATURES, Floats
from dialogue.correction.stored import MixtureComponent

_PENALTY = 0.3
_STARTS: tuple[MixtureComponent, ...] = (
    {"letters": 1, "phones": 0.1, "by_ear": 0.1, "frequency": 0.5, "new": -15},
    {"letters": 0.1, "phones": 0.4, "by_ear": 0.5, "frequency": 0.5, "new": -15},
)


class Example(NamedTuple):
    table: Floats
    right_row: int
    source: str


def fit_writers(examples: Sequence[Example], left_out: Collection[str] = ()) -> list[MixtureComponent]:
    names = [name for name in FEATURES if name not in left_out]
    rows = np.concatenate([example.table for example in examples])[:, [FEATURES.index(name) for name in names]]
    scale = np.sqrt((rows**2).sum(axis=0) / np.maximum((rows != 0).sum(axis=0), 1)) + 1e-9
    rows /= scale
    sizes = np.array([len(example.table) for example in examples])
    starts = np.cumsum(sizes) - sizes
    right = starts + [example.right_row for example in examples]
    first = np.array([[writer.get(name, 0) for name in names] for writer in _STARTS]) * scale

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights = flat.reshape(first.shape)
        scores = weights @ rows.T
        scores -= np.repeat(np.maximum.reduceat(scores.max(axis=0), starts), sizes)
        masses = np.exp(np.maximum(scores, -60))
        totals, wanted = np.add.reduceat(masses.sum(axis=0), starts), masses[:, right].sum(axis=0)
        gradient = (masses / np.repeat(totals, sizes)) @ rows - (masses[:, right] / wanted) @ rows[right]
        drift = (weights - first) / scale
        value = np.log(totals / wanted).sum() + _PENALTY * (drift**2).sum() / 2
        return float(value), (gradient + _PENALTY * drift / scale).ravel()

    fitted = minimize(loss, first.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": 250, "maxcor": 40}).x
    return [dict(zip(names, np.round(row, 3).tolist(), strict=True)) for row in fitted.reshape(first.shape) / scale]
