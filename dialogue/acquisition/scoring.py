"""Scores any spelling with any pronunciation against all the evidence.

    score = log prior + w * sum of log P(sound | phones) + sum of log P(letters | spelling) + log P(keys | spelling)
            + sum of log P("no, with a k" | spelling)

The kinds of evidence are taken to be independent, given the word. Repetitions of the sound are not, so their weight
w falls below one. A refused spelling, or one that does not fit the keys, scores minus infinity.
"""

import math
from typing import NamedTuple

import numpy as np

from dialogue.acquisition.differences import difference_score
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.likelihoods import keys_profile, letters_profile, phone_network, sound_profile
from dialogue.acquisition.priors import PronouncedSpelling
from dialogue.acquisition.weights import HearingWeights
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.nearby import encode_spellings
from dialogue.logmath import logsumexp
from dialogue.phonology.accent import AccentProfile
from dialogue.phonology.phones import Phones
from dialogue.text.words import word_key

# Assumed, not fitted.
REPETITION = 0.6  # what each repetition counts for: a caller repeats some of what misled the recognizer


class ScoredWord(NamedTuple):
    spelling: str
    variants: dict[Phones, float]
    """The score of each pronunciation."""

    @property
    def score(self) -> float:
        return logsumexp(self.variants.values())


class EvidenceScorer:
    def __init__(self, evidence: Evidence, weights: HearingWeights, accent: AccentProfile | None = None) -> None:
        self.evidence = evidence
        self.sounds = [sound_profile(phone_network(nbest), weights, accent) for nbest in evidence.phone_nbests]
        self.letters = [letters_profile(nbest) for nbest in evidence.letter_nbests]
        self.keys = [keys_profile(keys) for keys in evidence.keys[-1:]]  # keying again corrects a slip
        self.refused = {word_key(spelling) for spelling in evidence.refused}
        self.best_phones = tuple(evidence.phone_nbests[-1][0].text.split()) if evidence.phone_nbests else ()
        """What the recognizer most likely heard, the last time that the word was said."""

    @property
    def is_spelled(self) -> bool:
        return bool(self.letters or self.keys)

    def by_word(self, variants: list[PronouncedSpelling]) -> list[ScoredWord]:
        """The variants that the evidence allows, gathered by spelling."""
        words: dict[str, ScoredWord] = {}
        for variant, score in zip(variants, self.scores(variants), strict=True):
            if score > -math.inf:
                scores = words.setdefault(word_key(variant.spelling), ScoredWord(variant.spelling, {})).variants
                scores[variant.phones] = logsumexp([score, scores.get(variant.phones, -math.inf)])
        return list(words.values())

    def scores(self, variants: list[PronouncedSpelling]) -> list[float]:
        scores = np.array([variant.log_prior for variant in variants])
        scores += self.spelling_scores([variant.spelling for variant in variants])
        scores += self.sound_scores([variant.phones for variant in variants])
        return [float(score) for score in scores]

    def sound_scores(self, pronunciations: list[Phones]) -> list[float]:
        encoded, scores = encode_pronunciations(map(" ".join, pronunciations)), np.zeros(len(pronunciations))
        for sound in self.sounds:
            scores += sound.score(encoded) * _repetition_weight(len(self.sounds))
        return [float(score) for score in scores]

    def spelling_scores(self, spellings: list[str]) -> list[float]:
        scores = np.array([-math.inf if word_key(spelling) in self.refused else 0 for spelling in spellings], float)
        encoded = encode_spellings(spellings)
        for letters in (*self.letters, *self.keys):
            scores += letters.score(encoded)
        for difference in self.evidence.differences:
            scores += [difference_score(difference, spelling) for spelling in spellings]
        return [float(score) for score in scores]


def _repetition_weight(times: int) -> float:
    return (1 + REPETITION * (times - 1)) / times
