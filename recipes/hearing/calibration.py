"""Fits the weights that change no order, but make the first word's probability hold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dialogue.acquisition.calibration import entropy_of_lone_sound
from dialogue.acquisition.weights import HearingWeights
from dialogue.logmath import logsumexp
from dialogue.spellnemes.model import SpellnemeModel
from recipes.hearing.maximum_entropy import Choice, fit
from recipes.hearing.trials import NEW_SAID, Trial, importances

CLARITY_SPREADS = {"clear_sound": 2.0, "sound_entropy": 1.0}


def fit_clarity(trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights) -> HearingWeights:
    said, new = [t for t in trials if not t.is_spelled], [t for t in trials if t.group in NEW_SAID]
    fitted = _fit_shift(said, model, weights, use_lexicon=True)
    alone = _fit_shift(new, model, weights, use_lexicon=False)
    fitted |= {f"{name}_without_lexicon": value for name, value in alone.items()}
    return replace(weights, log_linear=replace(weights.log_linear, **fitted))


def _fit_shift(
    trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights, *, use_lexicon: bool
) -> dict[str, float]:
    choices = []
    for trial, importance in zip(trials, importances(trials), strict=True):
        ranking = trial.ranking(model, weights, use_lexicon=use_lexicon)
        found, entropy = ranking.hypotheses(), entropy_of_lone_sound(ranking.scorer.evidence)
        if found.words and entropy is not None:
            others = logsumexp([*(word.score for word in found.words[1:]), found.log_residual])
            is_right = found.words[0].spelling == trial.utterance.text
            scores, features = np.array([found.words[0].score, others]), np.array([[1, entropy], [0, 0]])
            choices.append(Choice(scores, features, np.array([is_right, not is_right]), importance))
    return dict(zip(CLARITY_SPREADS, fit(choices, list(CLARITY_SPREADS.values()))[0].tolist(), strict=True))
