"""Each kind of evidence as an edit profile, which gives the log likelihood of any phone string or spelling.

The sound's n-best list becomes a confusion network, with a posterior q(t, h) of phone h in slot t. As in a hybrid
recognizer, dividing by the phones' prior makes that a scaled likelihood L(t, h) = q(t, h) / prior(h) ** phone_prior.
With C(c, h), the probability that a dictionary phone of sound class c is heard as h:

    substitution(t, c) = log sum_h L(t, h) C(c, h)
    insertion(t)       = log (q(t, nothing) + sum_h L(t, h) insertion_probs(h))
    deletion(c)        = log C(c, nothing)

log P(sound | phones) is the acoustic scale times the best alignment's sum of these. C lets a word win whose phones are
in no hypothesis, and an accent is a second such matrix in front of it. Letters are scored in the same manner, with a
C that follows how alike their names sound. Keys are exact.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from dialogue.acquisition.confusion_network import ConfusionNetwork
from dialogue.acquisition.keypad import KEY_LETTERS, SEPARATOR_KEYS, SEPARATORS
from dialogue.acquisition.weights import HearingWeights, LogLinearWeights, hearing_weights
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.nearby import LETTERS, EditProfile, Scores, letter_symbols
from dialogue.phonology.accent import AccentProfile
from dialogue.phonology.phones import ARPABET
from dialogue.phonology.sound_classes import sound_classes
from dialogue.speech.hypotheses import Mode, NBest
from dialogue.speech.jsgf import spoken_grammar

# Assumed. The fitted weights live in lm/hearing.
UNSPOKEN_SEPARATOR = 0.3  # few callers say "apostrophe" or "space"
TYPED_WRONG, TYPED_TOO_MANY_OR_FEW = 1e-5, 1e-6  # a list of one was typed, or left every rival far behind
DIGIT_FOR_LETTER = 1e-3  # that a key stands for its digit
LEAST_LIKENESS = 1e-4
USUAL_ENTROPY = 3.0  # of a phone n-best list, in nats
NETWORKS_KEPT = 32  # a turn ranks the same lists several times

_PHONE_SYMBOLS = {phone: symbol for symbol, phone in enumerate(ARPABET)}
_IS_SEPARATOR = np.array([letter in SEPARATORS for letter in LETTERS])


@lru_cache(maxsize=NETWORKS_KEPT)
def phone_network(phone_nbest: NBest) -> ConfusionNetwork:
    hypotheses = [[_PHONE_SYMBOLS[phone] for phone in hypothesis.text.split()] for hypothesis in phone_nbest]
    return ConfusionNetwork(hypotheses, [hypothesis.probability for hypothesis in phone_nbest], len(ARPABET))


@lru_cache(maxsize=NETWORKS_KEPT)
def sound_profile(
    network: ConfusionNetwork, weights: HearingWeights, accent: AccentProfile | None = None
) -> EditProfile:
    """How well each dictionary pronunciation explains what was heard. Its symbols are the sound classes."""
    log_linear, confusion_matrix, insertion_probs = (
        weights.log_linear,
        weights.confusion_matrix.copy(),
        weights.insertion_probs,
    )
    confusion_matrix[:, -1] *= math.exp(log_linear.missing_phone)  # the recognizer's own losses, not an accent's
    if accent:
        confusion_matrix, insertion_probs = (
            _through_accent(confusion_matrix, accent),
            insertion_probs + np.exp(accent.log_inserted),
        )
    posteriors = network.posteriors(log_linear.posterior_scale)
    likelihoods = posteriors[:, :-1] / (weights.prior * len(ARPABET)) ** log_linear.phone_prior
    substitution = np.log(likelihoods @ confusion_matrix[:, :-1].T)
    insertion = np.log(posteriors[:, -1] + likelihoods @ insertion_probs)
    deletion = np.minimum(np.log(confusion_matrix[:, -1]), 0)
    muddle = network.entropy - USUAL_ENTROPY if network.entropy else 0  # a list of one was typed
    scale = log_linear.acoustic_scale * math.exp(log_linear.muddled_sound * muddle)
    return _profile(scale * substitution + log_linear.matched_phone, scale * insertion, scale * deletion)


def _through_accent(confusion_matrix: Scores, accent: AccentProfile) -> Scores:
    """The speaker changes a phone first, and the recognizer then errs on what was said."""
    phones = np.array(sound_classes().phones)
    spoken = np.exp(accent.log_spoken)[phones]
    unchanged = spoken[np.arange(len(phones)), phones].copy()
    spoken[np.arange(len(phones)), phones] = 0
    mixed = unchanged[:, None] * confusion_matrix + spoken[:, :-1] @ confusion_matrix[: len(ARPABET)]
    mixed[:, -1] += spoken[:, -1]
    return np.asarray(mixed, np.float32)


@lru_cache(maxsize=NETWORKS_KEPT)
def letter_network(letters: NBest) -> ConfusionNetwork:
    hypotheses = [letter_symbols(hypothesis.text) for hypothesis in letters]
    return ConfusionNetwork(hypotheses, [hypothesis.probability for hypothesis in letters], len(LETTERS))


def letters_profile(letters: NBest, weights: LogLinearWeights) -> EditProfile:
    posteriors = letter_network(letters).posteriors(weights.letter_posterior_scale)
    misheard, extra, lost = np.exp([weights.misheard_letter, weights.extra_letter, weights.lost_letter])
    if len(letters) == 1:
        misheard, extra, lost = TYPED_WRONG, TYPED_TOO_MANY_OR_FEW, TYPED_TOO_MANY_OR_FEW
    substitution = np.log(posteriors[:, :-1] @ (np.eye(len(LETTERS)) + misheard * _letter_likeness()))
    insertion = np.log(posteriors[:, -1] + extra) - weights.matched_letter
    return _profile(substitution, insertion, np.log(np.where(_IS_SEPARATOR, UNSPOKEN_SEPARATOR, lost)))


def _profile(substitution: ArrayLike, insertion: ArrayLike, deletion: ArrayLike) -> EditProfile:
    return EditProfile(
        np.asarray(substitution, np.float32), np.asarray(insertion, np.float32), np.asarray(deletion, np.float32)
    )


def keys_profile(keys: str) -> EditProfile:
    """Keys are exact: a spelling that does not fit them scores minus infinity."""
    substitution = np.full((len(keys), len(LETTERS)), -np.inf, np.float32)
    for row, key in zip(substitution, keys, strict=True):
        row[LETTERS.index(key)] = math.log(DIGIT_FOR_LETTER)
        row[[LETTERS.index(letter) for letter in (SEPARATORS if key in SEPARATOR_KEYS else KEY_LETTERS[key])]] = 0
    deletion = np.where(_IS_SEPARATOR, 0, -np.inf).astype(np.float32)
    return EditProfile(substitution, np.full(len(keys), -np.inf, np.float32), deletion)


def to_slots(profile: EditProfile, symbols: Sequence[str], beam: float, *, gaps: bool) -> list[dict[str, float]]:
    """The profile for the spellneme search, which has no score for missing symbols: `gaps` adds a slot for each."""
    deletion = profile.deletion[: len(symbols)].tolist()
    gap = {"": 0.0} | {symbol: score for symbol, score in zip(symbols, deletion, strict=True) if score > -beam}
    slots = []
    for scores, insertion in zip(
        profile.substitution[:, : len(symbols)].tolist(), profile.insertion.tolist(), strict=True
    ):
        floor = max(*scores, insertion) - beam
        slots.append(
            {symbol: score for symbol, score in (*zip(symbols, scores, strict=True), ("", insertion)) if score > floor}
        )
        if gaps and len(gap) > 1 and insertion < max(scores):
            slots.append(gap)
    return slots


def best_path(profile: EditProfile, symbols: Sequence[str]) -> list[str]:
    scores = profile.substitution[:, : len(symbols)]
    return [
        symbols[int(row.argmax())]
        for row, insertion in zip(scores, profile.insertion, strict=True)
        if row.max() > insertion
    ]


@cache
def _letter_likeness() -> Scores:
    """[letter heard, letter said]: rows sum to one, and favour letters whose names sound alike."""
    arcs = (arc for arcs in spoken_grammar(Mode.LETTERS).arcs for arc in reversed(arcs))
    names = {arc.text: arc.phones for arc in arcs if arc.text in set(LETTERS) and arc.phones}
    symbols = [LETTERS.index(letter) for letter in names]
    encoded = encode_pronunciations(" ".join(phones) for phones in names.values())
    likeness = np.full((len(LETTERS), len(LETTERS)), LEAST_LIKENESS, np.float32)
    for symbol, phones in zip(symbols, names.values(), strict=True):
        network = ConfusionNetwork([[_PHONE_SYMBOLS[phone] for phone in phones]], [1], len(ARPABET))
        likeness[symbol, symbols] += np.exp(sound_profile(network, hearing_weights()).score(encoded))
    np.fill_diagonal(likeness, 0)
    return np.asarray(likeness / likeness.sum(axis=1, keepdims=True), np.float32)
