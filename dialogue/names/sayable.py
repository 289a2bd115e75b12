"""Keeps out the guesses that nobody could say, or that pass over a letter. The rules are in grammars/names."""

import re
from collections import defaultdict
from functools import cache, lru_cache

from dialogue.phonology.phones import ARPABET_VOWELS, Phones, strip_stress
from dialogue.resources import grammar_rows

_VOWEL = re.compile(rf"\b(?:{'|'.join(ARPABET_VOWELS)}) ")
_SCHWA = "AH0"


def is_sayable(phones: Phones) -> bool:
    """Whether it falls into syllables."""
    first, *later = _VOWEL.split(" ".join(strip_stress(phones)) + " ")
    return bool(later) and _fits("onset", first) and _fits("coda", later[-1]) and all(map(_joins, later[:-1]))


def made_sayable(phones: Phones) -> Phones | None:
    """With a weak vowel put in where one is needed, as English speakers do. None if one is not enough."""
    if is_sayable(phones):
        return phones
    vowel = _SCHWA if any(phone[-1].isdigit() for phone in phones) else "AH1"
    places = (*range(1, len(phones)), len(phones))
    return next(filter(is_sayable, ((*phones[:at], vowel, *phones[at:]) for at in places)), None)


def keeps_the_letters(letters: str, phones: Phones) -> bool:
    rest = iter(strip_stress(phones))
    return all(any(phone in choices for phone in rest) for choices in _sounded(letters))


def split_spelled_tail(letters: str) -> tuple[str, str]:
    """For a word that cannot be said: its start, and any closing run of consonants that may be letters (air, bnb)."""
    found = re.fullmatch(_rules()["spelled-tail"][0][0], letters)
    return (found[1], found[2]) if found else (letters, "")


def split_prefix(name: str) -> tuple[Phones, str] | None:
    """For DeAndre, the phones of "De" and the rest of the name."""
    for prefix, before_vowel, otherwise in _rules()["prefix"]:
        rest = name.removeprefix(prefix)
        if rest != name and rest.istitle() and len(rest) > 2:
            return tuple((before_vowel if rest[0] in "AEIOU" else otherwise).split("_")), rest
    return None


@lru_cache(maxsize=256)
def _sounded(letters: str) -> list[list[str]]:
    rules = _rules()["sounded"]
    found = [(match.start(), phones) for pattern, *phones in rules for match in re.finditer(pattern, letters)]
    return [phones for _, phones in sorted(found)]


@lru_cache(maxsize=4096)
def _joins(consonants: str) -> bool:
    cuts = (0, *(space.end() for space in re.finditer(" ", consonants)))
    return any(_fits("coda", consonants[:cut]) and _fits("onset", consonants[cut:]) for cut in cuts)


def _fits(part: str, consonants: str) -> bool:
    return bool(_pattern(part).fullmatch(consonants))


@cache
def _pattern(part: str) -> re.Pattern[str]:
    sets = {name: pattern for name, pattern in _rules()["set"]}  # noqa: C416
    return re.compile(re.sub(r"\{([A-Z]+)\}", lambda name: sets[name[1]], _rules()[part][0][0]).replace("~", " "))


@cache
def _rules() -> dict[str, list[list[str]]]:
    rules = defaultdict(list)
    for kind, *cells in grammar_rows("names/sayable.txt"):
        rules[kind].append(cells)
    return rules
