"""Index a list of expected names by sound as well as by letters."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import WordIndex
from dialogue.limits import MAX_DIRECTORY_NAMES, check_at_most
from dialogue.phonology.phones import Phones
from dialogue.spellnemes.first_guess import first_guess
from dialogue.spellnemes.model import SpellnemeModel
from dialogue.text.words import clean_word

MOST_GUESSED_WORDS = 20_000
"""Bounds the time that indexing takes. Names past it are found through the spellings of what was heard."""


def index_directory(names: Sequence[str], model: SpellnemeModel, lexicon: WordIndex) -> WordIndex:
    check_at_most(len(names), MAX_DIRECTORY_NAMES, "names in a directory")
    if not names:
        raise InvalidInputError("the directory has no names", reason="EMPTY_INPUT")
    guesses_left = MOST_GUESSED_WORDS

    @cache
    def say(part: str) -> Phones:
        nonlocal guesses_left
        if listed := lexicon.lookup(part):
            return listed[0].phones
        guesses_left -= 1
        with suppress(InvalidInputError):  # such a name can still be spelled or keyed
            return first_guess(part, model) if guesses_left >= 0 else ()
        return ()

    def entry(name: str) -> Entry:
        parts = [say(part) for part in re.findall("[^ -]+", name)]
        return Entry(name, sum(parts, ()) if all(parts) else ())

    index = WordIndex(entry(clean_word(name)) for name in names)
    index.prepare()
    return index
