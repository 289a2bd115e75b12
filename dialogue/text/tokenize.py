"""Splits a written word into the pieces that are pronounced one after another."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple, Protocol

from dialogue.errors import InvalidInputError
from dialogue.text import verbalize
from dialogue.text.verbalize import Readings
from dialogue.text.words import clean_word, plain_typography
from dialogue.text.written_forms import expand


class Script(Protocol):
    """What a letter-to-sound model can read."""

    @property
    def alphabet(self) -> Collection[str]: ...

    @property
    def is_english(self) -> bool: ...


class Piece(NamedTuple):
    word: str = ""
    """In the model's alphabet, for the model to pronounce. Empty if the piece is never read as a word."""
    readings: Readings = ()
    """As letters, a number or a symbol. The word has whatever probability these leave."""
    written: str = ""
    """The word with the accents and capitals that it was given, where the model is English."""


_ENGLISH_PART = re.compile(
    r"(?P<number>(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)*)(?:(?P<ending>(?i:st|nd|rd|th)|'?s)(?![A-Za-z]))?"
    r"|(?P<letters>'?[A-Za-z]+(?:'[A-Za-z]+)*'?)"
    r"|(?P<symbol>.)"
)
_PLURAL_CAPITALS = re.compile(r"([A-Z]{2,})s|([A-Z]+)'[sS]")
_CAPITALS_WITHIN = re.compile(r"(?<![A-Z'])([A-Z]{2,})(?![A-Za-z'])|^([A-Z]{2,})(?=[A-Z][a-z]{2})")


def split_word(text: str, script: Script) -> tuple[Piece, ...]:
    """Punctuation separates pieces. Any other character is pronounced or refused, never passed over."""
    word = plain_typography(clean_word(text))
    pieces = tuple(_english_pieces(word) if script.is_english else _other_pieces(word, script.alphabet))
    if not pieces:
        raise InvalidInputError(f"{word!r} has no letters to pronounce", reason="BAD_WORD")
    return pieces


def plain_word(text: str, script: Script) -> str | None:
    """The text in the model's alphabet, if it is one ordinary word."""
    first, *others = split_word(text, script)
    return None if others or first.readings else first.word


def _english_pieces(word: str) -> Iterator[Piece]:
    for part in expand(word):
        yield from _text_pieces(part, word) if isinstance(part, str) else [Piece(readings=part)]


def _text_pieces(text: str, word: str) -> Iterator[Piece]:
    plain = [_to_ascii(character, word) for character in text]
    sources = [at for at, letters in enumerate(plain) for _ in letters]
    for match in _ENGLISH_PART.finditer("".join(plain)):
        if match["number"]:
            yield _number_piece(match["number"], (match["ending"] or "").lower())
        elif letters := match["letters"]:
            start = match.start()
            for part in _split_at_acronyms(letters):
                start = match.string.index(part, start)
                written = text[sources[start] : sources[start + len(part) - 1] + 1]
                yield _letters_piece(part)._replace(written=written)
                start += len(part)
        elif phones := verbalize.say_symbol(match["symbol"]):
            yield Piece(readings=((phones, 1),))
        elif not _separates(match["symbol"]):
            raise _unreadable(match["symbol"], word)


def _to_ascii(character: str, word: str) -> str:
    if character.isascii():
        return character
    if _separates(character) or character in "®™©":
        return " "
    bare = _without_accents(character)
    letters = verbalize.latin_letters().get(bare.lower())
    bare = (letters.title() if bare.isupper() else letters) if letters else bare
    if not bare.isascii():
        raise _unreadable(character, word)
    return bare


def _number_piece(number: str, ending: str) -> Piece:
    if ending.endswith("s"):
        return Piece(readings=tuple((verbalize.say_plural(said), p) for said, p in verbalize.say_number(number)))
    return Piece(readings=verbalize.say_number(number, ordinal=bool(ending)))


def _split_at_acronyms(letters: str) -> list[str]:
    """MyHR and BBCNews come apart; McDONALD and DeShawn do not."""
    found = _CAPITALS_WITHIN.search(letters)
    if not found or verbalize.probability_spelled(found[0]) < 0.5:
        return [letters]
    return [part for part in (letters[: found.start()], found[0], letters[found.end() :]) if part.strip("'")]


def _letters_piece(letters: str) -> Piece:
    plural = _PLURAL_CAPITALS.fullmatch(letters)
    stem = (plural[1] or plural[2]) if plural else letters
    probability = verbalize.probability_spelled(stem) if stem.isalpha() else 0
    if not probability:
        return Piece(letters.lower())
    phones = verbalize.say_letters(stem)
    return Piece(
        letters.lower() if probability < 1 else "", ((verbalize.say_plural(phones) if plural else phones, probability),)
    )


def _other_pieces(word: str, alphabet: Collection[str]) -> Iterator[Piece]:
    """Without rules for the language, only what its model has seen can be read."""
    part = ""
    for character in unicodedata.normalize("NFC", word.lower()):
        forms = (character, character.casefold(), _without_accents(character))
        known = next((form for form in forms if all(letter in alphabet for letter in form)), None)
        if known is not None:
            part += known
        elif not _separates(character):
            raise _unreadable(character, word)
        elif part and character != "'":
            yield Piece(part)
            part = ""
    if part:
        yield Piece(part)


def _without_accents(character: str) -> str:
    """Only Latin-style accents: the marks of other scripts are vowels or tones, and change the word."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", character))


def _separates(character: str) -> bool:
    return unicodedata.category(character)[0] in "PZ" and not verbalize.say_symbol(character)


def _unreadable(character: str, word: str) -> InvalidInputError:
    return InvalidInputError(
        f"the model cannot pronounce {character!r} (U+{ord(character):04X}) in {word!r}; "
        "write it out in the model's letters, or teach the word with its pronunciation",
        reason="UNKNOWN_LETTER",
    )
