"""What counts as a written word, and when two are the same word."""

import unicodedata

from dialogue.errors import InvalidInputError
from dialogue.limits import MAX_WORD_CHARACTERS, check_at_most

# Direction marks, joiners and soft hyphens come along when a name is pasted, and cannot be seen or typed again.
_INVISIBLE = (
    "\u00ad\u061c\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
)
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("’‘‛ʼʻ`´′＇", "'") | dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys(_INVISIBLE, "")
)
_PROBLEMS = {"Cc": "a control character", "Cs": "a stray byte", "Zl": "a line break", "Zp": "a line break"}
_UNDECODABLE = "\ufffd\ufffe\uffff"


def clean_word(text: str) -> str:
    """The word as it will be stored: as the user wrote it, but for the spaces, which are trimmed and made single."""
    word = text.strip()
    check_at_most(len(word), MAX_WORD_CHARACTERS, "characters in a word")
    if not (word.isascii() and word.isprintable()):
        for character in word:
            problem = "a stray byte" if character in _UNDECODABLE else _PROBLEMS.get(unicodedata.category(character))
            if problem:
                raise InvalidInputError(f"{word!r} holds {problem} (U+{ord(character):04X})", reason="BAD_WORD")
    if not word_key(word):
        raise InvalidInputError("the word is empty", reason="BAD_WORD")
    return " ".join(word.split())


def word_key(text: str) -> str:
    """The same for words that differ only in case, typography or Unicode composition. Accents are kept."""
    if text.isascii() and "`" not in text:
        return " ".join(text.lower().split())
    # Folding case can undo composition, and composing can bring back a typographic mark, hence the order.
    folded = unicodedata.normalize("NFD", plain_typography(text)).casefold()
    return " ".join(plain_typography(folded).split())


def plain_typography(text: str) -> str:
    """Composed, with the keyboard's apostrophe and hyphen, and nothing invisible."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFC", text).translate(_TYPOGRAPHY))
