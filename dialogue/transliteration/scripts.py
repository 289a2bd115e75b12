"""Language tags, and the cutting of each script into symbols of about one sound."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from anyascii import anyascii

from dialogue.errors import InvalidInputError
from dialogue.limits import MAX_WORD_CHARACTERS, check_at_most
from dialogue.resources import grammar_rows

Symbols = tuple[str, ...]

_ROWS = grammar_rows("scripts.txt")
SCRIPTS = tuple(row[0] for row in _ROWS)
LANGUAGES = {tag: row[0] for row in _ROWS for tag in row[2:]}
_NAME_STARTS = {row[0]: tuple(row[1].split(",")) for row in _ROWS}
_KANA_NAME = re.compile(r"\w+ LETTER (SMALL )?([^AEIOU]?)([AEIOU]?)")
_SILENT_JAMO = "\u110b"


def script_of(tag: str) -> str:
    """For a BCP 47 tag: ru, zh-TW, or und-Cyrl where only the script is known."""
    language, _, rest = tag.strip().lower().replace("_", "-").partition("-")
    if language in LANGUAGES:
        return LANGUAGES[language]
    if language == "und" and rest.title() in SCRIPTS:
        return rest.title()
    raise InvalidInputError(
        f"unknown language {tag!r}; the known ones are {', '.join(sorted(LANGUAGES))}, "
        f"and und- with one of the scripts {', '.join(SCRIPTS)}",
        reason="UNKNOWN_LANGUAGE",
    )


def check_transliterations(also: Mapping[str, str]) -> None:
    check_at_most(len(also), len(LANGUAGES) + len(SCRIPTS), "transliterations")
    for tag, text in also.items():
        script_of(tag)
        check_at_most(len(text), MAX_WORD_CHARACTERS, "characters of transliteration")
        if not text.strip():
            raise InvalidInputError(f"the transliteration for {tag!r} is empty; write it as in ru=Джонс")


def symbols_of(text: str, script: str) -> Symbols:
    """Whatever is not a letter of the script is left out."""
    return tuple(
        symbol for character in unicodedata.normalize("NFKC", text).lower() for symbol in _cut(character, script)
    )


def letters_of(word: str) -> Symbols:
    return tuple(re.findall("[a-z]", anyascii(word).lower()))


@lru_cache(maxsize=20_000)
def _cut(character: str, script: str) -> Symbols:
    name = unicodedata.name(character, "")
    if not name.startswith(_NAME_STARTS[script]) or unicodedata.category(character)[0] not in "LM":
        return ()
    if script == "Hani":
        return letters_of(character)  # pinyin, which simplified and traditional characters share
    if script == "Hang":
        return tuple(unicodedata.normalize("NFD", character).replace(_SILENT_JAMO, ""))
    if script == "Kana" and (kana := _KANA_NAME.fullmatch(name)):
        small, consonant, vowel = kana.groups()
        return ((consonant + vowel).lower(),) if small else tuple(consonant + vowel)
    if script in ("Arab", "Hebr") and unicodedata.category(character) != "Lo":
        return ()  # vowel points and stretching strokes, which the training names lack
    return (character,)
