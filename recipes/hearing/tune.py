"""Write lm/hearing/weights.json from speech that the acoustic model never heard and that is not dev speech."""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from dialogue.acquisition.weights import PATH, HearingWeights
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.logmath import softmax
from dialogue.phonology.phones import strip_stress
from dialogue.resources import MODELS
from dialogue.spellnemes.model import SpellnemeModel
from recipes.hearing.calibration import fit_clarity
from recipes.hearing.confusions import Pair, learn_confusions
from recipes.hearing.log_linear import fit_new_words, normalised, step
from recipes.hearing.maximum_entropy import Choice
from recipes.hearing.trials import KNOWN, NEW, Trial, recognized

RESIDUAL_ROWS = 2


def closest_pair(trial: Trial) -> Pair:
    heard = tuple(trial.heard.phone_nbest[0].text.split())
    listed = (entry.phones for entry in shipped_lexicon().attested(trial.utterance.text))
    return min(listed, key=lambda phones: Levenshtein.distance(strip_stress(phones), heard)), heard


def with_confusions(weights: HearingWeights, trials: Sequence[Trial]) -> HearingWeights:
    pairs = [closest_pair(trial) for trial in trials if trial.group in (KNOWN, NEW) and trial.heard.phone_nbest]
    return replace(learn_confusions(pairs, weights.log_linear), second_pass=weights.second_pass)


def report(trials: Sequence[Trial], choices: Sequence[Choice]) -> None:
    """For each group and condition: how often the first word was right, and the mean probability that it was given."""
    rows: dict[str, dict[str, list[tuple[bool, float]]]] = defaultdict(lambda: defaultdict(list))
    for trial, choice in zip(trials, choices, strict=True):
        first = int(choice.scores[:-RESIDUAL_ROWS].argmax())
        rows[trial.group][trial.condition].append((choice.is_right[first], softmax(choice.scores)[first]))
    for group, conditions in rows.items():
        means = {condition: 100 * np.mean(found, axis=0) for condition, found in sorted(conditions.items())}
        print(f"{group:18}", *(f"{name} {right:3.0f}% (said {said:3.0f}%) " for name, (right, said) in means.items()))


def tune(trials: Sequence[Trial], rounds: int) -> HearingWeights:
    model = SpellnemeModel.load()
    trials = [trial for trial in trials if (trial.heard.letter_nbest if trial.is_spelled else trial.heard.phone_nbest)]
    # The weights are fitted under confusions learned from other words, or they would trust them too much.
    apart = set(sorted({trial.utterance.text for trial in trials if trial.group == KNOWN})[::3])
    weights = with_confusions(
        HearingWeights.load(), [trial for trial in trials if trial.group == KNOWN and trial.utterance.text in apart]
    )
    rest = [trial for trial in trials if trial.utterance.text not in apart or trial.group != KNOWN]
    for number in range(rounds + 1):
        weights = fit_new_words(rest, model, weights) if number == rounds else weights
        weights, choices = step(rest, model, weights, residual_only=number == rounds)
        report(rest, choices)
    weights = fit_clarity(rest, model, weights)
    return normalised(with_confusions(weights, trials))


def trial_options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path, help="a folder for synthetic speech and recognitions")
    parser.add_argument("--size", type=int, default=2400, help="clips of known words; the rest are in proportion")
    parser.add_argument("--vosk-model", type=Path, default=MODELS / "vosk")
    return parser


if __name__ == "__main__":
    parser = trial_options(__doc__)
    parser.add_argument(
        "--rounds", type=int, default=2, help="each starts from the last, and the first from lm/hearing"
    )
    arguments = parser.parse_args()
    tuned = tune(recognized(arguments.data, arguments.work, arguments.vosk_model, arguments.size), arguments.rounds)
    tuned.save(PATH)
    print(tuned.log_linear)
