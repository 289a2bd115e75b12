"""What a name's forms in other scripts say of its origin."""

import re
import unicodedata
from collections.abc import Mapping

from rapidfuzz.distance import Levenshtein

from dialogue.transliteration.scripts import letters_of, script_of

# Assumed: how much likelier each finding is for a name of that origin than for any other.
DECISIVE = 200  # its own pinyin; or kanji or hiragana, since foreign names are written in katakana alone
_OWN_KATAKANA = 5
_DEVANAGARI = 5
_LEAST_LIKENESS = 0.6


def origin_evidence(letters: str, also: Mapping[str, str]) -> dict[str, float]:
    odds: dict[str, float] = {}
    for tag, text in also.items():
        script, romanised = script_of(tag), "".join(letters_of(text))
        if script == "Hani" and romanised and letters in (romanised, *_pinyin_parts(text)):
            odds["zh"] = DECISIVE
        elif script == "Kana" and any(unicodedata.name(c, "").startswith(("CJK", "HIRAGANA")) for c in text):
            odds["ja"] = DECISIVE
        elif script == "Kana" and romanised == letters:
            odds["ja"] = _OWN_KATAKANA
        elif (
            script == "Deva"
            and Levenshtein.normalized_similarity(*map(_consonants, (letters, romanised))) >= _LEAST_LIKENESS
        ):
            odds["hi"] = _DEVANAGARI
    return odds


def _pinyin_parts(text: str) -> tuple[str, str]:
    """A full name is a surname of one character, and then the given name."""
    return "".join(letters_of(text[:1])), "".join(letters_of(text[1:]))


def _consonants(letters: str) -> str:
    return re.sub("[aeiouyh]", "", letters)
