"""The parts of a listed name, and the forms in which a caller may give it."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from dialogue.text.verbalize import rules, word_list
from dialogue.text.written_forms import abbreviation

# Assumed, not fitted: how often each form is given, against the whole name.
WITHOUT_EXTRAS = 1.0  # John Smith, for Dr. John A. Smith Jr.
SURNAME_FIRST = 0.3  # Smith John, where the list has it so; places are said that way: Portland, Oregon
ONE_NAME = 0.15
SURNAME_PART = 0.05  # Berg, for van der Berg; Garcia, for Garcia Lopez

_MOST_SURNAME_PARTS = 4
_TWO_WORDS = re.compile(r"([^\W\d_]+)(,?) ([^\W\d_]+)")
_ASIDE = re.compile(r' ?(?:["“]([^"“”]+)["”]|\(([^()]+)\))')


class PersonName(NamedTuple):
    titles: list[str]
    given: list[str]
    surname: list[str]
    suffixes: list[str]
    nickname: str
    is_inverted: bool
    """Written with the surname first."""


def parse_name(name: str) -> PersonName:
    """A single word is a surname. The name of a firm or a place is split as a person's would be."""
    aside = _ASIDE.search(name)
    segments = [words for segment in _ASIDE.sub("", name).split(",") if (words := segment.split())] or [name.split()]
    suffixes: list[str] = []
    while len(segments) > 1 and all(map(_is_suffix, segments[-1])):
        suffixes[:0] = segments.pop()
    for words in reversed(segments):
        while len(words) > 1 and _is_suffix(words[-1]):
            suffixes.insert(0, words.pop())
    is_inverted = len(segments) > 1
    words = [word for segment in segments[is_inverted:] for word in segment]
    titles = []
    while len(words) + is_inverted > 1 and words and _is_title(words[0]):
        titles.append(words.pop(0))
    start = len(words) if is_inverted else len(words) - 1
    while not is_inverted and start > 0 and _is_particle(words[start - 1], is_first=start == 1):
        start -= 1
    surname = segments[0] if is_inverted else words[start:]
    return PersonName(titles, words[:start], surname, suffixes, (aside[1] or "") if aside else "", is_inverted)


def spoken_forms(name: str) -> dict[str, float]:
    """Each form with its probability. The first is the whole name, in the order in which it is said."""
    words = name.split(" ")
    if len(words) == 1 and "," not in name:
        return {name: 1.0}
    forms: dict[str, float] = {}
    for form, weight in _forms_of_two_words(name) or _forms(name):
        if form:
            forms.setdefault(form, weight)
    total = sum(forms.values())
    return {form: weight / total for form, weight in forms.items()}


def _forms_of_two_words(name: str) -> list[tuple[str, float]]:
    """What `_forms` gives for the commonest names, in a tenth of the time. Empty for any other."""
    found = _TWO_WORDS.fullmatch(name)
    if not found or found[1].lower() in _special_words() or found[3].lower() in _special_words():
        return []
    first, last = (found[3], found[1]) if found[2] else (found[1], found[3])
    inverted = [(f"{last} {first}", SURNAME_FIRST)] if found[2] else []
    return [(f"{first} {last}", 1.0), (first, ONE_NAME), *inverted, (last, ONE_NAME)]


def _forms(name: str) -> Iterator[tuple[str, float]]:
    titles, given, surname, suffixes, nickname, is_inverted = parse_name(name)
    last = " ".join(surname)
    first = next((word for word in given if not _is_initial(word)), "")
    yield " ".join([*titles, *given, *surname, *suffixes]), 1.0
    for called in filter(None, (first, nickname)):
        yield f"{called} {last}", WITHOUT_EXTRAS
        yield called, ONE_NAME
    if titles:
        yield f"{titles[-1]} {last}", WITHOUT_EXTRAS
    yield " ".join([*given, *surname]), ONE_NAME
    if is_inverted:
        yield " ".join([*surname, *given]), SURNAME_FIRST
    if not _is_initial(last):
        yield last, ONE_NAME
    yield " ".join(word for word in given if not _is_initial(word)), SURNAME_PART
    for part in re.split("[ -]", last)[-_MOST_SURNAME_PARTS:]:
        if not (_is_initial(part) or _is_particle(part, is_first=False)):
            yield part, SURNAME_PART


@cache
def _special_words() -> frozenset[str]:
    letters = "abcdefghijklmnopqrstuvwxyz"
    return word_list("titles").union(word_list("suffixes"), word_list("particles"), rules("titles"), letters)


def _is_title(word: str) -> bool:
    return word.lower() in word_list("titles") or abbreviation("titles", word) is not None


def _is_suffix(word: str) -> bool:
    """Md begins many Bengali names, and Ii is a Japanese one."""
    return word.lower().replace(".", "") in word_list("suffixes") and word not in ("Md", "Ii")


def _is_particle(word: str, *, is_first: bool) -> bool:
    """With a capital, at the start, it is a first name: Al Green, Van Morrison."""
    return word.lower().rstrip(".") in word_list("particles") and (not is_first or word.islower() or "." in word)


def _is_initial(word: str) -> bool:
    return bool(re.fullmatch(r"(?:[A-Za-z]\.)*[A-Za-z]?|\W*", word))
