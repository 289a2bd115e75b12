"""Gives a scored word the form in which it is offered: its capitals, one pronunciation, and stress."""

from collections import defaultdict
from typing import NamedTuple

from dialogue.acquisition.adaptation import adapt_to_acoustics
from dialogue.acquisition.scoring import EvidenceScorer, ScoredWord
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.lexicon.entry import Entry
from dialogue.logmath import logsumexp
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.spellnemes.model import SpellnemeModel


class Ranked(NamedTuple):
    spelling: str
    phones: Phones
    probability: float
    known: bool
    guessed: bool = False
    """The spelling is known, but no dictionary has this pronunciation."""
    origin: str | None = None


class Presenter:
    def __init__(self, scorer: EvidenceScorer, model: SpellnemeModel, vocabulary: Vocabulary) -> None:
        self._scorer, self._model, self._vocabulary = scorer, model, vocabulary

    def candidate(self, word: ScoredWord, probability: float) -> Ranked:
        written = self._vocabulary.written(word.spelling)
        shown = self._with_capitals(word.spelling) if written is None or written.islower() else written
        phones = _likeliest_variant(word.variants)
        if self._scorer.is_spelled:
            phones = self._adapted(word.spelling, phones)
        guessed = bool(self._vocabulary.listed(word.spelling)) and not self._vocabulary.attested(word.spelling)
        return Ranked(shown, self._model.assign_stress(phones), probability, written is not None, guessed)

    def listed(self, name: Entry, as_said: ScoredWord | None, probability: float) -> Ranked:
        """A directory's name as it is listed. If the caller gave all of it, it keeps their pronunciation."""
        if as_said and as_said.phones == self._scorer.best_phones and not self._scorer.is_spelled:
            as_said = None  # nothing ties that sound to this name, so it is likelier somebody else's
        phones = self.candidate(as_said, probability).phones if as_said else name.phones
        return Ranked(name.spelling, self._model.assign_stress(phones) if phones else (), probability, True)

    def certain(self, word: ScoredWord) -> Ranked:
        """A spelling that the caller typed, which keeps their capitals."""
        written = self._vocabulary.written(word.spelling)
        shown = written if written and word.spelling.islower() else word.spelling
        phones = self._adapted(word.spelling, _likeliest_variant(word.variants))
        return Ranked(shown, self._model.assign_stress(phones), 1.0, written is not None)

    def _adapted(self, spelling: str, phones: Phones) -> Phones:
        """A word that no dictionary has is said as the caller said it, where that is clear."""
        if not self._scorer.sounds or self._vocabulary.attested(spelling):
            return phones
        return adapt_to_acoustics(phones, self._scorer.best_phones, lambda tried: self._scorer.sound_scores([tried])[0])

    def _with_capitals(self, spelling: str) -> str:
        """As the caller spelled them ("m c capital d"), or as in the word that "no, with a k" corrects."""
        evidence = self._scorer.evidence
        said = evidence.letter_nbests[-1][0].text if evidence.letter_nbests else ""
        capitals = {(place, letter.lower()) for place, letter in enumerate(said) if letter.isupper()}
        if any(difference.offered[:1].isupper() for difference in evidence.differences):
            capitals.add((0, spelling[0]))
        return "".join(c.upper() if (place, c) in capitals else c for place, c in enumerate(spelling))


def _likeliest_variant(variants: dict[Phones, float]) -> Phones:
    """Variants that differ only in stress pool their scores."""
    alike: dict[Phones, list[Phones]] = defaultdict(list)
    for phones in sorted(variants, key=variants.__getitem__, reverse=True):
        alike[strip_stress(phones)].append(phones)
    return max(alike.values(), key=lambda group: logsumexp(variants[variant] for variant in group))[0]
