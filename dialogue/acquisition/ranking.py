"""One ranking of all the evidence about a word, by Bayes' rule.

    P(spelling | evidence) = sum over phones of P(spelling, phones) P(sound | phones) P(letters, keys | spelling) / Z

The prior P(spelling, phones) mixes the lexicons with the spellneme model, which is what ties sound to letters and lets
a new word win. No search visits every spelling, so Z adds a residual mass for those that were not found, in proportion
to the new words that were. That keeps a probability low when nothing found fits well.

`proposing` finds the candidates, `scoring` weighs them, and `presenting` gives the best their final form.
"""

import dataclasses
import heapq
import math

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.presenting import Presenter, Ranked
from dialogue.acquisition.priors import PronouncedSpelling
from dialogue.acquisition.proposing import Proposer
from dialogue.acquisition.scoring import EvidenceScorer
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import HearingWeights
from dialogue.logmath import logsumexp
from dialogue.phonology.accent import AccentProfile
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import word_key

# Assumed, not fitted.
LEAST_NBEST = 20
LOG_OUTSIDE_DIRECTORY = math.log(0.3)  # applied to the prior of a new word
LOG_UNLISTED_WHEN_SPELLED = -2  # letters or keys leave far fewer spellings unfound than the sound alone does


class Ranking:
    def __init__(
        self,
        evidence: Evidence,
        model: SpellnemeModel,
        vocabulary: Vocabulary,
        weights: HearingWeights,
        accent: AccentProfile | None = None,
    ) -> None:
        self._vocabulary, self._log_linear = vocabulary, weights.log_linear
        self._refused = set(map(word_key, evidence.refused))
        if vocabulary.names:  # a name is refused, and not the form that it shares with others
            evidence = dataclasses.replace(evidence, refused=())
        self._scorer = EvidenceScorer(evidence, weights, accent)
        self._proposer = Proposer(self._scorer, model, vocabulary, weights.log_linear.new)
        self._presenter = Presenter(self._scorer, model, vocabulary)

    def best(self, n: int) -> list[Ranked]:
        proposals = self._proposer.propose(max(LEAST_NBEST, n + len(self._refused)))
        words = self._scorer.by_word(proposals.to_rank)
        if self._vocabulary.names:
            forms = {word.spelling: word for word in words}
            names, log_total = self._vocabulary.names.share_out({w.spelling: w.score for w in words}, n, self._refused)
            log_normaliser = logsumexp([log_total, self._log_residual_mass(proposals.new)])
            return [
                self._presenter.listed(name, forms.get(whole_form or ""), math.exp(score - log_normaliser))
                for name, score, whole_form in names
            ]
        log_normaliser = logsumexp([*(word.score for word in words), self._log_residual_mass(proposals.new)])
        best = heapq.nlargest(n, words, key=lambda word: word.score)
        return [self._presenter.candidate(word, math.exp(word.score - log_normaliser)) for word in best]

    def as_said(self, spelling: str) -> Ranked | None:
        """This very spelling, with the pronunciation that best fits both it and the sound."""
        if self._vocabulary.names:
            name = self._vocabulary.names.named(spelling)
            if name is None:
                return None
            said = self._scorer.by_word(self._proposer.for_spelling(spelling))
            is_whole = word_key(spelling) == word_key(name.spelling) and "," not in spelling
            return self._presenter.listed(name, said[0] if said and is_whole else None, 1.0)
        words = self._scorer.by_word(self._proposer.for_spelling(spelling))
        return self._presenter.certain(words[0]) if words else None

    def _log_residual_mass(self, new: list[PronouncedSpelling]) -> float:
        if self._vocabulary.directory:
            log_ratio = LOG_OUTSIDE_DIRECTORY
        else:
            log_ratio = math.log(self._log_linear.unlisted) + LOG_UNLISTED_WHEN_SPELLED * self._scorer.is_spelled
        return logsumexp(self._scorer.scores(new)) + log_ratio
