"""Letters to sound and sound to letters for typed input: the lexicons first, then the model."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from dialogue.acquisition.presenting import Ranked
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.errors import InvalidInputError
from dialogue.lexicon.nearby import EditProfile
from dialogue.logmath import floored_log, logsumexp
from dialogue.phonology.phones import ARPABET, Phones, strip_stress
from dialogue.spellnemes.model import G2PHypothesis, SpellnemeModel
from dialogue.text.pronounce import Weighted, pronounce_written
from dialogue.text.tokenize import plain_word
from dialogue.text.words import word_key
from dialogue.transliteration.reranker import Reranker

# Assumed, not fitted.
LISTED_SHARE = 0.97  # that a known word is meant as its lexicon has it
LATER_VARIANT = 0.5  # dictionaries list the usual pronunciation first
LOG_OTHER_STRESS = math.log(0.1)
MOST_HOMOPHONES = 50

Guesser = Callable[[str], list[G2PHypothesis]]


def pronounce(word: str, model: SpellnemeModel, vocabulary: Vocabulary, guess: Guesser, n: int) -> list[Ranked]:
    """`guess` is the model's n-best for a plain word."""

    def guessed(plain: str) -> list[Weighted]:
        return [(found.phones, found.probability) for found in guess(plain)]

    def listed_or_guessed(plain: str) -> list[Weighted]:
        return _listed_first(plain, vocabulary, lambda: guessed(plain), n)

    def by_pieces() -> list[Weighted]:
        plain = plain_word(word, model)
        if plain and plain == word_key(word):
            return guessed(plain)
        return pronounce_written(word, listed_or_guessed, n, model)

    listed = {entry.phones for entry in vocabulary.listed(word)}
    variants = _listed_first(word, vocabulary, by_pieces, n)
    return [Ranked(word, phones, probability, phones in listed) for phones, probability in variants]


def reorder_listed(
    ranked: list[Ranked], model: SpellnemeModel, reranker: Reranker, also: Mapping[str, str]
) -> list[Ranked]:
    """Transliterations also choose among the ways that a lexicon lists."""
    listed = [variant for variant in ranked if variant.known]
    plain = plain_word(listed[0].spelling, model) if len(listed) > 1 else None
    scored = [model.score(plain, variant.phones) for variant in listed] if plain else [None]
    if plain is None or None in scored:
        return ranked
    pairs = zip(scored, listed, strict=True)
    guesses = [
        dataclasses.replace(g, phones=variant.phones, probability=variant.probability) for g, variant in pairs if g
    ]
    reranked = reranker.rerank(plain, guesses, also)
    first = [Ranked(listed[0].spelling, guess.phones, guess.probability, True) for guess in reranked]
    return sorted(
        [*first, *(variant for variant in ranked if not variant.known)], key=lambda variant: -variant.probability
    )


def _listed_first(word: str, vocabulary: Vocabulary, others: Callable[[], list[Weighted]], n: int) -> list[Weighted]:
    entries = vocabulary.listed(word)
    if not entries:
        return others()[:n]
    weights = [entry.weight * (LATER_VARIANT if place else 1) for place, entry in enumerate(entries)]
    variants = [
        (entry.phones, LISTED_SHARE * weight / sum(weights)) for entry, weight in zip(entries, weights, strict=True)
    ]
    if len(variants) < n:
        listed = {strip_stress(entry.phones) for entry in entries}
        with suppress(InvalidInputError):  # a word in another script can be learned, though the model cannot read it
            variants += [
                (phones, (1 - LISTED_SHARE) * p) for phones, p in others() if strip_stress(phones) not in listed
            ]
    return sorted(variants, key=lambda variant: -variant[1])[:n]


def spell(
    phones: Phones, model: SpellnemeModel, vocabulary: Vocabulary, log_new: float, n: int, *, fast: bool
) -> list[Ranked]:
    guesses = model.spell(phones, n, fast=fast)
    if not vocabulary.lexicons:
        return [Ranked(guess.spelling, guess.phones, guess.probability, False) for guess in guesses]
    # The share of all new words that sound like this, of which each guess has its probability.
    as_new = log_new + (guesses[0].log_joint - math.log(guesses[0].probability) if guesses else -math.inf)
    scores: dict[str, list[float]] = defaultdict(list)
    said: dict[str, Phones] = {}
    for spelling, listed_phones, log_prior in _homophones(phones, vocabulary):
        scores[word_key(spelling)].append(log_prior)
        said.setdefault(word_key(spelling), listed_phones)
    log_normaliser = logsumexp([as_new, *(score for word in scores.values() for score in word)])
    for guess in guesses:
        scores[guess.spelling].append(as_new + floored_log(guess.probability))
        said.setdefault(guess.spelling, guess.phones)
    written = {key: vocabulary.written(key) for key in scores}
    ranked = [
        Ranked(written[key] or key, said[key], math.exp(logsumexp(terms) - log_normaliser), written[key] is not None)
        for key, terms in scores.items()
    ]
    return sorted(ranked, key=lambda candidate: -candidate.probability)[:n]


def _homophones(phones: Phones, vocabulary: Vocabulary) -> list[tuple[str, Phones, float]]:
    plain = strip_stress(phones)
    if not set(plain) <= set(ARPABET):
        return []
    never = np.full(len(ARPABET), -np.inf, np.float32)
    same = np.where(np.eye(len(ARPABET)), 0, -np.inf).astype(np.float32)
    exact = EditProfile.around([ARPABET.index(phone) for phone in plain], same, never, never)
    found = []
    for source in vocabulary.lexicons:
        for entry, log_prior in source.near_sound(exact, MOST_HOMOPHONES):
            clash = any(
                given.endswith("1") != own.endswith("1")
                for given, own in zip(phones, entry.phones, strict=True)
                if given[-1].isdigit()
            )
            variants = max(len(source.index.lookup(entry.spelling)), 1)
            found.append((entry.spelling, entry.phones, log_prior - math.log(variants) + LOG_OTHER_STRESS * clash))
    return sorted(found, key=lambda homophone: -homophone[2])
