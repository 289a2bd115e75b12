"""Fits the ranking's weights by Gauss-Newton steps.

Each round ranks every trial under the present weights, notes how the score of each hypothesis would change with each
weight, and solves the log-linear problem that results. The right word is added to the hypotheses if no search found it,
or the fit would learn nothing from its worst cases. The residual terms are then fitted apart, as the right answer
whenever the right word was not found, which is what calibrates the probabilities.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dialogue.acquisition.priors import PronouncedSpelling
from dialogue.acquisition.ranking import LEAST_NBEST, Ranking
from dialogue.acquisition.scoring import EvidenceScorer, ScoredWord
from dialogue.acquisition.searches import guesses_by_sound
from dialogue.acquisition.weights import HearingWeights
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.shipped import NAME, WORD, shipped_lexicon
from dialogue.logmath import logsumexp
from dialogue.spellnemes.model import SpellnemeModel
from recipes.hearing.maximum_entropy import Choice, Floats, fit
from recipes.hearing.trials import NEW_SAID, Trial, importances

WORDS_KEPT = 30
KNOWN_MASS = 0.9
NUDGE = 0.01

# How far one round may be expected to move each weight. Spellings and names are mostly synthetic, so they
# move only their own.
SOUND_STEPS = {
    "posterior_scale": 0.05,
    "phone_prior": 0.1,
    "acoustic_scale": 0.1,
    "muddled_sound": 0.05,
    "missing_phone": 0.3,
    "matched_phone": 0.5,
}
PRIOR_STEPS = {"frequency": 0.1, "known": 2.0, "guessed": 1.0, "name_frequency": 0.1, "name_known": 2.0}
SPELLED_STEPS = {
    "letter_posterior_scale": 0.05,
    "misheard_letter": 0.5,
    "lost_letter": 0.7,
    "extra_letter": 0.5,
    "matched_letter": 0.5,
    "sound_when_spelled": 0.15,
}
STEPS = SOUND_STEPS | PRIOR_STEPS | SPELLED_STEPS
RESIDUAL_STEPS = {"unfound": 1.0, "unfound_when_spelled": 1.0, "filler": 3.0, "filler_phone": 0.5}
# The trigram and the longer n-grams agree so closely that, left free, its weight would follow the noise.
NEW_WORD_STEPS = {"joint": 0.2, "trigram": 0.02, "neural": 0.5, "letter_count": 0.3}


class Choices(NamedTuple):
    among_words: Choice
    with_residual: Choice
    """The words that were found, then the unfound ones and the filler."""


def changed(weights: HearingWeights, changes: Mapping[str, float]) -> HearingWeights:
    values = {name: getattr(weights.log_linear, name) + float(change) for name, change in changes.items()}
    return replace(weights, log_linear=replace(weights.log_linear, **values))


def _derivatives(words: Sequence[ScoredWord], ranking: Ranking, weights: HearingWeights, kind: str) -> Floats:
    scorer, shipped = ranking.scorer, ranking.vocabulary.shipped
    assert shipped

    def likelihoods(scorer: EvidenceScorer) -> Floats:
        sound = scorer.sound_scores([word.phones for word in words])
        return np.add(sound, scorer.letter_scores([word.spelling for word in words]))

    columns, before = {name: np.zeros(len(words)) for name in STEPS}, likelihoods(scorer)
    prefix = "name_" if kind == NAME else ""
    for name in SPELLED_STEPS if scorer.is_spelled else () if kind == NAME else SOUND_STEPS:
        columns[name] = (likelihoods(EvidenceScorer(scorer.evidence, changed(weights, {name: NUDGE}))) - before) / NUDGE
    for row, word in enumerate(() if scorer.is_spelled else words):
        parts = [word.spelling] if shipped.lookup(word.spelling) else word.spelling.split()
        if all(map(shipped.lookup, parts)):
            # The spellneme model finds known words too, and that share of their score owes nothing to the lexicon.
            listed = [
                PronouncedSpelling(word.spelling, entry.phones, prior) for entry, prior in shipped.lookup(word.spelling)
            ]
            share = math.exp(min(max(scorer.scores(listed)) - word.score, 0)) if listed else 1
            columns[f"{prefix}known"][row] = share * len(parts)
            columns[f"{prefix}frequency"][row] = share * sum(map(shipped.index.log_frequency, parts))
            columns["guessed"][row] = share * sum(kind == WORD and not shipped.index.attested(part) for part in parts)
    return np.column_stack(list(columns.values()))


def _choices(trial: Trial, ranking: Ranking, weights: HearingWeights, importance: float) -> Choices:
    found, truth = ranking.hypotheses(), trial.utterance.text
    words = [word for rank, word in enumerate(found.words) if rank < WORDS_KEPT or word.spelling == truth]
    is_right = [word.spelling == truth for word in words]
    residual = np.zeros((len(words) + 2, len(RESIDUAL_STEPS)))
    residual[-2, int(ranking.scorer.is_spelled)] = 1
    residual[-1, 2:] = 1, len(ranking.scorer.best_phones)
    scores = np.maximum([*(word.score for word in words), found.log_unfound, found.log_filler], -1e3)
    with_residual = Choice(scores, residual, np.array(is_right + [not any(is_right)] * 2), importance)
    words += [] if any(is_right) else ranking.score([truth])
    among_words = Choice(
        np.array([word.score for word in words]),
        _derivatives(words, ranking, weights, trial.kind),
        np.array([word.spelling == truth for word in words]),
        importance,
    )
    return Choices(among_words, with_residual)


def step(
    trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights, *, residual_only: bool
) -> tuple[HearingWeights, list[Choice]]:
    """The new weights, and the trials' scores under the old ones."""
    choices = [
        _choices(trial, trial.ranking(model, weights), weights, importance)
        for trial, importance in zip(trials, importances(trials), strict=True)
    ]
    steps = RESIDUAL_STEPS if residual_only else STEPS
    changes, loss = fit(
        [pair.with_residual if residual_only else pair.among_words for pair in choices], list(steps.values())
    )
    print(f"loss {loss:.3f}")
    scored = [pair.with_residual for pair in choices]
    if residual_only:
        scored = [choice._replace(scores=choice.scores + choice.features @ changes) for choice in scored]
    weights = changed(weights, dict(zip(steps, changes, strict=True)))
    # A sound never counts for more beside letters than alone, or saying a word could spoil its spelling.
    return changed(weights, {"sound_when_spelled": min(1 - weights.log_linear.sound_when_spelled, 0)}), scored


