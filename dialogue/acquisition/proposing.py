"""Chooses which spellings and pronunciations are worth scoring.

Each kind of evidence searches the known words and the spellneme model on its own, and sound and letters search the
model together. Whatever one of them finds is then scored against all, so only a word that none finds is lost.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from dialogue.acquisition.differences import edited_spellings
from dialogue.acquisition.likelihoods import best_path, letters_profile
from dialogue.acquisition.priors import PronouncedSpelling, PronunciationPrior
from dialogue.acquisition.scoring import EvidenceScorer
from dialogue.acquisition.searches import CandidateSearch, narrowed_by_keys
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import LogLinearWeights
from dialogue.lexicon.nearby import LETTERS, EditProfile, plain_letters
from dialogue.logmath import logsumexp
from dialogue.phonology.phones import strip_stress
from dialogue.speech.hypotheses import Hypothesis
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import word_key

# Assumed, not fitted.
RECENT = 2  # only the latest of many repetitions propose candidates; all of them score
LOG_UNRELATED_SOUND = math.log(0.003)  # that the spelling is no guide to the sound, as with Siobhan
LOG_UNRELATED_PHONE = math.log(1 / 12)  # of each phone of such a sound
LOG_IRREGULAR_PHONE = math.log(0.01)  # of each phone that the letters of a new word do not foretell, as in Tucson
PRONOUNCED_PER_NBEST = 2  # how many spellings are pronounced, as a multiple of the n-best size
PRONOUNCED_PER_NBEST_IN_DIRECTORY = 4
NBEST_FOR_ONE_SPELLING = 5


class Proposals(NamedTuple):
    to_rank: list[PronouncedSpelling]
    new: list[PronouncedSpelling]
    """What the spellneme model found, less any names of a directory."""
    outside: list[PronouncedSpelling]
    """With a directory, what the caller may have meant if they asked for none of its names."""


class Proposer:
    def __init__(
        self, scorer: EvidenceScorer, model: SpellnemeModel, vocabulary: Vocabulary, weights: LogLinearWeights
    ) -> None:
        self._scorer, self._model, self._vocabulary, self._weights = scorer, model, vocabulary, weights
        self._prior = PronunciationPrior(model, vocabulary)
        self._search = partial(CandidateSearch, model, vocabulary, weights)

    def propose(self, nbest: int) -> Proposals:
        search, sounds, written = self._search(nbest), self._scorer.sounds[-RECENT:], self._written()
        by_sound = [variant for sound in sounds for variant in search.known_by_sound(sound)]
        spellings = {spelling for letters in written for spelling in search.known_by_letters(letters)}
        rescored = {text for found in self._scorer.evidence.rescored_nbests[-RECENT:] for text, _ in found}
        if directory := self._vocabulary.directory:
            unlisted = replace(self._vocabulary, directory=None, names=None)
            anything = Proposer(self._scorer, self._model, unlisted, self._weights).propose(nbest)
            spellings.update(search.directory_by_spellings(anything.new))
            spellings.update(variant.spelling for variant in (*by_sound, *anything.to_rank))
            listed = {spelling for spelling in spellings if spelling in directory.index}
            outside = [variant for variant in anything.to_rank if variant.spelling not in listed]
            new = [variant for variant in anything.new if variant.spelling not in listed]
            return Proposals(self._pronounce_best(listed, PRONOUNCED_PER_NBEST_IN_DIRECTORY * nbest), new, outside)

        if written:
            new = [v for letters in written for v in search.new_words(letters, sounds[-1] if sounds else None)]
        else:
            new = [variant for sound in sounds for variant in search.new_by_sound(sound)]
        new = list({(variant.spelling, variant.phones): variant for variant in new}.values())
        spellings.update(rescored if written else rescored - {variant.spelling for variant in (*by_sound, *new)})
        spellings.update(self._spelled_outright(written, nbest // 2))
        if written:
            spellings.update(variant.spelling for variant in (*by_sound, *new))
            if sounds:  # the letters alone, in case they are no guide to the sound
                spellings.update(variant.spelling for variant in search.new_words(written[-1], None)[: nbest // 2])
        elif sounds:
            best_single = max(self._scorer.scores([*by_sound, *new]), default=-math.inf)
            by_sound += dict.fromkeys(search.two_words(sounds[-1], best_single))
        pronounced = self._pronounce_best(spellings, PRONOUNCED_PER_NBEST * nbest)
        covered = {(word_key(variant.spelling), variant.phones) for variant in pronounced}
        others = (v for v in (*dict.fromkeys(by_sound), *new) if (word_key(v.spelling), v.phones) not in covered)
        return Proposals([*pronounced, *others], new, [])

    def for_spelling(self, spelling: str) -> list[PronouncedSpelling]:
        """The likely pronunciations of one spelling, and those that the sound suggests for it."""
        variants = self.said(spelling)
        if self._scorer.sounds:
            exact = letters_profile((Hypothesis(spelling, 1),), self._weights)
            found = self._search(NBEST_FOR_ONE_SPELLING).new_words(exact, self._scorer.sounds[-1])
            variants += [v._replace(spelling=spelling) for v in found if v.spelling == plain_letters(spelling)]
        return variants

    def _written(self) -> list[EditProfile]:
        """The evidence about the spelling: letters, keys, and the two together."""
        letters, keys = self._scorer.letters, self._scorer.keys
        written = [*letters[-RECENT:], *keys]
        if letters and keys and (both := narrowed_by_keys(letters[-1], keys[-1])):
            written.append(both)
        return written

    def _spelled_outright(self, written: list[EditProfile], count: int) -> Iterator[str]:
        """What the caller spelled, however unlike a word it is."""
        evidence = self._scorer.evidence
        yield from (text.lower() for letters in evidence.letter_nbests for text, _ in letters[:count])
        yield from ("".join(best_path(letters, LETTERS)).strip(" -") for letters in written)
        yield from (spelling for difference in evidence.differences[-1:] for spelling in edited_spellings(difference))

    def _pronounce_best(self, spellings: set[str], count: int) -> list[PronouncedSpelling]:
        """Pronouncing is the dear step, so only the spellings that best fit the letters get it."""
        distinct = list({word_key(spelling): spelling for spelling in sorted(spellings) if spelling}.values())
        fits = dict(zip(distinct, self._scorer.spelling_scores(distinct), strict=True))
        fitting = [spelling for spelling in distinct if fits[spelling] > -math.inf]
        if self._scorer.is_spelled:
            known = [spelling for spelling in fitting if self._vocabulary.knows(spelling)]
            groups = (known, sorted(set(fitting) - set(known)))
            fitting = [s for group in groups for s in heapq.nlargest(count, group, key=fits.__getitem__)]
        return [variant for spelling in fitting for variant in self.said(spelling)]

    def said(self, spelling: str) -> list[PronouncedSpelling]:
        """Its likely pronunciations, and the sound itself, in case the spelling is a poor guide to that or none."""
        variants, heard = self._prior.variants(spelling), self._scorer.best_phones
        if not (variants and self._scorer.sounds):
            return variants
        log_spelling = logsumexp(variant.log_prior for variant in variants)
        log_prior = log_spelling + LOG_UNRELATED_SOUND + LOG_UNRELATED_PHONE * len(heard)
        if self._scorer.letters and not self._vocabulary.attested(spelling):
            edits = [Levenshtein.distance(strip_stress(variant.phones), heard) for variant in variants]
            if all(edits):
                irregular = (v.log_prior + LOG_IRREGULAR_PHONE * n for v, n in zip(variants, edits, strict=True))
                log_prior = max(log_prior, *irregular)
        return [*variants, PronouncedSpelling(spelling, heard, log_prior)]
