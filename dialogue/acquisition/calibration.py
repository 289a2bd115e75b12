"""Corrects the probabilities of a word that was only said, by how clearly it was heard.

Bayes' rule with one set of confusions for all voices and lines is too modest about a clear recording, and too sure of a
noisy one. The entropy of the recognizer's n-best list tells them apart, and shifts the log odds of the first word.
"""

import math
from collections.abc import Sequence

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.likelihoods import phone_network
from dialogue.acquisition.weights import LogLinearWeights


def entropy_of_lone_sound(evidence: Evidence) -> float | None:
    """None unless one recording of the word is all the evidence."""
    sounds = evidence.phone_nbests
    if len(sounds) != 1 or len(sounds[0]) == 1 or evidence != Evidence(sounds):
        return None
    return phone_network(sounds[0]).entropy


def log_odds_shift(entropy: float, weights: LogLinearWeights, *, has_lexicon: bool) -> float:
    if has_lexicon:
        return weights.clear_sound + weights.sound_entropy * entropy
    return weights.clear_sound_without_lexicon + weights.sound_entropy_without_lexicon * entropy


def calibrated(probabilities: Sequence[float], shift: float) -> list[float]:
    """The order stays: the first word gains from all the others, or they all lose with it."""
    first, odds = probabilities[0], math.exp(shift)
    total = first * odds + 1 - first
    return [first * odds / total, *(other * min(odds, 1) / total for other in probabilities[1:])]
