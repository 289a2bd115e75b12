"""The searches that one piece of evidence can make: in the known words, and in the spellneme model for new ones."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from dialogue.acquisition.likelihoods import NETWORKS_KEPT, best_path, letters_profile, to_slots
from dialogue.acquisition.priors import LOG_FURTHER_PART, PronouncedSpelling
from dialogue.acquisition.vocabulary import Known, Vocabulary, WeightedLexicon
from dialogue.acquisition.weights import LogLinearWeights
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.nearby import LETTERS, EditProfile
from dialogue.logmath import logsumexp
from dialogue.phonology.phones import ARPABET
from dialogue.speech.hypotheses import Hypothesis
from dialogue.spellnemes.model import G2PHypothesis, SpellnemeModel

# Assumed, not fitted. Beams are in nats below the best.
PHONE_BEAM = 5.0
PHONE_BEAM_WITH_LETTERS = 8.0  # the letters narrow the search, so it can afford more phones
KNOWN_PER_NBEST = 2
LETTER_BEAM = 9.0
SHORTEST_PART = 3  # phones in each of two names said together
WORDS_FOR_A_PART = 3
PART_BEAM = 4.0
LOG_LIKELIEST_PAIR = -17.0  # a little over the log prior of two very common names
_PART_SEPARATORS = " -"


@dataclass(frozen=True)
class CandidateSearch:
    model: SpellnemeModel
    vocabulary: Vocabulary
    weights: LogLinearWeights
    nbest: int

    def known_by_sound(self, sound: EditProfile) -> Iterator[PronouncedSpelling]:
        for source in self.vocabulary.answers:
            yield from (_variant(source, known) for known in source.near_sound(sound, KNOWN_PER_NBEST * self.nbest))

    def known_by_letters(self, letters: EditProfile) -> Iterator[str]:
        for source in self.vocabulary.answers:
            yield from (known.entry.spelling for known in source.near_letters(letters, KNOWN_PER_NBEST * self.nbest))

    def two_words(self, sound: EditProfile, score_to_beat: float) -> Iterator[PronouncedSpelling]:
        """A first and a last name, or a place such as Santa Fe, said as one."""
        best = sound.substitution.max(axis=1)
        if np.maximum(best, sound.insertion).sum() + LOG_LIKELIEST_PAIR < score_to_beat:
            return
        filled = np.flatnonzero(best > sound.insertion)
        for boundary in filled[SHORTEST_PART : len(filled) - SHORTEST_PART + 1].tolist():
            halves = (self._best_parts(half) for half in (sound.part(0, boundary), sound.part(boundary, len(sound))))
            for first, last in product(*halves):
                log_prior = first.log_prior + last.log_prior + LOG_FURTHER_PART
                yield PronouncedSpelling(f"{first.spelling} {last.spelling}", first.phones + last.phones, log_prior)

    def new_by_sound(self, sound: EditProfile) -> list[PronouncedSpelling]:
        """Their mass is shared out anew by their features, but stays comparable with that of known words."""
        weights = self.weights
        guesses, features = guesses_by_sound(self.model, sound, self.nbest, weights)
        variants = [self._new(guess, "") for guess in guesses]
        if not variants:
            return []
        by_sound = sound.score(encode_pronunciations(" ".join(variant.phones) for variant in variants))
        scores = by_sound + [variant.log_prior for variant in variants]
        shifts = features @ [weights.joint, weights.trigram, weights.neural, weights.letter_count]
        shifts += logsumexp(scores) - logsumexp(scores + shifts)
        return [v._replace(log_prior=v.log_prior + shift) for v, shift in zip(variants, shifts.tolist(), strict=True)]

    def new_words(self, letters: EditProfile, sound: EditProfile | None) -> list[PronouncedSpelling]:
        """One search through both kinds of evidence, since their separate lists may have no word in common."""
        written = [_without_separators(slot) for slot in to_slots(letters, LETTERS, LETTER_BEAM, gaps=False)]
        spoken = None if sound is None else to_slots(sound, ARPABET, PHONE_BEAM_WITH_LETTERS, gaps=True)
        pattern = "".join(best_path(letters, LETTERS))
        return [self._new(guess, pattern) for guess in self.model.search(written, spoken, self.nbest)]

    def directory_by_spellings(self, variants: list[PronouncedSpelling]) -> Iterator[str]:
        """Names spelled like what was heard. This reaches those of a large directory, which are not all pronounced."""
        if variants:
            spellings = tuple(Hypothesis(variant.spelling, 1 / len(variants)) for variant in variants)
            yield from self.known_by_letters(letters_profile(spellings, self.weights))

    def _best_parts(self, sound: EditProfile) -> list[PronouncedSpelling]:
        found = [
            _variant(source, known)
            for source in self.vocabulary.lexicons
            for known in source.near_sound(sound, WORDS_FOR_A_PART, PART_BEAM)
        ]
        scores = sound.score(encode_pronunciations(" ".join(variant.phones) for variant in found)).tolist()
        ranked = heapq.nlargest(WORDS_FOR_A_PART, ((s + r.log_prior, r) for s, r in zip(scores, found, strict=True)))
        return [variant for _, variant in ranked]

    def _new(self, guess: G2PHypothesis, pattern: str) -> PronouncedSpelling:
        spelling = _with_separators(guess.spelling, pattern)
        log_prior = self.vocabulary.log_new + guess.log_joint + LOG_FURTHER_PART * (len(spelling) - len(guess.spelling))
        return PronouncedSpelling(spelling, guess.phones, log_prior)


@lru_cache(maxsize=NETWORKS_KEPT)
def guesses_by_sound(
    model: SpellnemeModel, sound: EditProfile, nbest: int, weights: LogLinearWeights
) -> tuple[list[G2PHypothesis], NDArray[np.float64]]:
    """The syllable grammar with its trigram proposes, and so does the long n-gram.

    Each guess comes with its log probability under all the n-grams, under KenLM's trigram and under the network, and
    with its length.
    """
    slots = to_slots(sound, ARPABET, PHONE_BEAM, gaps=False)
    guesses = model.search(None, slots, nbest, by_grammar=round(nbest * weights.grammar_proposals))
    network = model.neural_spelling_scores(guesses) if weights.neural and guesses else [0.0] * len(guesses)
    rows = [(g.log_joint, g.log_trigram, score, len(g.spelling)) for g, score in zip(guesses, network, strict=True)]
    return guesses, np.array(rows, np.float64)


def narrowed_by_keys(letters: EditProfile, keys: EditProfile) -> EditProfile | None:
    """Spelled letters and keys as one profile, over the slots that are likeliest to hold a letter."""
    if len(letters) < len(keys):
        return None
    filled = np.sort(np.argsort(letters.insertion - letters.substitution.max(axis=1))[: len(keys)])
    return EditProfile(letters.substitution[filled] + keys.substitution, keys.insertion, keys.deletion)


def _variant(source: WeightedLexicon, known: Known) -> PronouncedSpelling:
    total = sum(entry.weight for entry in source.index.lookup(known.entry.spelling)) or known.entry.weight
    return PronouncedSpelling(
        known.entry.spelling, known.entry.phones, known.log_prior + math.log(known.entry.weight / total)
    )


def _without_separators(slot: dict[str, float]) -> dict[str, float]:
    """Spellnemes have no spaces or hyphens, so the search passes over them."""
    skips = [slot[symbol] for symbol in ("", *_PART_SEPARATORS) if symbol in slot]
    return slot | {"": max(skips)} if skips else slot


def _with_separators(spelling: str, pattern: str) -> str:
    for edit in list(Levenshtein.editops(pattern, spelling))[::-1]:
        source, target = edit.src_pos, edit.dest_pos
        if edit.tag == "delete" and pattern[source] in _PART_SEPARATORS and 0 < target < len(spelling):
            spelling = spelling[:target] + pattern[source] + spelling[target:]
    return spelling
