"""What a syllable's letters must pass, whatever they sound like."""

import re

from dialogue.resources import grammar_rows

_RUDE = re.compile("(?:" + "|".join(row[0] for row in grammar_rows("respelling/rude.txt")) + ")[sz]?")
_FOREIGN = re.compile("|".join(row[0] for row in grammar_rows("respelling/foreign.txt")))
_ONE_VOWEL_GROUP = re.compile("[b-df-hj-np-tvwz]*[aeiouy]+(?:[b-df-hj-np-tv-xz]+(?:e[sz]?)?)?")


def is_rude(letters: str) -> bool:
    return _RUDE.fullmatch(letters) is not None


def looks_english(letters: str) -> bool:
    return letters.isalpha() and _FOREIGN.search(letters) is None


def looks_like_one_syllable(letters: str) -> bool:
    """One group of vowel letters, and at most a silent e after it: "moe" and "zake", but not "takess"."""
    return _ONE_VOWEL_GROUP.fullmatch(letters) is not None
