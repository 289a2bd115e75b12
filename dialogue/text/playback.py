"""Text that makes a synthesiser, or a person, say a word or spell it out."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from difflib import SequenceMatcher
from html import escape
from itertools import groupby

from dialogue.phonology.notation import to_ipa
from dialogue.resources import grammar_rows

_LETTERS = grammar_rows("playback/letters.txt")
_CODE_WORDS = {row[0]: row[1] for row in _LETTERS}
_EASILY_CONFUSED = {row[0] for row in _LETTERS if row[2:] == ["always"]}
_SIGNS = {row[0].lstrip("◌"): " ".join(row[1:]) for row in grammar_rows("playback/signs.txt")}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def phoneme_ssml(spelling: str, phones: Sequence[str]) -> str:
    return f'<phoneme alphabet="ipa" ph="{to_ipa(phones)}">{_as_text(spelling)}</phoneme>'


def spelled_ssml(spelling: str) -> str:
    return f'<say-as interpret-as="characters">{_as_text(spelling)}</say-as>'


def read_back(spelling: str, doubtful: Collection[int] = ()) -> str:
    """As in "K as in kilo, A, double T as in tango". `doubtful` holds indexes into `spelling`."""
    mixed_case = not spelling.isupper()
    spoken = []
    for character, run in groupby(_characters(spelling), key=lambda found: found[1]):
        places = [at for at, _ in run]
        name = _name(character, in_doubt=any(at in doubtful for at in places))
        if mixed_case and character.isupper() and spelling[: places[0]][-1:].isalpha():
            name = f"capital {name}"
        spoken += [f"double {name}"] if len(places) == 2 and character.isalpha() else [name] * len(places)
    return ", ".join(spoken)


def doubtful_positions(spelling: str, rivals: Iterable[str]) -> set[int]:
    """The indexes of the letters that tell `spelling` from the other likely spellings."""
    letters = [character.lower() for character in spelling]
    return {
        at
        for rival in rivals
        for change, start, end, _, _ in SequenceMatcher(None, letters, list(rival.lower())).get_opcodes()
        if change != "equal"
        for at in range(start, end)
    }


def _as_text(spelling: str) -> str:
    return escape(_NOT_IN_XML.sub("", spelling), quote=False)


def _characters(spelling: str) -> list[tuple[int, str]]:
    """Each character with its index, and with the accents that follow it."""
    found: list[tuple[int, str]] = []
    for at, character in enumerate(spelling):
        if found and unicodedata.combining(character):
            found[-1] = (found[-1][0], found[-1][1] + character)
        else:
            found.append((at, character))
    return found


def _name(character: str, *, in_doubt: bool) -> str:
    base, *accents = list(unicodedata.normalize("NFD", character.lower()))
    if base in _CODE_WORDS:
        name = base.upper()
        if in_doubt or base in _EASILY_CONFUSED:
            name += f" as in {_CODE_WORDS[base]}"
        return " ".join([name, *(_SIGNS.get(accent, "with an accent") for accent in accents)])
    if base.isspace():
        return "space"
    if base in _SIGNS:
        return _SIGNS[base]
    return character.upper() if base.isalnum() else unicodedata.name(base, "unknown sign").lower()
