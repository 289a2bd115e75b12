"""Expands what is written one way and said another: abbreviations, Roman numerals, addresses and amounts.

This is text normalisation by rule. The text is split at its spaces, and each token is offered to the rules in turn,
with its neighbours, since position decides between Saint and Street. The tables are in grammars/written-words.ini.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from dialogue.text.verbalize import Readings, rules, say_number, say_plural, say_regnal, word_list

Part = str | Readings
"""Text that is still to be pronounced, or the pronunciations themselves."""

ORDINAL_AFTER_A_NAME = 0.9  # assumed: "the third" against "three"

_NUMBER = r"(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?"
_TOKEN = re.compile(r"""([("\[]*)(.*?)('[sS])?([.,;:!?)"\]]*)""")
_ROMAN = re.compile("(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}
_FIRST_UNLIKELY_REGNAL = 40
_ALSO_NAMES = ("I", "V", "X", "VI", "XI")
_ADDRESS = re.compile(r"(?P<start>\w+://|www\.|[\w.+'-]+@)?(?P<host>[\w-]+(?:\.[\w-]+)+)(?P<path>[/:]\S*)?", re.I)
_JOINED_ABBREVIATION = re.compile(r"(?<!\S)([A-Z][a-z]{1,3}\.)(?=[A-Z][a-z])")


class _Token(NamedTuple):
    opening: str
    text: str
    possessive: str
    closing: str

    @property
    def key(self) -> str:
        return self.text.lower()


_EDGE = _Token("", "", "", "")


def expand(text: str) -> list[Part]:
    if text.isalpha() or all(map(_is_ordinary, text.split())):
        return [*text.split()]
    text = _JOINED_ABBREVIATION.sub(r"\1 ", text)
    parts: list[Part] = []
    start = 0
    for amount in _amounts().finditer(text):
        parts += [*_expand_words(text[start : amount.start()], text), *_say_amount(amount)]
        start = amount.end()
    return [*parts, *_expand_words(text[start:], text)]


def abbreviation(section: str, written: str) -> str | None:
    """What a word, with its full stop if it has one, stands for in one table."""
    key = written.lower()
    return rules(section).get(key) or rules(section).get(key.removesuffix("."))


def _is_ordinary(word: str) -> bool:
    """A shortcut, since a directory has a million names that need no rule."""
    return word.isalpha() and not word.isupper() and word.lower() not in _abbreviations()


@cache
def _abbreviations() -> frozenset[str]:
    sections = ("titles", "before a name", "after a name", "between names")
    return frozenset(key for section in sections for key in rules(section))


def _expand_words(text: str, whole: str) -> Iterator[Part]:
    tokens = [_Token(*found.groups("")) for word in text.split() if (found := _TOKEN.fullmatch(word))]
    for at, token in enumerate(tokens):
        before, following = tokens[:at], tokens[at + 1] if at + 1 < len(tokens) else _EDGE
        if readings := _roman_numeral(token, before, whole):
            yield tuple((say_plural(said), p) for said, p in readings) if token.possessive else readings
        elif words := _abbreviated(token, before, following, whole) or _address(token.text):
            yield words + token.possessive
        else:
            yield re.sub("^#(?=[0-9])", "number ", "".join(token))


def _abbreviated(token: _Token, before: Sequence[_Token], following: _Token, whole: str) -> str | None:
    has_stop = token.closing.startswith(".")
    if token.text.isupper() and not (has_stop or whole.isupper()):
        return None  # MS Word, Hartford CT
    written = token.text + "." * has_stop
    leads = bool(following.text) and token.closing in ("", ".") and not token.possessive
    if leads and following.text[0].isdigit() and (words := abbreviation("before a number", written)):
        return words
    if leads and before and (words := abbreviation("between names", written)) and written != "V.":
        return words
    as_prefix = abbreviation("titles", written) or abbreviation("before a name", written)
    as_suffix = abbreviation("after a name", written) if before else None
    if as_prefix and leads and following.text[0].isalpha() and not (as_suffix and _ends_a_name(before, following)):
        return as_prefix
    return as_suffix


def _ends_a_name(before: Sequence[_Token], following: _Token) -> bool:
    """In the middle of a text: "12 Main St. Springfield" and "Main St. NW", but not "Jill St. John"."""
    if before[-1].text.isdigit() or "," in before[-1].closing:
        return False
    is_address = before[0].text[:1].isdigit() or before[-1].text[:1].isdigit() or before[-1].key in word_list("streets")
    return is_address or following.key in word_list("after a street") or following.key in ("and", "at")


def _roman_numeral(token: _Token, before: Sequence[_Token], whole: str) -> Readings:
    if not (before and token.text and _ROMAN.fullmatch(token.text) and before[-1].text[:1].isupper()):
        return ()
    values = [_ROMAN_VALUES[letter] for letter in token.text]
    number = sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
    cardinal = say_number(str(number))
    is_initial = len(token.text) == 1 and token.closing.startswith(".")
    if before[-1].key in word_list("counted") and not is_initial:
        return cardinal
    if number >= _FIRST_UNLIKELY_REGNAL:
        return ()  # Jet LI, Model XL
    may_be_a_name = token.text in _ALSO_NAMES and (len(token.text) == 1 or whole.isupper())
    is_last = whole.endswith("".join(token))
    if may_be_a_name and (is_initial or not is_last or before[-1].key not in word_list("monarchs")):
        return ()  # Malcolm X, George V. Higgins, JIN XI
    return (say_regnal(number), ORDINAL_AFTER_A_NAME), (cardinal[0][0], 1 - ORDINAL_AFTER_A_NAME)


def _address(text: str) -> str | None:
    """An e-mail or web address, or a name with a dot in it such as Node.js, but not initials."""
    found = _ADDRESS.fullmatch(text)
    if not found:
        return None
    *labels, last = found["host"].split(".")
    is_dotted_name = last.islower() and last.isalpha() and min(len(last), len(labels[-1])) > 1
    if not (found["start"] or last.lower() in word_list("domains") or is_dotted_name):
        return None
    said = rules("within addresses")
    if len(last) == 2 and last.lower() not in said:
        text = text[: found.end("host") - 2] + "\0".join(last.upper()) + text[found.end("host") :]
    return " ".join(said.get(part.lower(), part) for part in re.split(r"([.@_/:-])|\x00", text) if part)


@cache
def _amounts() -> re.Pattern[str]:
    def any_of(section: str) -> str:
        return "|".join(map(re.escape, sorted(rules(section), key=len, reverse=True)))

    return re.compile(
        rf"(?P<sign>{any_of('currencies')}) ?(?P<money>{_NUMBER})(?: ?(?P<size>(?i:{any_of('magnitudes')}))(?![\w'-]))?"
        rf"|(?<![\w.,])(?P<number>{_NUMBER}) ?(?P<unit>{any_of('currencies')}|(?:{any_of('units')})(?![a-z]))"
    )


def _say_amount(amount: re.Match[str]) -> list[Part]:
    number, unit = amount["money"] or amount["number"], amount["sign"] or amount["unit"]
    one, several, *hundredths = (rules("currencies").get(unit) or rules("units")[unit]).split(", ")
    if amount["size"]:
        return [say_number(number, is_amount=True), rules("magnitudes")[amount["size"].lower()], several]
    whole, _, fraction = number.partition(".")
    if not (hundredths and len(fraction) == 2):
        return _counted(number, one, several)
    if not int(fraction):
        return _counted(whole, one, several)
    change = _counted(str(int(fraction)), *hundredths)
    return [*_counted(whole, one, several), "and", *change] if whole.strip("0") else change


def _counted(number: str, one: str, several: str) -> list[Part]:
    return [say_number(number, is_amount=True), one if number == "1" else several]
