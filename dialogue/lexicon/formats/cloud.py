"""Lexicons for the cloud voices: PLS within the rules of Polly and Azure, and Google's custom pronunciations."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from xml.sax.saxutils import escape

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats import pls
from dialogue.phonology.notation import is_arpabet
from dialogue.text.dialects import Dialect, find_dialect

_LONGEST_POLLY_PHONEME = 100


def write_cloud_lexicons(entries: Iterable[Entry], dialect: str) -> list[str]:
    """As many files as the voice's limit on size needs. A voice says a word one way, so each keeps its likeliest."""
    target, sounds = find_dialect(dialect), dict[str, str]()
    for entry in sorted(entries, key=lambda entry: -entry.weight):
        if not is_arpabet(entry.phones):
            raise InvalidInputError(f"{entry.spelling!r} has no English phones, and the dialects are for English")
        sounds.setdefault(entry.spelling, target.ipa(entry.phones))
    if not sounds:
        raise InvalidInputError(f"there are no words to export, and {dialect} takes no empty lexicon")
    if target.longest_lexicon is None:
        return [_custom_pronunciations(sounds)]
    head, tail = pls.head("en-US"), pls.TAIL
    room = target.longest_lexicon - target.size(head + tail)
    files, used = [list[str]()], 0
    for lexemes in _lexemes(sounds, target):
        if used + target.size(lexemes) > room:
            files.append([])
            used = 0
        files[-1].append(lexemes)
        used += target.size(lexemes)
    return [head + "".join(file) + tail for file in files]


def _written_forms(spelling: str, sounds: Mapping[str, str]) -> list[str]:
    """The voices match letter case, and a word that was learned in small letters is likely to be given a capital."""
    capitalised = re.sub(r"(?<![^ -])\w", lambda first: first[0].upper(), spelling)
    others = (spelling[0].upper() + spelling[1:], capitalised) if spelling.islower() else ()
    return list(dict.fromkeys([spelling, *(form for form in others if form not in sounds)]))


def _lexemes(sounds: Mapping[str, str], target: Dialect) -> Iterator[str]:
    taken = {spelling.lower() for spelling in sounds}
    for spelling, ipa in sounds.items():
        if target.name == "polly" and len(ipa) > _LONGEST_POLLY_PHONEME:
            raise InvalidInputError(f"{spelling!r} has more than Polly's {_LONGEST_POLLY_PHONEME} characters of IPA")
        forms = _written_forms(spelling, sounds)
        if target.name == "azure" and " " in spelling:  # a phrase can only be pronounced through an alias
            alias = re.sub(r"\W", "", spelling) or "x"
            while alias.lower() in taken:
                alias += "x"
            taken.add(alias.lower())
            yield _lexeme(forms, "alias", alias) + _lexeme([alias], "phoneme", ipa)
        else:
            yield _lexeme(forms, "phoneme", ipa)


def _lexeme(graphemes: list[str], element: str, text: str) -> str:
    written = "".join(f"<grapheme>{escape(grapheme)}</grapheme>" for grapheme in graphemes)
    return f"<lexeme>{written}<{element}>{escape(text)}</{element}></lexeme>\n"


def _custom_pronunciations(sounds: Mapping[str, str]) -> str:
    """The value of `customPronunciations` in a request."""
    pronunciations = [
        {"phrase": phrase, "phoneticEncoding": "PHONETIC_ENCODING_IPA", "pronunciation": ipa}
        for phrase, ipa in sounds.items()
    ]
    return json.dumps({"pronunciations": pronunciations}, ensure_ascii=False, indent=1) + "\n"
