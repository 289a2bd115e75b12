"""An entry as a file has it, and the checks that every format shares."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.notation import check_arpabet, is_arpabet, parse_phones
from dialogue.phonology.phones import Phones
from dialogue.text.files import Problems
from dialogue.text.words import clean_word

Pronounce = Callable[[str], Phones]

# Kaldi's and MFA's entries for silence and noise, such as "<unk> SPN" and "!SIL sil".
_NOT_A_WORD = re.compile(r"(<.*>|\[.*\]|\{.*\}|!.*) (sil|sp|spn|nsn|lau|noise|oov|<.*>)", re.IGNORECASE)


class RawEntry(NamedTuple):
    line: int
    word: str
    pronunciation: str = ""
    weight: str = ""
    is_ipa: bool = False
    """Set only where the file says so."""
    alias: str = ""
    """Other words that say how this one sounds."""
    problem: str = ""


def to_entries(
    written: Sequence[RawEntry],
    problems: Problems,
    english: bool,
    phone_set: Collection[str] | None,
    pronounce: Pronounce | None,
) -> list[Entry]:
    # Plain letters are valid IPA too, and "john smith" must not pass for a word and its sound.
    has_ipa = not all(item.pronunciation.isascii() for item in written)
    entries = []
    for item in written:
        if _NOT_A_WORD.fullmatch(f"{item.word} {item.pronunciation}"):
            continue
        try:
            if item.problem:
                raise InvalidInputError(item.problem)
            word = clean_word(item.word)
            if item.alias and pronounce:
                phones = pronounce(item.alias)
            else:
                phones = _read_phones(item.pronunciation, english=english, may_be_ipa=has_ipa or item.is_ipa)
            if phone_set and (unknown := [phone for phone in phones if phone not in phone_set]):
                raise InvalidInputError(f"{unknown[0]!r} is not one of the model's phones")
            entries.append(Entry(word, phones, _read_weight(item.weight)))
        except InvalidInputError as error:
            problems.add(item.line, item.word, error)
    return entries


def _read_phones(text: str, *, english: bool, may_be_ipa: bool) -> Phones:
    phones = tuple(text.split())
    if not phones:
        raise InvalidInputError("the word has no pronunciation")
    check_at_most(len(phones), MAX_PHONES, "phones")
    if not english or is_arpabet(phones):
        return phones
    if not may_be_ipa and not text.startswith(("/", "[")):
        check_arpabet(text.upper().split())
    return parse_phones(text)


def _read_weight(text: str) -> float:
    try:
        number = unicodedata.normalize("NFKC", text).replace(",", ".") or "1"
        weight = float(number[:-1]) / 100 if number.endswith("%") else float(number)
    except ValueError:
        weight = 0
    if not 0 < weight <= 1:
        raise InvalidInputError(f"the probability must be a number above 0 and at most 1, not {text!r}")
    return weight
