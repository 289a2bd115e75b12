"""The pronunciations of a given spelling, each with the prior P(spelling, phones).

The prior is a mixture: a known word as its lexicon lists it, a known word said otherwise, a new word under the
spellneme model, and an arbitrary code. The parts of a name such as "van der Berg" are taken to be independent.
"""

import heapq
import math
import re
from functools import lru_cache
from typing import NamedTuple

from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.errors import InvalidInputError
from dialogue.logmath import floored_log, logsumexp
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.model import G2PHypothesis, SpellnemeModel
from dialogue.text.pronounce import pronounce_written
from dialogue.text.tokenize import plain_word

# Assumed, not fitted.
VARIANTS_FOR_A_WORD = 4
VARIANTS_FOR_A_NAME = 12  # kept as its parts are joined
LOG_UNLISTED_VARIANT = math.log(0.05)  # that a known word is said in a way that its lexicon lacks
LOG_FURTHER_PART = math.log(0.03)  # of each part after the first, as in "van der Berg"
LOG_CODE = math.log(0.003)  # that a "word" is an arbitrary run of characters
LOG_CODE_CHARACTER = math.log(1 / 32)


class PronouncedSpelling(NamedTuple):
    spelling: str
    phones: Phones
    log_prior: float


@lru_cache(maxsize=20_000)
def quick_guesses(model: SpellnemeModel, word: str) -> tuple[G2PHypothesis, ...]:
    return tuple(model.pronounce(word, VARIANTS_FOR_A_WORD, fast=True))


class PronunciationPrior:
    def __init__(self, model: SpellnemeModel, vocabulary: Vocabulary) -> None:
        self._model, self._vocabulary = model, vocabulary

    def variants(self, spelling: str) -> list[PronouncedSpelling]:
        """Empty if the spelling cannot be said. With a directory, the priors are the directory's."""
        try:
            variants = self._listed(spelling) if re.search("[ -]", spelling) else []
            variants += self._by_part(spelling)
        except InvalidInputError:
            return []
        shift = 0.0
        for form, log_form in self._vocabulary.directory.lookup(spelling) if self._vocabulary.directory else ():
            if form.phones and all(phones != form.phones for phones, _ in variants):  # "Dr." is read by its position
                variants.append((form.phones, logsumexp(log_prior for _, log_prior in variants) if variants else 0))
            shift = log_form - logsumexp(log_prior for _, log_prior in variants)
        return [PronouncedSpelling(spelling, phones, log_prior + shift) for phones, log_prior in variants]

    def _by_part(self, spelling: str) -> list[tuple[Phones, float]]:
        variants: list[tuple[Phones, float]] = [((), -LOG_FURTHER_PART)]
        for part in re.findall("[^ -]+", spelling):
            endings = self._listed(part) + self._guessed(part)
            joined = ((start + end, a + b + LOG_FURTHER_PART) for start, a in variants for end, b in endings)
            variants = heapq.nlargest(VARIANTS_FOR_A_NAME, joined, key=lambda variant: variant[1])
        return [variant for variant in variants if variant[0]]

    def _listed(self, word: str) -> list[tuple[Phones, float]]:
        variants = []
        for source in self._vocabulary.lexicons:
            found = source.lookup(word)
            total = sum(known.entry.weight for known in found)
            variants += [
                (known.entry.phones, known.log_prior + math.log(known.entry.weight / total)) for known in found
            ]
        return variants

    def _guessed(self, word: str) -> list[tuple[Phones, float]]:
        as_known = LOG_UNLISTED_VARIANT + logsumexp(log_prior for _, log_prior in self._listed(word))
        log_new = self._vocabulary.log_new
        as_whole = logsumexp([as_known, log_new + LOG_CODE + LOG_CODE_CHARACTER * (len(word) + 1)])
        if plain := plain_word(word.lower(), self._model):
            return [
                (guess.phones, logsumexp([log_new + guess.log_joint, as_whole + floored_log(guess.probability)]))
                for guess in quick_guesses(self._model, plain)
            ]
        variants = pronounce_written(word, self._pronounce_plain, VARIANTS_FOR_A_WORD, self._model)
        return [(phones, as_whole + floored_log(probability)) for phones, probability in variants]

    def _pronounce_plain(self, word: str) -> list[tuple[Phones, float]]:
        return [(guess.phones, guess.probability) for guess in quick_guesses(self._model, word)]
