"""Fits the weights that change no order, but make the first word's probability hold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dialogue.acquisition.calibration import entropy_of_lone_sound
from dialogue.acquisition.weights import HearingWeights
from dialogue.logmath import logsumexp
from dialogue.spellnemes.model import SpellnemeModel
from recipes.hearing.log_linear import RESIDUAL_STEPS, changed
from recipes.hearing.maximum_entropy import Choice, fit
from recipes.hearing.trials import NEW_IN_A_REAL_VOICE, Trial, importances

CLARITY_SPREADS = {"clear_sound": 2.0, "sound_entropy": 1.0}


def fit_without_lexicon(trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights) -> HearingWeights:
    choices = []
    for trial in (trial for trial in trials if trial.group == NEW_IN_A_REAL_VOICE):
        found = trial.ranking(model, weights, use_lexicon=False).hypotheses()
        if found.words:
            others = logsumexp([*(word.score for word in found.words[1:]), found.log_filler])
            is_right = found.words[0].spelling == trial.utterance.text
            scores, features = np.array([found.words[0].score, others, found.log_unfound]), np.eye(3)[:, 2:]
            choices.append(Choice(scores, features, np.array([is_right, not is_right, not is_right])))
    return changed(weights, {"unfound_without_lexicon": fit(choices, [RESIDUAL_STEPS["unfound"]])[0][0]})


def fit_clarity(trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights) -> HearingWeights:
    choices, said = [], [trial for trial in trials if not trial.is_spelled]
    for trial, importance in zip(said, importances(said), strict=True):
        ranking = trial.ranking(model, weights)
        found, entropy = ranking.hypotheses(), entropy_of_lone_sound(ranking.scorer.evidence)
        if found.words and entropy is not None:
            others = logsumexp([*(word.score for word in found.words[1:]), found.log_residual])
            is_right = found.words[0].spelling == trial.utterance.text
            scores, features = np.array([found.words[0].score, others]), np.array([[1, entropy], [0, 0]])
            choices.append(Choice(scores, features, np.array([is_right, not is_right]), importance))
    fitted = dict(zip(CLARITY_SPREADS, fit(choices, list(CLARITY_SPREADS.values()))[0].tolist(), strict=True))
    return replace(weights, log_linear=replace(weights.log_linear, **fitted))
