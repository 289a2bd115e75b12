"""Between a spelling and the ways in which Whisper writes it. The table is grammars/transcript-forms.txt."""

import functools
import re

from anyascii import anyascii

from dialogue.resources import grammar_rows

_LONGEST_ACRONYM = 5
_MOST_WORDS = 3
_WORD = re.compile(r"[a-z0-9]+(?:['-][a-z0-9]+)*")


def word_forms(spelling: str) -> list[str]:
    """Likeliest first."""
    written = " ".join(spelling.split())
    lower = written.lower()
    # Not str.title, which gives O'Brien but also Mary'S.
    capitalised = re.sub(r"(?:^|(?<=[ -])|(?<=\b[odl]')|(?<=\bmc))\w", lambda letter: letter[0].upper(), lower)
    forms = [capitalised, lower, lower.capitalize(), written, anyascii(capitalised)]
    if len(lower) <= _LONGEST_ACRONYM:
        forms.append(lower.upper())
    forms.append(_short_forms().get(lower.replace(" ", "-"), ""))
    return [form for form in dict.fromkeys(forms) if form.strip()]


def letters_form(spelling: str) -> str:
    """As Whisper writes a word that is spelled aloud: "Zoë" is "Z-O-E"."""
    return "-".join(re.findall("[A-Z0-9]", anyascii(spelling).upper()))


def spellings_of(text: str) -> list[str]:
    """What a proposal may stand for, in lower case. Nothing for a sentence, or a number that is not a word."""
    words = [_long_forms().get(word, word) for word in _WORD.findall(anyascii(text).lower())]
    if not 0 < len(words) <= _MOST_WORDS or re.search(r"\d", "".join(words)):
        return []
    parts = re.split("[ -]", " ".join(words))
    if all(len(part) == 1 for part in parts):
        return ["".join(parts)]
    # Whisper breaks a word that it does not know into words that it does.
    return [" ".join(words), *(["".join(parts)] if len(parts) == 2 and "'" not in parts[0] else [])]


@functools.cache
def _short_forms() -> dict[str, str]:
    forms = {word: form for form, word in grammar_rows("transcript-forms.txt")}
    tens = {word: form[0] for word, form in forms.items() if re.fullmatch("[2-9]0", form)}
    units = {word: form for word, form in forms.items() if re.fullmatch(r"[1-9]\D*", form)}
    return forms | {f"{ten}-{unit}": tens[ten] + units[unit] for ten in tens for unit in units}


@functools.cache
def _long_forms() -> dict[str, str]:
    return {form.lower(): word for word, form in _short_forms().items()}
