"""Fits the ranking's weights by Gauss-Newton steps.

Each round ranks every trial under the present weights, notes how the score of each hypothesis would change with each
weight, and solves the log-linear problem that results. When the right word was not found, the residual terms are the
right answer, which is what calibrates the probabilities.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dialogue.acquisition.ranking import LEAST_NBEST, Hypotheses, Ranking
from dialogue.acquisition.scoring import EvidenceScorer, ScoredWord
from dialogue.acquisition.searches import CandidateSearch, new_word_features
from dialogue.acquisition.weights import HearingWeights
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.shipped import NAME, WORD, shipped_lexicon
from dialogue.spellnemes.model import SpellnemeModel
from recipes.hearing.maximum_entropy import Choice, Floats, fit
from recipes.hearing.trials import NEW, Trial, importances

WORDS_KEPT = 30
KNOWN_MASS = 0.88
# How far one round may be expected to move each weight.
SOUND_STEPS = {
    "posterior_scale": 0.03, "phone_prior": 0.1, "acoustic_scale": 0.1, "missing_phone": 0.3, "matched_phone": 0.3,
    "sound_when_spelled": 0.15,
}  # fmt: skip
LETTER_STEPS = {
    "letter_posterior_scale": 0.05, "misheard_letter": 0.5, "lost_letter": 0.7, "extra_letter": 0.5,
    "matched_letter": 0.7,
}  # fmt: skip
PRIOR_STEPS = {
    "frequency": 0.1, "known": 2, "guessed": 1, "name_frequency": 0.1, "name_known": 2,
    "unfound": 1, "unfound_when_spelled": 1, "filler": 3, "filler_phone": 0.5,
}  # fmt: skip
STEPS = SOUND_STEPS | LETTER_STEPS | PRIOR_STEPS
NEW_WORD_STEPS = {"joint": 0.2, "trigram": 0.2, "neural": 0.5, "letter_count": 0.3}
NUDGE = 0.01


def changed(weights: HearingWeights, changes: dict[str, float]) -> HearingWeights:
    values = {name: getattr(weights.log_linear, name) + float(change) for name, change in changes.items()}
    return replace(weights, log_linear=replace(weights.log_linear, **values))


def hypotheses_of(trial: Trial, found: Hypotheses) -> tuple[list[ScoredWord], Floats, list[bool]]:
    """The best words; and their scores and rightness, followed by those of the unfound words and the filler."""
    words = [
        word for rank, word in enumerate(found.words) if rank < WORDS_KEPT or word.spelling == trial.utterance.text
    ]
    is_right = [word.spelling == trial.utterance.text for word in words]
    scores = np.maximum([*(word.score for word in words), found.log_unfound, found.log_filler], -1e3)
    return words, scores, is_right + [not any(is_right)] * 2


def _choice(trial: Trial, ranking: Ranking, weights: HearingWeights, importance: float) -> Choice:
    found, scorer = ranking.hypotheses(), ranking.scorer
    words, scores, is_right = hypotheses_of(trial, found)
    filler = ScoredWord(words[0].spelling, {scorer.best_phones or words[0].phones: 0})
    stand_ins = [*words, max(found.new, key=lambda word: word.score, default=filler), filler]

    def likelihoods(scorer: EvidenceScorer) -> Floats:
        sound = scorer.sound_scores([word.phones for word in stand_ins])
        return np.add(sound, scorer.letter_scores([word.spelling for word in stand_ins]))

    columns, before = {name: np.zeros(len(scores)) for name in STEPS}, likelihoods(scorer)
    for name in [*(SOUND_STEPS if scorer.sounds else ()), *(LETTER_STEPS if scorer.letters else ())]:
        columns[name] = (likelihoods(EvidenceScorer(scorer.evidence, changed(weights, {name: NUDGE}))) - before) / NUDGE
    lexicon, prefix = shipped_lexicon(trial.kind), "name_" * (trial.kind == NAME)
    for row, word in enumerate(words):
        for part in [word.spelling] if ranking.vocabulary.written(word.spelling) else word.spelling.split():
            if ranking.vocabulary.written(part):
                columns[f"{prefix}known"][row] += 1
                columns[f"{prefix}frequency"][row] += lexicon.log_frequency(part)
                columns["guessed"][row] += trial.kind == WORD and lexicon.is_guess(part)
    columns["unfound_when_spelled" if scorer.is_spelled else "unfound"][-2] = 1
    columns["filler"][-1], columns["filler_phone"][-1] = 1, len(scorer.best_phones)
    return Choice(scores, np.column_stack(list(columns.values())), np.array(is_right), importance)


def step(
    trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights
) -> tuple[HearingWeights, list[Choice]]:
    choices = [
        _choice(t, t.ranking(model, weights), weights, share)
        for t, share in zip(trials, importances(trials), strict=True)
    ]
    changes, loss = fit(choices, list(STEPS.values()))
    print(f"loss {loss:.3f}")
    return changed(weights, dict(zip(STEPS, changes, strict=True))), choices


def fit_new_words(trials: Sequence[Trial], model: SpellnemeModel, weights: HearingWeights) -> HearingWeights:
    """Which of the new words found is the right one."""
    choices = []
    for trial in (trial for trial in trials if trial.group == NEW and trial.heard.phone_nbest):
        ranking = trial.ranking(model, weights)
        sound = ranking.scorer.sounds[0]
        guesses = CandidateSearch(model, ranking.vocabulary, weights.log_linear, LEAST_NBEST).guesses_by_sound(sound)
        is_right = np.array([guess.spelling == trial.utterance.text for guess in guesses])
        if is_right.any():
            features = new_word_features(model, guesses, neural=True)
            scores = sound.score(encode_pronunciations(" ".join(guess.phones) for guess in guesses)) + features[:, 0]
            choices.append(Choice(scores, features, is_right))
    fitted, _ = fit(choices, list(NEW_WORD_STEPS.values()))
    return replace(
        weights, log_linear=replace(weights.log_linear, **dict(zip(NEW_WORD_STEPS, fitted.tolist(), strict=True)))
    )


def normalised(weights: HearingWeights) -> HearingWeights:
    """The fit fixes only one prior against another. Learned words and directories need them on a true scale."""
    lexicon, present = shipped_lexicon(WORD), weights.log_linear
    mass = sum(
        math.exp(
            present.known + present.frequency * lexicon.log_frequency(word) + present.guessed * lexicon.is_guess(word)
        )
        for word in {entry.spelling for entry in lexicon}
    )
    return changed(weights, dict.fromkeys(("known", "name_known", "new", "filler"), math.log(KNOWN_MASS / mass)))
