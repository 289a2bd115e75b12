"""Write lm/hearing/weights.json from speech that the acoustic model never heard and that is not dev speech."""

import argparse
import math
import random
from dataclasses import astuple, dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize

from dialogue.acquisition.confusion_network import ConfusionNetwork
from dialogue.acquisition.likelihoods import phone_network, sound_profile
from dialogue.acquisition.ranking import LEAST_NBEST
from dialogue.acquisition.searches import CandidateSearch
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import HearingWeights, LogLinearWeights
from dialogue.audio.io import read_audio, through_telephone
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import strip_stress
from dialogue.speech.hypotheses import NBest
from dialogue.speech.recognizer import Recognizer
from dialogue.spellnemes.model import SpellnemeModel
from recipes.acoustic.corpus import is_kept_for_tuning
from recipes.data import read_records, test_words, tuning_words
from recipes.hearing.confusions import Pair, learn_confusions

START = LogLinearWeights(
    posterior_scale=0.7,
    phone_prior=0.3,
    acoustic_scale=1,
    missing_phone=0,
    frequency=0.6,
    known=-4.5,
    new=-2,
    unlisted=1,
)
BOUNDS = [(0.2, 1), (0, 1), (0.3, 3), (-2, 2), (0.2, 1), (-10, 0), (START.new, START.new), (0.05, 20)]
NEW_WORD_SHARE = 0.1
TELEPHONE_SHARE = 0.3
SEEN_VOICE_CLIPS = 120

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Trial:
    """One recording's candidates, with what is needed to score them under any log-linear weights."""

    network: ConfusionNetwork
    pronunciations: bytes
    is_known: NDArray[np.bool_]
    is_right: NDArray[np.bool_]
    log_frequency: Floats
    log_rest: Floats
    """The share of a known word's pronunciation, or a new word's log probability."""
    word_is_new: bool


def recognize(data: Path, work: Path) -> list[tuple[str, NBest]]:
    words_us = data / "speech/words-us/train.tsv"
    rows = [(words_us, row) for row in read_records(words_us) if is_kept_for_tuning(row)][::2][:SEEN_VOICE_CLIPS]
    rows += [(path, row) for path in (work / "cut.tsv", work / "synthetic/tuning.tsv") for row in read_records(path)]
    recognizer, rng, heard = Recognizer(), random.Random(0), []
    barred = test_words(data)
    for manifest, row in rows:
        if row["text"] in shipped_lexicon() and row["text"] not in barred:
            samples = read_audio(manifest.parent / row["path"])
            samples = through_telephone(samples) if rng.random() < TELEPHONE_SHARE else samples
            heard.append((row["text"], recognizer.recognize(samples).phone_nbest))
    return [(word, phone_nbest) for word, phone_nbest in heard if phone_nbest]


def closest_pair(word: str, phone_nbest: NBest) -> Pair:
    heard = tuple(phone_nbest[0].text.split())
    listed = (entry.phones for entry in shipped_lexicon().lookup(word))
    return min(listed, key=lambda phones: Levenshtein.distance(strip_stress(phones), heard)), heard


def make_trial(word: str, phone_nbest: NBest, *, is_new: bool, model: SpellnemeModel, weights: HearingWeights) -> Trial:
    log_linear, lexicon, network = weights.log_linear, shipped_lexicon(), phone_network(phone_nbest)
    vocabulary = Vocabulary.of(log_linear, shipped=lexicon, forgotten=frozenset([word] * is_new))
    proposer, sound = CandidateSearch(model, vocabulary, 0, LEAST_NBEST), sound_profile(network, weights)
    known = list(proposer.known_by_sound(sound))
    variants = known + proposer.new_words(None, sound)
    is_known = np.arange(len(variants)) < len(known)
    log_frequency = np.where(is_known, [lexicon.log_frequency(variant.spelling) for variant in variants], 0)
    log_priors = np.array([variant.log_prior for variant in variants])
    return Trial(
        network,
        encode_pronunciations(" ".join(variant.phones) for variant in variants),
        is_known,
        np.array([variant.spelling == word for variant in variants]),
        log_frequency,
        log_priors - is_known * (log_linear.known + log_linear.frequency * log_frequency),
        is_new,
    )


def log_probability(trial: Trial, weights: HearingWeights) -> float:
    """Of the right word; or, if it was not found, of the mass that is set aside for such words."""
    log_linear = weights.log_linear
    scores = sound_profile(trial.network, weights).score(trial.pronunciations) + trial.log_rest
    scores += np.where(trial.is_known, log_linear.known + log_linear.frequency * trial.log_frequency, log_linear.new)
    masses = np.exp(scores - scores.max())
    unlisted = log_linear.unlisted * masses[~trial.is_known].sum() + 1e-6
    right = masses[trial.is_right].sum() if trial.is_right.any() else unlisted
    return math.log(right / (masses.sum() + unlisted) + 1e-4)


def fit_log_linear(trials: list[Trial], weights: HearingWeights) -> HearingWeights:
    is_new = np.array([trial.word_is_new for trial in trials])
    shares = np.where(is_new, NEW_WORD_SHARE / is_new.sum(), (1 - NEW_WORD_SHARE) / (~is_new).sum())

    def loss(values: Floats) -> float:
        tried = replace(weights, log_linear=LogLinearWeights(*map(float, values)))
        return -float(shares @ [log_probability(trial, tried) for trial in trials])

    found = minimize(loss, astuple(weights.log_linear), bounds=BOUNDS, options={"eps": 1e-2, "maxfun": 160})
    print(f"{len(trials)} clips, {is_new.sum()} of new words: loss {found.fun:.3f}")
    return replace(weights, log_linear=LogLinearWeights(*map(float, found.x)))


def normalised(log_linear: LogLinearWeights) -> LogLinearWeights:
    """The fit fixes only known against new. Learned words and directories need priors on a true scale."""
    lexicon = shipped_lexicon()
    mass = sum(math.exp(log_linear.frequency * lexicon.log_frequency(word)) for word in {e.spelling for e in lexicon})
    known = math.log((1 - NEW_WORD_SHARE) / mass)
    return replace(log_linear, known=known, new=log_linear.new + known - log_linear.known)


def tune(data: Path, heard: list[tuple[str, NBest]]) -> HearingWeights:
    model, unseen = SpellnemeModel.load(), tuning_words(data)
    pairs = [closest_pair(word, phone_nbest) for word, phone_nbest in heard]
    # The log-linear weights are fitted under confusions learned from the other half, or they would trust them too much.
    half = learn_confusions(pairs[::2], START)
    trials = [
        make_trial(word, phone_nbest, is_new=word in unseen, model=model, weights=half)
        for word, phone_nbest in heard[1::2]
    ]
    trials += [
        make_trial(word, phone_nbest, is_new=True, model=model, weights=half)
        for word, phone_nbest in heard[::2]
        if word in unseen
    ]
    return learn_confusions(pairs, normalised(fit_log_linear(trials, half).log_linear))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path, help="the acoustic recipe's work folder, after cut_words")
    arguments = parser.parse_args()
    tuned = tune(arguments.data, recognize(arguments.data, arguments.work))
    tuned.save()
    print(tuned.log_linear)
