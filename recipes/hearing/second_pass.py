"""Add one rescorer's weights to lm/hearing/weights.json. Run it after `tune`, with the model fetched."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from dialogue.acquisition.directory import Directory, index_directory
from dialogue.acquisition.ranking import Ranking
from dialogue.acquisition.scoring import UNSCORED
from dialogue.acquisition.second_opinion import DIRECTORY, second_opinion
from dialogue.acquisition.weights import HearingWeights, SecondPassWeights
from dialogue.audio.foreground import foreground
from dialogue.lexicon.shipped import WORD, shipped_lexicon
from dialogue.second_pass.catalogue import open_rescorer
from dialogue.second_pass.rescorer import Listening, Rescorer
from dialogue.spellnemes.model import SpellnemeModel
from recipes.conditions import Conditions
from recipes.hearing.held_out import census_names, tuning_conditions
from recipes.hearing.maximum_entropy import Choice, fit
from recipes.hearing.trials import (
    BOTH,
    BOTH_REAL,
    COMMON_NAME_ASKED,
    KNOWN,
    RARE_NAME_ASKED,
    SHARES,
    STRANGE_VOICE,
    Trial,
    importances,
    recognized,
)
from recipes.hearing.tune import trial_options

EXPECTED = SecondPassWeights(own=0.5, homophone=0.1, frequency=0, first_pass=-0.3, tokens=0, unscored=-4)
SPREADS = SecondPassWeights(own=0.3, homophone=0.3, frequency=0.15, first_pass=0.2, tokens=0.4, unscored=3)
# Left free, it would charge a word for each token, and so push rare names out of the first five.
WORD_SPREADS = SPREADS._replace(tokens=1e-3)
FEWER_CLIPS, FEWER_IN_OTHER_GROUPS = {STRANGE_VOICE: 1, KNOWN: 2}, 3  # what --clips is divided by
DIRECTORY_SIZE = 10_000
# The real voices share their corpora with the first pass's training and not with Whisper's. A fit led by them trusts
# the first pass too much, so the voice that is strange to both leads.
OPEN_SHARES = SHARES | {KNOWN: SHARES[STRANGE_VOICE], STRANGE_VOICE: SHARES[KNOWN]}
DIRECTORY_SHARES = {KNOWN: 0.15, STRANGE_VOICE: 0.35, COMMON_NAME_ASKED: 0.25, RARE_NAME_ASKED: 0.25}

Observed = list[tuple[Trial, Choice]]


def choices(trial: Trial, ranking: Ranking, listening: Listening) -> Iterator[tuple[str, Choice]]:
    """The kind of weights that apply, and the first pass's scores with the features that the second adds."""
    found, directory = ranking.hypotheses(), ranking.vocabulary.directory
    if (opinion := second_opinion(listening, ranking, found, ranking.scorer, trial.kind)) is None:
        return
    ((kind, features),) = opinion.features.items()
    scores = {word.spelling: word.score for word in found.words}
    proposed = set(opinion.spellings) - {*scores, UNSCORED}
    scores |= {w.spelling: w.score for w in ranking.score(proposed) if not directory or w.spelling in directory.index}
    scores[UNSCORED] = max(found.log_residual, -1e3)
    rows = [opinion.spellings.index(spelling) if spelling in opinion.spellings else -1 for spelling in scores]
    right = trial.utterance.text if trial.utterance.text in scores else UNSCORED
    yield kind, Choice(np.array(list(scores.values())), features[rows], np.array([s == right for s in scores]))


def observe(
    trials: Sequence[Trial], rescorer: Rescorer, conditions: Conditions, weights: HearingWeights, directory: Directory
) -> dict[str, Observed]:
    model, observed = SpellnemeModel.load(), defaultdict[str, Observed](list)
    for trial in tqdm(trials, rescorer.name, disable=None):
        listening = rescorer.listen(foreground(trial.samples(conditions)))
        for names in (None, directory) if trial.group in DIRECTORY_SHARES else (None,):
            for kind, choice in choices(trial, trial.ranking(model, weights, directory=names), listening):
                observed[kind].append((trial, choice))
    return observed


def fit_kind(kind: str, observed: Observed) -> SecondPassWeights:
    trials = [trial for trial, _ in observed]
    weighing = importances(trials, DIRECTORY_SHARES if kind == DIRECTORY else OPEN_SHARES)
    own = [choice._replace(importance=weight) for (_, choice), weight in zip(observed, weighing, strict=True)]
    values, _ = fit(own, WORD_SPREADS if kind == WORD else SPREADS, EXPECTED)
    print(kind, values.round(2))
    for group in dict.fromkeys(trial.group for trial in trials):
        chosen = [choice for trial, choice in observed if trial.group == group]
        before = np.mean([c.is_right[c.scores[:-1].argmax()] for c in chosen])
        after = np.mean([c.is_right[(c.scores + c.features @ values)[:-1].argmax()] for c in chosen])
        print(f"  {group}: {len(chosen)} clips, right first {before:.0%} alone and {after:.0%} rescored")
    return SecondPassWeights(*values.tolist())


def tuning_directory(data: Path, trials: Sequence[Trial]) -> Directory:
    """The words of the trials, among census names."""
    others = [name for rare in (False, True) for name in census_names(data, DIRECTORY_SIZE, rare=rare, for_tuning=True)]
    random.Random(0).shuffle(others)
    names = dict.fromkeys([*(trial.utterance.text for trial in trials if trial.group in DIRECTORY_SHARES), *others])
    return index_directory(list(names)[:DIRECTORY_SIZE], SpellnemeModel.load(), shipped_lexicon())


def sample(trials: Sequence[Trial], size: int) -> list[Trial]:
    """The first of each group. One breath uses the weights of words and of letters together, so it fits neither."""
    taken, chosen = Counter[str](), []
    for trial in trials:
        taken[trial.group] += 1
        most = size // FEWER_CLIPS.get(trial.group, FEWER_IN_OTHER_GROUPS)
        is_wanted = trial.group not in (BOTH, BOTH_REAL) and taken[trial.group] <= most
        if is_wanted and (trial.heard.letter_nbest if trial.is_spelled else trial.heard.phone_nbest):
            chosen.append(trial)
    return chosen


if __name__ == "__main__":
    parser = trial_options(__doc__)
    parser.add_argument("rescorer", help="such as whisper-small")
    parser.add_argument("--clips", type=int, default=400, help="in the strange voice; the other groups have fewer")
    arguments = parser.parse_args()
    whisper = open_rescorer(arguments.rescorer)
    if whisper is None:
        parser.error("name a Whisper model")
    everything = recognized(arguments.data, arguments.work, arguments.vosk_model, arguments.size)
    listed, present = tuning_directory(arguments.data, everything), HearingWeights.load()
    by_kind = observe(sample(everything, arguments.clips), whisper, tuning_conditions(arguments.data), present, listed)
    fitted = {f"{whisper.name} {kind}": fit_kind(kind, own) for kind, own in by_kind.items()}
    latest = HearingWeights.load()  # another model's run may have ended meanwhile
    replace(latest, second_pass={**latest.second_pass, **fitted}).save()
