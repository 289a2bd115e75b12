"""How English says letters, numbers and symbols. The rules are in grammars/written-words.ini."""

import configparser
import functools
import re
import unicodedata
from collections.abc import Iterable, Mapping

from dialogue.phonology.phones import Phones
from dialogue.resources import GRAMMARS

Readings = tuple[tuple[Phones, float], ...]
"""Pronunciations with their probabilities, best first."""

_LONGEST_CARDINAL = 9  # digits
_LONGEST_AMOUNT = 12
_LONGEST_ACRONYM = 10  # letters; it also keeps the syllable pattern from backtracking for long


@functools.cache
def _rules() -> dict[str, dict[str, str]]:
    parser = configparser.ConfigParser(delimiters=[" = "], interpolation=None)
    parser.optionxform = str  # type: ignore[assignment,method-assign]
    parser.SECTCRE = re.compile(r"\[(?P<header>[a-z ]+)\]$")  # a pattern may begin with a bracket too
    parser.read_string((GRAMMARS / "written-words.ini").read_text(encoding="utf-8"))
    return {section: dict(parser[section]) for section in parser.sections()}


@functools.cache
def _spelling_patterns() -> list[tuple[re.Pattern[str], float]]:
    syllable = _rules()["syllable"]
    classes = {"ONSET": syllable["onset"], "CODA": syllable["coda"], "C": "[B-DF-HJ-NP-TV-XZ]", "V": "[AEIOUY]"}

    def expand(pattern: str) -> str:
        return re.sub(r"\{([A-Z]+)\}", lambda name: f"(?:{expand(classes[name[1]])})", pattern)

    return [(re.compile(expand(pattern)), float(probability)) for pattern, probability in _rules()["spelled"].items()]


def rules(section: str) -> Mapping[str, str]:
    return _rules()[section]


@functools.cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(_rules()["word lists"][name].split())


def latin_letters() -> Mapping[str, str]:
    return _rules()["latin"]


def probability_spelled(part: str) -> float:
    """That the part is read letter by letter, as IRS is and NASA is not."""
    if len(part) > _LONGEST_ACRONYM:
        return 0
    return next((probability for pattern, probability in _spelling_patterns() if pattern.fullmatch(part)), 0)


def say_letters(letters: str) -> Phones:
    """The last letter takes the main stress."""
    names = [_rules()["letters"][letter] for letter in letters.lower()]
    return _join([*(name.replace("1", "2") for name in names[:-1]), names[-1]])


def say_plural(phones: Phones) -> Phones:
    endings = _rules()["plural"]
    return phones + _join([endings.get(phones[-1], endings["other"])])


def say_symbol(symbol: str) -> Phones:
    """Empty if it is not said."""
    return _join([_rules()["symbols"].get(unicodedata.name(symbol, "").lower(), "")])


def say_regnal(number: int) -> Phones:
    """As after a name: the eighth."""
    return _say_words(["the", *_cardinal(number)], ordinal=True)


def say_number(text: str, *, ordinal: bool = False, is_amount: bool = False) -> Readings:
    """`text` is digits, perhaps with commas between thousands and a decimal point."""
    whole, *fractions = text.split(".")
    tail = [word for digits in fractions for word in ("point", *digits)]
    styles = _styles(whole, is_amount=is_amount or ordinal or bool(fractions))
    return tuple((_say_words([*words, *tail], ordinal), probability) for words, probability in styles)


def _styles(whole: str, *, is_amount: bool) -> list[tuple[list[str], float]]:
    digits = whole.replace(",", "")
    one_by_one = ["zero" if digit == "0" else digit for digit in digits]
    longest = _LONGEST_AMOUNT if is_amount or digits != whole else _LONGEST_CARDINAL
    if len(digits) > longest or (len(digits) > 1 and digits[0] == "0"):
        return [(one_by_one, 1)]
    cardinal = _cardinal(int(digits))
    if is_amount or digits != whole or len(digits) < 3 or digits.endswith("000"):
        return [(cardinal, 1)]
    if len(digits) > 4:
        return [(one_by_one, 0.8), (cardinal, 0.2)]
    hundreds, rest = divmod(int(digits), 100)
    in_pairs = _cardinal(hundreds) + (["100"] if rest == 0 else one_by_one[-2:] if rest < 10 else _cardinal(rest))
    if int(digits[-3:]) < 10:  # 2001
        return [(cardinal, 0.7), (in_pairs, 0.2), (one_by_one, 0.1)]
    return [(in_pairs, 0.6), (cardinal, 0.25), (one_by_one, 0.15)]


def _cardinal(number: int) -> list[str]:
    for unit in (1_000_000_000, 1_000_000, 1000, 100):
        if number >= unit:
            count, rest = divmod(number, unit)
            return [*_cardinal(count), str(unit), *(_cardinal(rest) if rest else [])]
    return [str(number)] if number < 20 or number % 10 == 0 else [str(number - number % 10), str(number % 10)]


def _say_words(words: list[str], ordinal: bool) -> Phones:
    forms = [(_rules()["numbers"].get(word) or _rules()["within numbers"][word]).split(",") for word in words]
    return _join([*(form[0] for form in forms[:-1]), forms[-1][-1 if ordinal else 0]])


def _join(pronunciations: Iterable[str]) -> Phones:
    return tuple(" ".join(pronunciations).split())