def fit_new_words(trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights) -> HearingWeights:
    """Which of the new words found is the right one."""
    choices = []
    for trial in (trial for trial in trials if trial.group in NEW_SAID and trial.heard.phone_nbest):
        ranking = trial.ranking(model, weights)
        sound = ranking.scorer.sounds[0]
        guesses, features = guesses_by_sound(model, sound, LEAST_NBEST, weights.log_linear)
        is_right = np.array([guess.spelling == trial.utterance.text for guess in guesses])
        if is_right.any():
            scores = sound.score(encode_pronunciations(" ".join(guess.phones) for guess in guesses)) + features[:, 0]
            choices.append(Choice(scores, features, is_right))
    fitted = dict(zip(NEW_WORD_STEPS, fit(choices, list(NEW_WORD_STEPS.values()))[0].tolist(), strict=True))
    return replace(weights, log_linear=replace(weights.log_linear, **fitted))


def normalised(weights: HearingWeights) -> HearingWeights:
    """The fit fixes only one prior against another. Names, learned words and directories need them on a true scale."""
    words, names, present = shipped_lexicon(WORD), shipped_lexicon(NAME), weights.log_linear
    spellings = {entry.spelling for entry in words}
    as_words = logsumexp(
        present.frequency * words.log_frequency(word) + present.guessed * words.is_guess(word) for word in spellings
    )
    as_names = logsumexp(present.name_frequency * names.log_frequency(word) for word in spellings)
    changes = dict.fromkeys(("known", "new", "filler"), math.log(KNOWN_MASS) - as_words - present.known)
    changes["name_known"] = math.log(KNOWN_MASS) - as_names - present.name_known
    # Every name that we tune on is in the lexicon, so a fitted share for the others would shrink with each run.
    changes["name_new"] = math.log(1 - KNOWN_MASS) - present.name_new
    return changed(weights, changes)
