"""The words that the name network learns from, and those kept from it to fit the weights on."""

import zlib
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from dialogue.lexicon.nearby import plain_letters
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import word_key
from recipes.data import test_words, tuning_words
from recipes.names.wiktionary import usable_names
from recipes.spellnemes.corpus import training_entries

HELD_OUT = 7  # one of Wiktionary's names in so many

Pronounced = dict[str, list[Phones]]


class Corpus(NamedTuple):
    cmudict: Pronounced
    wiktionary: Pronounced
    """Names that CMUdict lacks."""
    second_opinions: Pronounced
    """Wiktionary's readings of names that CMUdict has."""


def read_corpora(data: Path, model: SpellnemeModel) -> tuple[Corpus, Corpus]:
    """For training and for tuning. Neither has a test word, with or without accents."""
    cmudict = defaultdict(list)
    for entry in training_entries(data):
        cmudict[entry.spelling].append(entry.phones)
    wiktionary, opinions = (
        {word_key(name): said for name, said in usable_names(data, part, model).items()}
        for part in ("train", "also-in-cmudict")
    )
    test, tuning = test_words(data), tuning_words(data)

    def is_tuning(name: str) -> bool:
        letters = plain_letters(name)
        return letters in tuning if letters in cmudict else zlib.crc32(letters.encode()) % HELD_OUT == 0

    def part(wanted: bool) -> Corpus:
        return Corpus(
            *(
                {n: said for n, said in words.items() if is_tuning(n) == wanted and plain_letters(n) not in test}
                for words in (cmudict, wiktionary, opinions)
            )
        )

    return part(False), part(True)
