"""Scores any spelling with any pronunciation against all the evidence.

    score = log prior + w * sum of log P(sound | phones) + sum of log P(letters | spelling) + log P(keys | spelling)
            + sum of log P("no, with a k" | spelling) + the second pass's log factor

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
from dialogue.logmath import floored_log, logsumexp
from dialogue.phonology.accent import AccentProfile
from dialogue.phonology.phones import Phones
from dialogue.text.words import word_key

# Assumed, not fitted.
LOG_UNSPELLED_POSSESSIVE = math.log(0.01)  # callers leave out the apostrophe of O'Brien, but not of Philip's
REPETITION = 0.6  # what each repetition counts for: a caller repeats some of what misled the recognizer

UNSCORED = ""
"""In the second pass's list, this stands for every spelling that it did not score."""


class ScoredWord(NamedTuple):
    spelling: str
    variants: dict[Phones, float]
    """The score of each pronunciation."""

    @property
    def score(self) -> float:
        return logsumexp(self.variants.values())

    @property
    def phones(self) -> Phones:
        return max(self.variants, key=self.variants.__getitem__)


class EvidenceScorer:
    def __init__(self, evidence: Evidence, weights: HearingWeights, accent: AccentProfile | None = None) -> None:
        self.evidence, self._weights = evidence, weights.log_linear
        self._second_passes = [
            {spelling: floored_log(probability) for spelling, probability in nbest}
            for nbest in evidence.rescored_nbests
        ]
        self.sounds = [sound_profile(phone_network(nbest), weights, accent) for nbest in evidence.phone_nbests]
        self.letters = [letters_profile(nbest, weights.log_linear) for nbest in evidence.letter_nbests]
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
            scores += sound.score(encoded) * self._sound_weight()
        return [float(score) for score in scores]

    def letter_scores(self, spellings: list[str]) -> list[float]:
        encoded, scores = encode_spellings(spellings), np.zeros(len(spellings))
        for letters in (*self.letters, *self.keys):
            scores += letters.score(encoded)
        return [float(score) for score in scores]

    def filler_score(self) -> float:
        """Of a sound that no word explains. Letters need none, as any run of them is a candidate."""
        if self.is_spelled or not self.sounds:
            return -math.inf
        log_prior = self._weights.filler + self._weights.filler_phone * len(self.best_phones)
        return log_prior + self.sound_scores([self.best_phones])[0] + self._second_pass_score(UNSCORED)

    def spelling_scores(self, spellings: list[str]) -> list[float]:
        keys = [word_key(spelling) for spelling in spellings]
        scores = np.array([-math.inf if key in self.refused else self._second_pass_score(key) for key in keys], float)
        scores += self.letter_scores(spellings)
        if self.is_spelled and not any("'" in nbest[0].text for nbest in self.evidence.letter_nbests):
            scores += [LOG_UNSPELLED_POSSESSIVE * key.endswith(("'s", "s'")) for key in keys]
        for difference in self.evidence.differences:
            scores += [difference_score(difference, spelling) for spelling in spellings]
        return [float(score) for score in scores]

    def _sound_weight(self) -> float:
        times = len(self.sounds)
        return (1 + REPETITION * (times - 1)) / times * (self._weights.sound_when_spelled if self.letters else 1)

    def _second_pass_score(self, key: str) -> float:
        """The latest counts in full. The caller has had to say more since the others, so they count for less."""
        factors = [scores.get(key, scores.get(UNSCORED, 0)) for scores in self._second_passes]
        return REPETITION * sum(factors[:-1]) + sum(factors[-1:])
