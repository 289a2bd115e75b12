"""The guesses that the dialogue keeps to itself: those of grammars/rude-words.txt, and their homophones."""

import re
from functools import cache

from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import grammar_rows


def is_rude(spelling: str, phones: Phones = ()) -> bool:
    words = re.split(r"[\s-]+", spelling.lower().replace("'", ""))
    return any(map(_spellings().fullmatch, words)) or strip_stress(phones) in _sounds()


def _listed() -> list[str]:
    return [word for row in grammar_rows("rude-words.txt") for word in row]


@cache
def _spellings() -> re.Pattern[str]:
    return re.compile("|".join(word.replace("*", r"\w*") for word in _listed()))


@cache
def _sounds() -> frozenset[Phones]:
    entries = (entry for word in _listed() for entry in shipped_lexicon().attested(word.strip("*")))
    return frozenset(strip_stress(entry.phones) for entry in entries)
