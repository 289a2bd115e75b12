"""Fits lm/names/weights.json on words that no model of the ensemble was trained on."""

import argparse
import json
import random
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.logmath import grouped_softmax
from dialogue.names.ensemble import FEATURES, FORMAT, WEIGHTS, Floats
from dialogue.names.pronouncer import SHIPPED, NamePronouncer
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.spellnemes.model import SpellnemeModel
from recipes.names.examples import Corpus, Pronounced, read_corpora
from recipes.names.wiktionary import merged

CMUDICT_WORDS = 2400
CAPITALISED = 0.25  # the share of those that are given as names are
WIKTIONARY_WEIGHT = 2
L2 = 1.0


class Case(NamedTuple):
    features: Floats
    is_right: NDArray[np.bool_]
    world: float
    weight: float


def cases(names: NamePronouncer, corpus: Corpus) -> Iterator[Case]:
    def case(written: str, words: Pronounced, form: Callable[[Phones], Phones], weight: float) -> Case:
        analysis, right = names.analyse(written), set(map(form, words[written.lower()]))
        pool = names.pool(analysis, DEFAULT_CANDIDATES)
        is_right = np.array([form(phones) in right for phones in pool.candidates])
        return Case(pool.features - pool.features.mean(axis=0), is_right, analysis.world, weight)

    rng = random.Random(0)
    for word in rng.sample(sorted(corpus.cmudict), CMUDICT_WORDS):
        yield case(word.capitalize() if rng.random() < CAPITALISED else word, corpus.cmudict, strip_stress, 1)
    for name in corpus.wiktionary:
        yield case(name.capitalize(), corpus.wiktionary, merged, WIKTIONARY_WEIGHT)


def fit(found: Sequence[Case]) -> tuple[Floats, Floats]:
    """The weights as [feature, CMUdict or world], and how often the pool of each kind has the right answer."""
    covered = [case for case in found if case.is_right.any()]
    table = np.vstack([np.kron(case.features, [1 - case.world, case.world]) for case in covered])
    is_right, sizes = np.concatenate([case.is_right for case in covered]), [len(case.is_right) for case in covered]
    starts, weights = np.cumsum([0, *sizes[:-1]]), np.array([case.weight for case in covered])

    def loss_and_gradient(factors: Floats) -> tuple[float, Floats]:
        posteriors = grouped_softmax(table @ factors, starts)
        right = np.add.reduceat(posteriors * is_right, starts) + 1e-30
        errors = (posteriors - posteriors * is_right / np.repeat(right, sizes)) * np.repeat(weights, sizes)
        return -weights @ np.log(right) + L2 * factors @ factors / 2, errors @ table + L2 * factors

    factors = minimize(loss_and_gradient, np.zeros(table.shape[1]), jac=True, method="L-BFGS-B").x
    mixtures = np.array([[1 - case.world, case.world] for case in found])
    coverage = np.linalg.lstsq(mixtures, np.array([case.is_right.any() for case in found], float))[0]
    return factors.reshape(-1, 2), np.minimum(coverage, 1)


def write_weights(weights: Floats, coverage: Floats) -> None:
    by_feature = dict(zip(FEATURES, weights.round(4).tolist(), strict=True))
    stored = {"format": FORMAT, "weights": by_feature, "coverage": coverage.round(4).tolist()}
    (SHIPPED / WEIGHTS).write_text(json.dumps(stored) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data, model = parser.parse_args().data, SpellnemeModel.load()
    if not (SHIPPED / WEIGHTS).exists():
        write_weights(np.zeros((len(FEATURES), 2)), np.ones(2))
    write_weights(*fit(list(cases(NamePronouncer(model), read_corpora(data, model)[1]))))


if __name__ == "__main__":
    main()
