"""One ranking of all the evidence about a word, by Bayes' rule.

    P(spelling | evidence) = sum over phones of P(spelling, phones) P(sound | phones) P(letters, keys | spelling) / Z

The prior P(spelling, phones) mixes the lexicons with the spellneme model, which is what ties sound to letters and lets
a new word win. No search visits every spelling, so Z has two more terms, which keep a probability low when nothing that
was found fits well: the new words that were not found, in proportion to those that were; and a filler that explains any
sound, at a price for each phone. With a directory, Z also holds the words outside it, for a person who is not listed.

`proposing` finds the candidates, `scoring` weighs them, and `presenting` gives the best their final form.
"""

import dataclasses
import math
from collections.abc import Iterable
from typing import NamedTuple

from dialogue.acquisition.calibration import calibrated, entropy_of_lone_sound, log_odds_shift
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.presenting import Presenter, Ranked
from dialogue.acquisition.proposing import Proposer
from dialogue.acquisition.scoring import EvidenceScorer, ScoredWord
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import HearingWeights
from dialogue.logmath import logsumexp
from dialogue.phonology.accent import AccentProfile
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import word_key

# Assumed, not fitted.
LEAST_NBEST = 20
LOG_OUTSIDE_DIRECTORY = math.log(0.2)  # that the caller asks for somebody who is not listed


class Hypotheses(NamedTuple):
    words: list[ScoredWord]
    """Best first. With a directory, these are the forms of its names."""
    new: list[ScoredWord]
    """What the spellneme model found that is not known."""
    log_unfound: float
    log_filler: float
    log_outside: float

    @property
    def log_residual(self) -> float:
        return logsumexp([self.log_unfound, self.log_filler, self.log_outside])

    @property
    def confidence(self) -> float:
        """The probability of the first word."""
        scores = [word.score for word in self.words]
        return math.exp(scores[0] - logsumexp([*scores, self.log_residual])) if scores else 0


class Ranking:
    def __init__(
        self,
        evidence: Evidence,
        model: SpellnemeModel,
        vocabulary: Vocabulary,
        weights: HearingWeights,
        accent: AccentProfile | None = None,
    ) -> None:
        self.vocabulary, self._weights = vocabulary, weights.log_linear
        self._refused = set(map(word_key, evidence.refused))
        if vocabulary.names:  # a name is refused, and not the form that it shares with others
            evidence = dataclasses.replace(evidence, refused=())
        self.scorer = EvidenceScorer(evidence, weights, accent)
        self._proposer = Proposer(self.scorer, model, vocabulary, weights.log_linear)
        self._presenter = Presenter(self.scorer, model, vocabulary)

    def hypotheses(self, nbest: int = LEAST_NBEST) -> Hypotheses:
        proposals, scorer, weights = self._proposer.propose(nbest), self.scorer, self._weights
        words = sorted(scorer.by_word(proposals.to_rank), key=lambda word: -word.score)
        new = [word for word in scorer.by_word(proposals.new) if not self.vocabulary.knows(word.spelling)]
        shift = LOG_OUTSIDE_DIRECTORY if self.vocabulary.names else 0
        scores = sorted(word.score for word in new)
        if scorer.is_spelled:  # clear letters leave nothing unfound, so only the doubt about them counts
            log_unfound = logsumexp(scores[:-1]) + weights.unfound_when_spelled
        elif self.vocabulary.shipped:
            log_unfound = logsumexp(scores) + weights.unfound
        else:  # the new words are all that there is, so calibration allows for the unfound ones
            log_unfound = -math.inf
        log_outside = logsumexp(scorer.scores(proposals.outside))
        return Hypotheses(words, new, log_unfound + shift, scorer.filler_score() + shift, log_outside + shift)

    def score(self, spellings: Iterable[str]) -> list[ScoredWord]:
        """Spellings from elsewhere, scored like our own. Those that the evidence rules out are left out."""
        return self.scorer.by_word([variant for spelling in spellings for variant in self._proposer.said(spelling)])

    def best(self, n: int) -> list[Ranked]:
        found = self.hypotheses(max(LEAST_NBEST, n + len(self._refused)))
        if self.vocabulary.names:
            forms = {word.spelling: word for word in found.words}
            scores = {word.spelling: word.score for word in found.words}
            names, log_total = self.vocabulary.names.share_out(scores, n, self._refused)
            log_normaliser = logsumexp([log_total, found.log_residual])
            return [
                self._presenter.listed(name, forms.get(whole_form or ""), math.exp(score - log_normaliser))
                for name, score, whole_form in names
            ]
        log_normaliser = logsumexp([*(word.score for word in found.words), found.log_residual])
        probabilities = [math.exp(word.score - log_normaliser) for word in found.words[:n]]
        entropy = entropy_of_lone_sound(self.scorer.evidence)
        if probabilities and entropy is not None:
            shift = log_odds_shift(entropy, self._weights, has_lexicon=bool(self.vocabulary.shipped))
            probabilities = calibrated(probabilities, shift)
        return list(map(self._presenter.candidate, found.words, probabilities))

    def as_said(self, spelling: str) -> Ranked | None:
        """This very spelling, with the pronunciation that best fits both it and the sound."""
        name = self.vocabulary.names.named(spelling) if self.vocabulary.names else None
        if self.vocabulary.names and name is None:
            return None
        said = self.scorer.by_word(self._proposer.for_spelling(spelling))
        if name:
            is_whole = word_key(spelling) == word_key(name.spelling) and "," not in spelling
            return self._presenter.listed(name, said[0] if said and is_whole else None, 1.0)
        return self._presenter.certain(said[0]) if said else None
