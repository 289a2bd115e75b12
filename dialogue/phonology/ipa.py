"""What grammars/ipa-sounds.txt says of a phone."""

import re
import unicodedata
from dataclasses import dataclass

from dialogue.resources import grammar_rows

NON_SYLLABIC = "\u032f"

_TIES_AND_STRESS = dict.fromkeys(map(ord, "\u0361\u035c\u200dˈˌ"))


@dataclass(frozen=True, slots=True)
class IpaSound:
    is_vowel: bool
    keys: tuple[str, ...]
    espeak: str | None
    nearest: tuple[str, ...]


def plain(ipa: str) -> str:
    """Without tie bars and stress, on which dictionaries and voices differ."""
    return unicodedata.normalize("NFD", ipa).translate(_TIES_AND_STRESS)


SOUNDS = {
    plain(ipa): IpaSound(
        kind == "vowel", tuple(keys.split(",")), None if name == "-" else name, (*map(plain, nearest),)
    )
    for ipa, kind, keys, name, *nearest in grammar_rows("ipa-sounds.txt")
}
_VOWEL_LETTERS = "".join(ipa for ipa, sound in SOUNDS.items() if sound.is_vowel and len(ipa) == 1)
_SYLLABIC_VOWEL = re.compile(f"[{_VOWEL_LETTERS}](?![\u0300-\u036f]*[{NON_SYLLABIC}\u0311])")
_SYLLABIC_MARKS = frozenset("\u0329\u030d")


def describe(ipa: str) -> IpaSound | None:
    """The listed sound that a phone begins with, so that aː and aɪ are both found under a."""
    ipa = plain(ipa)
    return next((SOUNDS[ipa[:end]] for end in range(len(ipa), 0, -1) if ipa[:end] in SOUNDS), None)


def is_vowel(ipa: str) -> bool:
    """Whether the phone holds a vowel that is not marked as a glide: aɪ̯ and ɪ̯a do, and ɪ̯ does not."""
    return bool(_SYLLABIC_VOWEL.search(plain(ipa)))


def is_nucleus(ipa: str) -> bool:
    """Whether the phone makes a syllable. A syllabic consonant does, though it never bears the stress."""
    return is_vowel(ipa) or not _SYLLABIC_MARKS.isdisjoint(plain(ipa))


def stand_ins(ipa: str) -> list[str]:
    """The phone itself, and then ever rougher likenesses, shedding its marks from the last."""
    ipa = plain(ipa)
    likenesses = []
    while ipa:
        likenesses += [ipa, *(SOUNDS[ipa].nearest if ipa in SOUNDS else ())]
        if ipa.endswith("ː") and ipa[:-1] in SOUNDS:
            likenesses += [near + "ː" for near in SOUNDS[ipa[:-1]].nearest[:1]]
        if unicodedata.category(ipa[-1]) in ("Ll", "Lu", "Lo"):
            break
        ipa = ipa[:-1]
    return likenesses
