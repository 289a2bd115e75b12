"""Wiktionary's names, made fit to ship and to train on.

Their ARPAbet was mapped from IPA by rule. It has no stress, some entries are British, and the mapping left sequences
that CMUdict never has. Those are repaired, and the readings of accents that drop the r are set aside.
"""

import re
from collections import defaultdict
from pathlib import Path

from dialogue.lexicon.nearby import plain_letters
from dialogue.phonology.phones import ARPABET_VOWELS, Phones, strip_stress
from dialogue.spellnemes.model import SpellnemeModel
from recipes.data import read_records
from recipes.names.sources import read_word_list

_VOWEL = f"(?:{'|'.join(ARPABET_VOWELS)})"
_OBSTRUENT = "(?:[BDFGKPSTVZ]|CH|DH|JH|SH|TH|ZH)"
_REPAIRS = (
    (r"\bER R\b", "ER"),
    (r"\b(AA|AO|EH|IH|UH) ER\b", r"\1 R"),
    (r"\bAH R\b", "ER"),
    (rf"\bIH(?= {_VOWEL}\b|$)", "IY"),
    (rf"\bUH(?= {_VOWEL}\b|$)", "UW"),
    (rf"(?<= )({_OBSTRUENT}) ([LMN])\b(?! (?:{_VOWEL}|[WY])\b)", r"\1 AH \2"),  # a syllabic consonant
    (r"(?<= )(\w+) \1\b(?<![AEIOU].)", r"\1"),
    (r"\bHH ([LW])\b", r"\1"),
    (r"(?<= )([DNT]) Y UW\b", r"\1 UW"),
)
_MERGED = {"IH": "AH", "UH": "AH", "AO": "AA"}


def read_part(data: Path, part: str) -> dict[str, list[Phones]]:
    """Each name of train, dev or also-in-cmudict, with its pronunciations as they are listed."""
    names: dict[str, list[Phones]] = defaultdict(list)
    for row in read_records(data / "text/wiktionary-names" / f"{part}.tsv"):
        names[row["word"]].append(tuple(row["phones"].split()))
    return dict(names)


def usable_names(data: Path, part: str, model: SpellnemeModel) -> dict[str, list[Phones]]:
    """Repaired and stressed. Nothing offensive is among them, nor any name with the letters of one in dev."""
    barred = {plain_letters(name) for name in (*read_word_list("offensive.txt"), *read_part(data, "dev"))}
    names = {}
    for name, listed in read_part(data, part).items():
        letters = plain_letters(name)
        if letters not in barred:
            american = dict.fromkeys(_repaired(phones) for phones in listed if _keeps_each_r(letters, phones))
            if stressed := [
                _one_stress(found.phones) for phones in american if (found := model.score(letters, phones))
            ]:
                names[name] = stressed
    return names


def merged(phones: Phones) -> Phones:
    """Without the differences that Wiktionary's transcribers do not agree on. Its names are scored in this form."""
    text = " ".join(_MERGED.get(phone, phone) for phone in strip_stress(phones))
    return tuple(re.sub(r"\b(AH|ER) R\b", "ER", text).split())


def _repaired(phones: Phones) -> Phones:
    text = " ".join(phones)
    for pattern, replacement in _REPAIRS:
        text = re.sub(pattern, replacement, text)
    return tuple(text.split())


def _one_stress(phones: Phones) -> Phones:
    """The model gives a long word several main stresses now and then. The last is kept."""
    start, stress, end = " ".join(phones).rpartition("1")
    return tuple((start.replace("1", "2") + stress + end).split())


def _keeps_each_r(letters: str, phones: Phones) -> bool:
    written = re.findall("r+(?!z)", re.sub("(?<=[ai])er$", "", letters))  # Polish rz and French -ier have no r to keep
    return sum(phone in ("R", "ER") for phone in phones) >= len(written)
