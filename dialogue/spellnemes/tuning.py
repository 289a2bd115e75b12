"""Weighs the models against each other on held-out words, which also calibrates the probabilities.

This is conditional logistic regression over each n-best list, with an L2 penalty towards the untuned weights.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dialogue.lexicon.entry import Entry
from dialogue.limits import DEFAULT_CANDIDATES
from dialogue.logmath import grouped_softmax
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.spellnemes.model_files import PRONOUNCE, SPELL, Manifest, RescoringWeights, setting_name

# Assumed, not fitted.
UNTUNED = RescoringWeights([0.15, 0.35, 0.35, 0.0], 0.95)

_UNTUNED_WITH_NETWORK = [0.1, 0.2, 0.2, 0.0, 0.5]
_L2 = 10.0
_PSEUDO_CASES = 10
_STEPS = 25

_Case = tuple[NDArray[np.float64], NDArray[np.bool_]]
"""The features of one input's candidates, and which of them are right."""


def tune_model(folder: Path, held_out: Sequence[Entry]) -> dict[str, RescoringWeights]:
    """Fits and stores the weights of every setting. The model must not have been trained on `held_out`."""
    model = SpellnemeModel(folder)
    usable = [e for e in held_out if model.alphabet.issuperset(e.spelling) and model.phones.issuperset(e.phones)]
    weights = {}
    for direction in (PRONOUNCE, SPELL):
        weights[setting_name(direction, fast=True)] = _fit(
            list(_cases(model, direction, usable, True)), UNTUNED.factors
        )
        if model.scorer.has_network(direction):
            cases = list(_cases(model, direction, usable, False))
            weights[setting_name(direction, fast=False)] = _fit(cases, _UNTUNED_WITH_NETWORK)
    dataclasses.replace(Manifest.load(folder), weights=weights).save(folder)
    return weights


def _cases(model: SpellnemeModel, direction: str, entries: Sequence[Entry], fast: bool) -> Iterator[_Case]:
    codes = model.scorer.codes
    answers = defaultdict(set)
    for entry in entries:
        sound = codes.strip_stress(codes.encode(entry.phones))
        answers[entry.spelling if direction == PRONOUNCE else sound].add((entry.spelling, sound))
    for given, right in answers.items():
        if candidates := model.scorer.candidates(direction, given, DEFAULT_CANDIDATES, fast=fast):
            marks = [(candidate.spelling, codes.strip_stress(candidate.codes)) in right for candidate in candidates]
            yield model.scorer.features(direction, candidates, fast=fast), np.array(marks)


def _fit(cases: list[_Case], untuned: list[float]) -> RescoringWeights:
    """Maximises the probability of the right answers by Newton's method, pulled towards `untuned` if they are few."""
    covered = [case for case in cases if case[1].any()]
    coverage = round((len(covered) + UNTUNED.coverage * _PSEUDO_CASES) / (len(cases) + _PSEUDO_CASES), 4)
    if not covered:
        return RescoringWeights(untuned, coverage)
    features, right = (np.concatenate(part) for part in zip(*covered, strict=True))
    sizes = [len(marks) for _, marks in covered]
    starts, case_of = np.cumsum([0, *sizes[:-1]]), np.repeat(np.arange(len(sizes)), sizes)

    factors = np.array(untuned)
    for _ in range(_STEPS):
        scores = features @ factors
        predicted, wanted = grouped_softmax(scores, starts), grouped_softmax(np.where(right, scores, -np.inf), starts)
        centred = features - np.add.reduceat(features * predicted[:, None], starts)[case_of]
        gradient = wanted @ centred - _L2 * (factors - untuned)
        hessian = (centred.T * predicted) @ centred + _L2 * np.eye(len(factors))
        factors += np.linalg.solve(hessian, gradient) / 2  # half steps, as a full one can overshoot
    return RescoringWeights(factors.round(4).tolist(), coverage)
