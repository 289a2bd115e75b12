"""Build lm/correction/errors.json.gz from the train lists. No dev list is read.

The weights are fitted by cross-validation: each misspelling is scored by error models that never met its word.
"""

import argparse
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from dialogue.correction.channel import phone_string, stressed_phone_string
from dialogue.correction.corrector import Corrector
from dialogue.correction.ordinary import ordinary_words
from dialogue.correction.scoring import LETTER_FEATURES, SOUND_FEATURES
from dialogue.correction.stored import ErrorModel
from dialogue.correction.written import WrittenWord
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.model import SpellnemeModel
from recipes.correction.misspellings import BY_EAR, HUMAN_LISTS, Misspelling, bucket, read_misspellings
from recipes.correction.rules import ONE_TO_ONE, Pieces, align_all, count_rules
from recipes.correction.weights import Example, fit_writers
from recipes.data import test_words

FOLDS = 5
RIGHT = "right"
RIGHT_WORDS = 1000
COMMON_WORDS = 4000  # whose right spellings also teach the by-ear model how sounds are written
PHONES_TO_LETTERS = (*ONE_TO_ONE, (1, 2), (2, 1))


@dataclass(frozen=True)
class Aligned:
    fold: int
    letters: Pieces
    phones: Pieces
    by_ear: Pieces


def closest_sounds(written: WrittenWord, intended: str) -> tuple[Phones, str] | None:
    """The word's pronunciation and the misspelling's reading that are most alike."""
    entries = shipped_lexicon().attested(intended) or ordinary_words().beyond_lexicon.lookup(intended)
    return min(
        ((entry.phones, sound) for entry in entries for sound in written.sounds),
        key=lambda pair: 3 * Levenshtein.distance(phone_string(pair[0]), pair[1]) - written.sounds[pair[1]],
        default=None,
    )


def align(
    pairs: Sequence[tuple[WrittenWord, Misspelling]], common: Sequence[str]
) -> tuple[list[Aligned], list[Pieces]]:
    usable = [(w, m.intended.lower(), *sounds) for w, m in pairs if (sounds := closest_sounds(w, m.intended))]
    letters = align_all([(word, written.letters) for written, word, _, _ in usable], ONE_TO_ONE, copies=True)
    phones = align_all([(phone_string(meant), read) for _, _, meant, read in usable], ONE_TO_ONE, copies=True)
    spelled = [(meant, written.letters) for written, _, meant, _ in usable]
    spelled += [(shipped_lexicon().lookup(word)[0].phones, word) for word in common]
    by_ear = align_all([(stressed_phone_string(a), b) for a, b in spelled], PHONES_TO_LETTERS, copies=False)
    folds = [bucket(word) % FOLDS for _, word, _, _ in usable]
    return list(map(Aligned, folds, letters, phones, by_ear)), by_ear[len(usable) :]


def error_models(aligned: Sequence[Aligned], spelled_right: Sequence[Pieces]) -> ErrorModel:
    return ErrorModel(
        letters=count_rules([pair.letters for pair in aligned], 4, copies=True),
        phones=count_rules([pair.phones for pair in aligned], 3, copies=True),
        by_ear=count_rules([*(pair.by_ear for pair in aligned), *spelled_right], 3, copies=False),
        writers={},
    )


def cross_validated(
    pairs: Sequence[tuple[WrittenWord, Misspelling]],
    aligned: Sequence[Aligned],
    spelled_right: Sequence[Pieces],
    model: SpellnemeModel,
) -> Iterator[Example]:
    for fold in range(FOLDS):
        corrector = Corrector(model, error_models([pair for pair in aligned if pair.fold != fold], spelled_right))
        for written, (_, intended, source) in pairs:
            if bucket(intended) % FOLDS == fold:
                words, table = corrector.candidates(written, (), True, None, 1)
                keys = [word.key for word in words] + [intended.lower()]
                yield Example(table, keys.index(intended.lower()), source)


def gather(data: Path) -> tuple[ErrorModel, list[Example]]:
    model, lexicon, kept_out = SpellnemeModel.load(), shipped_lexicon(), test_words(data)
    words = sorted({entry.spelling for entry in lexicon if entry.spelling.isalpha()} - kept_out)
    common = sorted((w for w in words if ordinary_words().levels.get(w)), key=lexicon.log_frequency)[-COMMON_WORDS:]
    # Words that are right as they stand, with rare names far commoner than in running text: callers bring them.
    sampling_weights = [math.exp(lexicon.log_frequency(word) / 4) for word in words]
    right = [
        Misspelling(word, word, RIGHT) for word in random.Random(1).choices(words, sampling_weights, k=RIGHT_WORDS)
    ]
    wrong = [
        misspelling
        for source in (*HUMAN_LISTS, BY_EAR)
        for misspelling in read_misspellings(data, source, "train")
        if misspelling.intended.lower() not in kept_out
    ]
    pairs = [(WrittenWord.read(misspelling.written, model), misspelling) for misspelling in (*wrong, *right)]
    aligned, spelled_right = align(pairs[: len(wrong)], common)
    return error_models(aligned, spelled_right), list(cross_validated(pairs, aligned, spelled_right, model))


def with_weights(errors: ErrorModel, examples: Sequence[Example]) -> ErrorModel:
    left_out = {"letters": SOUND_FEATURES, "phones": LETTER_FEATURES, "combined": ()}
    return replace(errors, writers={name: fit_writers(examples, features) for name, features in left_out.items()})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    with_weights(*gather(parser.parse_args().data)).save()
