"""Spells typed phones: the lexicons' homophones are weighed against the model's new words."""

import math
from collections import defaultdict

import numpy as np

from dialogue.acquisition.presenting import Ranked
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.lexicon.nearby import EditProfile
from dialogue.logmath import floored_log, logsumexp
from dialogue.phonology.phones import ARPABET, Phones, strip_stress
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import word_key

# Assumed, not fitted.
LOG_OTHER_STRESS = math.log(0.1)
MOST_HOMOPHONES = 50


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
    totals = {key: logsumexp(terms) - log_normaliser for key, terms in scores.items()}
    best = sorted(totals, key=lambda key: -totals[key])[:n]
    return [_known_or_new(key, said[key], math.exp(totals[key]), vocabulary) for key in best]


def _known_or_new(spelling: str, phones: Phones, probability: float, vocabulary: Vocabulary) -> Ranked:
    written = vocabulary.written(spelling)
    attested = {strip_stress(entry.phones) for entry in vocabulary.attested(spelling)}
    is_guess = bool(vocabulary.listed(spelling)) and strip_stress(phones) not in attested
    return Ranked(written or spelling, phones, probability, written is not None, is_guess)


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
            total = sum(variant.weight for variant in source.index.lookup(entry.spelling)) or entry.weight
            log_share = math.log(entry.weight / total)
            found.append((entry.spelling, entry.phones, log_prior + log_share + LOG_OTHER_STRESS * clash))
    return sorted(found, key=lambda homophone: -homophone[2])
