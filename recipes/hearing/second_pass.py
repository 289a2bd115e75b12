"""Add one rescorer's weights to lm/hearing/weights.json. Run it after `tune`, with the model fetched."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from dialogue.acquisition.scoring import UNSCORED
from dialogue.acquisition.second_opinion import LETTERS, second_opinion
from dialogue.acquisition.weights import HearingWeights, SecondPassWeights
from dialogue.audio.foreground import foreground
from dialogue.lexicon.shipped import NAME, WORD
from dialogue.logmath import softmax
from dialogue.second_pass.catalogue import open_rescorer
from dialogue.second_pass.rescorer import Rescorer
from dialogue.spellnemes.model import SpellnemeModel
from recipes.conditions import Conditions
from recipes.hearing.held_out import tuning_conditions
from recipes.hearing.maximum_entropy import Choice, fit
from recipes.hearing.trials import BOTH, KNOWN, STRANGE_VOICE, Trial, importances, recognized
from recipes.hearing.tune import trial_options

EXPECTED = SecondPassWeights(own=0.4, homophone=0.2, frequency=0, first_pass=-0.2, blunder=0.4, unscored=-4)
SPREADS = SecondPassWeights(own=0.3, homophone=0.3, frequency=0.15, first_pass=0.2, blunder=0.2, unscored=3)
KNOWN_PER_OTHER_GROUP = 4


def choice(
    trial: Trial, rescorer: Rescorer, conditions: Conditions, model: SpellnemeModel, weights: HearingWeights
) -> tuple[str, Choice] | None:
    """The kind of weights that apply, and the first pass's scores with the features that the second adds."""
    ranking = trial.ranking(model, weights)
    found = ranking.hypotheses()
    listening = rescorer.listen(foreground(trial.samples(conditions)))
    if (opinion := second_opinion(listening, ranking, found, ranking.scorer, trial.kind)) is None:
        return None
    ((kind, features),) = opinion.features.items()
    scores = {word.spelling: word.score for word in found.words}
    scores |= {word.spelling: word.score for word in ranking.score(set(opinion.spellings) - {*scores, UNSCORED})}
    scores[UNSCORED] = max(found.log_residual, -1e3)
    rows = [opinion.spellings.index(spelling) if spelling in opinion.spellings else -1 for spelling in scores]
    right = trial.utterance.text if trial.utterance.text in scores else UNSCORED
    return kind, Choice(np.array(list(scores.values())), features[rows], np.array([s == right for s in scores]))


def fit_rescorer(
    trials: Sequence[Trial], rescorer: Rescorer, conditions: Conditions, weights: HearingWeights
) -> HearingWeights:
    model, fitted = SpellnemeModel.load(), dict(weights.second_pass)
    choices: dict[str, list[Choice]] = {WORD: [], NAME: [], LETTERS: []}
    for trial, importance in zip(tqdm(trials, rescorer.name, disable=None), importances(trials), strict=True):
        if found := choice(trial, rescorer, conditions, model, weights):
            choices[found[0]].append(found[1]._replace(importance=importance))
    for kind, own in choices.items():
        values, _ = fit(own, SPREADS, EXPECTED)
        fitted[f"{rescorer.name} {kind}"] = SecondPassWeights(*values.tolist())
        before = np.mean([c.is_right[c.scores[:-1].argmax()] for c in own])
        posteriors = [softmax(c.scores + c.features @ values)[:-1] for c in own]
        after = np.mean([c.is_right[p.argmax()] for c, p in zip(own, posteriors, strict=True)])
        print(f"{kind}: {len(own)} clips, right first {before:.0%} alone and {after:.0%} rescored; {values.round(2)}")
    return replace(weights, second_pass=fitted)


def sample(trials: Sequence[Trial], size: int) -> list[Trial]:
    """The first of each group. One breath uses the weights of words and of letters together, so it fits neither."""
    taken, chosen = Counter[str](), []
    for trial in trials:
        taken[trial.group] += 1
        is_wanted = trial.group != BOTH and taken[trial.group] <= size // (
            1 if trial.group in (KNOWN, STRANGE_VOICE) else KNOWN_PER_OTHER_GROUP
        )
        if is_wanted and (trial.heard.letter_nbest if trial.is_spelled else trial.heard.phone_nbest):
            chosen.append(trial)
    return chosen


if __name__ == "__main__":
    parser = trial_options(__doc__)
    parser.add_argument("rescorer", help="such as whisper-small")
    parser.add_argument(
        "--clips", type=int, default=300, help="of each group of known words; a quarter as many of each other group"
    )
    arguments = parser.parse_args()
    whisper = open_rescorer(arguments.rescorer)
    if whisper is None:
        parser.error("name a Whisper model")
    heard = sample(recognized(arguments.data, arguments.work, arguments.vosk_model, arguments.size), arguments.clips)
    fit_rescorer(heard, whisper, tuning_conditions(arguments.data), HearingWeights.load()).save()
