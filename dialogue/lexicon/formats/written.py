"""An entry as a file has it, and the checks that every format shares."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.limits import MAX_PHONES, MAX_WORD_CHARACTERS, check_at_most
from dialogue.phonology.notation import check_arpabet, is_arpabet, is_spaced_ipa, parse_ipa, parse_phones
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.text.files import Problems
from dialogue.text.words import clean_word

Pronounce = Callable[[str], Phones]

# Entries for silence and noise, such as "<unk> SPN" and "!SIL sil".
_NOT_A_WORD = re.compile(
    r"(<.*>|\[.*\]|\{.*\}|!.*|sil) (sil|sp|spn|nsn|lau|noise|oov|<.*>)|\S+ (spn|\+[a-z]+\+)|</?(s|eps)> ", re.IGNORECASE
)
_CLEAR_RESPELLING = re.compile(r"[a-zə][- ][A-Z]{2}|[A-Z]{2}-[a-zə]")
_RESPELLING_SIGNS = re.compile("[A-Z-]|^(?=[a-z ]*$).*(ee|oo|ay|[aceiostuz]h)")  # in a table that also has IPA
_TAP = re.compile("ɾ(?!\u0303)")
_TAPPED_LETTERS = re.compile("(?<=[aeiouyrh])(t|d)\\1?(?=[aeiouy]|le)")


class RawEntry(NamedTuple):
    line: int
    word: str
    pronunciation: str = ""
    weight: str = ""
    is_ipa: bool = False
    """Set only where the file says so."""
    may_be_respelling: bool = False
    """Set where a header shows that the cell is a pronunciation: "John,Smith" must not pass for one."""
    alias: tuple["str | RawEntry", ...] = ()
    """Other words that say how this one sounds, or the file's own entries for them."""
    problem: str = ""


@dataclass(frozen=True)
class PhoneReader:
    english: bool = True
    phone_set: Collection[str] | None = None
    pronounce: Pronounce | None = None
    read_respelling: Pronounce | None = None

    def entries(self, written: Sequence[RawEntry], problems: Problems) -> list[Entry]:
        # Plain letters are valid IPA too, and "john smith" must not pass for a word and its sound.
        has_ipa = not all(item.pronunciation.isascii() for item in written)
        has_respellings = any(_CLEAR_RESPELLING.search(item.pronunciation) for item in written)
        entries = []
        for item in written:
            if (
                _NOT_A_WORD.fullmatch(f"{item.word[:MAX_WORD_CHARACTERS]} {item.pronunciation[:MAX_PHONES]}")
                and not item.alias
            ):
                problems.remark(item.line, "left out, as silence or noise")
                continue
            with problems.at(item.line, item.word):
                word = item.word if item.problem else clean_word(item.word)
                phones = self._phones(item._replace(may_be_respelling=True) if has_respellings else item, has_ipa)
                check_at_most(len(phones), MAX_PHONES, "phones")
                if self.phone_set and (unknown := [p for p in strip_stress(phones) if p not in self._plain_phones]):
                    raise InvalidInputError(f"{unknown[0]!r} is not one of the model's phones")
                entries.append(Entry(word, phones, _read_weight(item.weight)))
        return entries

    @cached_property
    def _plain_phones(self) -> set[str]:
        return set(strip_stress(self.phone_set or ()))

    def _phones(self, item: RawEntry, has_ipa: bool) -> Phones:
        if item.problem:
            raise InvalidInputError(item.problem)
        if item.alias:
            return sum((self._part_of_alias(part) for part in item.alias), ())
        text, phones = item.pronunciation, tuple(item.pronunciation.split())
        if not phones:
            raise InvalidInputError("the word has no pronunciation")
        check_at_most(len(phones), MAX_PHONES, "phones")
        if not self.english:
            return self._segmented(phones) if item.is_ipa else phones
        if is_arpabet(phones):
            return phones
        if item.is_ipa:
            return parse_ipa(_with_spelling(text, item.word))
        if is_arpabet(text.upper().split()):
            return parse_phones(text)
        is_ipa = has_ipa or text.startswith(("/", "[")) or is_spaced_ipa(text)
        if item.may_be_respelling and self.read_respelling and (not is_ipa or _RESPELLING_SIGNS.search(text)):
            return self.read_respelling(text)
        if not is_ipa:
            check_arpabet(text.upper().split())
        return parse_phones(_with_spelling(text, item.word))

    def _part_of_alias(self, part: "str | RawEntry") -> Phones:
        if isinstance(part, RawEntry):
            return self._phones(part, has_ipa=True)
        if self.pronounce is None:
            raise InvalidInputError(f"the file does not say how the alias {part[:40]!r} is pronounced")
        return self.pronounce(part)

    def _segmented(self, runs: Phones) -> Phones:
        """IPA without spaces is cut into the model's phones, longest first."""
        if not self.phone_set or self._plain_phones.issuperset(runs):
            return runs
        known = "|".join(map(re.escape, sorted(self.phone_set, key=len, reverse=True)))
        return tuple(re.findall(rf"{known}|[^\sˈˌ.|‖‿]", " ".join(runs)))


def _with_spelling(ipa: str, word: str) -> str:
    """A tap is a t or a d, and a dental stop may stand for th. Only the spelling can tell."""
    if "th" in word.lower():
        ipa = ipa.replace("t\u032a", "θ").replace("d\u032a", "ð")
    letters = _TAPPED_LETTERS.findall(word.lower())
    if len(letters) == len(_TAP.findall(ipa)):
        return _TAP.sub(lambda _: letters.pop(0), ipa)
    return _TAP.sub("d", ipa) if set(letters) == {"d"} else ipa


def _read_weight(text: str) -> float:
    try:
        number = unicodedata.normalize("NFKC", text).replace(",", ".") or "1"
        weight = float(number[:-1]) / 100 if number.endswith("%") else float(number)
    except ValueError:
        weight = 0
    if not 0 < weight <= 1:
        raise InvalidInputError(f"the probability must be a number above 0 and at most 1, not {text!r}")
    return weight
