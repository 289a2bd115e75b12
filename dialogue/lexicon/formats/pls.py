"""The W3C Pronunciation Lexicon Specification, which speech synthesisers read."""

import itertools
import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote, unquote
from xml.parsers import expat
from xml.sax.saxutils import escape

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats.written import RawEntry
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.notation import is_arpabet, parse_phones, to_ipa
from dialogue.phonology.phones import ARPABET_VOWELS
from dialogue.resources import grammar_rows
from dialogue.text.words import word_key

TAIL = "</lexicon>\n"

_NAMESPACE = "http://www.w3.org/2005/01/pronunciation-lexicon"
_LANGUAGE = "http://www.w3.org/XML/1998/namespace lang"
_TEXT_ELEMENTS = ("grapheme", "phoneme", "alias")
_MOST_IN_A_LEXEME = 10_000
# PLS has no weights, and IPA cannot show every ARPAbet distinction, so a comment carries what would be lost.
_NOTE = re.compile(r" spellneme (\S+) (.+) ")


def read(text: str, name: str, *, english: bool) -> list[RawEntry]:
    """A word's preferred pronunciations come first, in the order of the file."""
    reader = _Reader(english)
    document = text.lstrip()
    reader.lines_above = text[: len(text) - len(document)].count("\n")
    try:
        reader.parser.Parse(document, True)
    except expat.ExpatError as error:
        problem = f"{error.lineno + reader.lines_above}: the XML is not well formed ({expat.ErrorString(error.code)})"
        raise InvalidInputError(f"{name}:{problem}", reason="BAD_FILE") from None
    except InvalidInputError as error:
        raise InvalidInputError(f"{name}:{reader.line}: {error}", reason="BAD_FILE") from None
    by_word: dict[str, deque[RawEntry]] = defaultdict(deque)
    for entry, _ in sorted(reader.written, key=lambda sound: not sound.is_preferred):
        by_word[word_key(entry.word)].append(entry)
    ranked = [by_word[word_key(entry.word)].popleft() for entry, _ in reader.written]
    own = {entry.word: entry for entry in reversed(ranked) if entry.pronunciation}
    return [entry._replace(alias=_resolved(entry.alias, own)) for entry in ranked]


def _resolved(alias: Sequence[str | RawEntry], own: Mapping[str, RawEntry]) -> tuple[str | RawEntry, ...]:
    """The words of an alias are said as the file's <phoneme>s say, longest match first, and never by another alias."""
    words = [word for word in alias if isinstance(word, str)]
    parts: list[str | RawEntry] = []
    while words:
        count = next((n for n in range(len(words), 0, -1) if " ".join(words[:n]) in own), 0)
        if count:
            parts.append(own[" ".join(words[:count])])
        elif parts and isinstance(parts[-1], str):
            parts[-1] += f" {words[0]}"
        else:
            parts.append(words[0])
        words = words[count or 1 :]
    return tuple(parts)


class _Sound(NamedTuple):
    entry: RawEntry
    is_preferred: bool = False


class _Reader:
    def __init__(self, english: bool) -> None:
        self.written: list[_Sound] = []
        self._english = english
        self.lines_above = 0
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = lambda text: self._text.append(text)
        self.parser.CommentHandler = self._comment
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._graphemes: list[str] = []
        self._sounds: list[_Sound] = []

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_above

    def _refuse_entity(self, entity: str, *_: object) -> None:
        raise InvalidInputError(f"XML entities are not expanded; write out the text of &{entity};")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = tag.rpartition(" ")[2]
        if not self._open and element != "lexicon":
            raise InvalidInputError(f"a PLS file begins with <lexicon>, not <{element}>")
        if element in _TEXT_ELEMENTS and self._open[-1][0] != "lexeme":
            raise InvalidInputError(f"<{element}> must be inside a <lexeme>")
        if self._english and element == "lexicon":
            _check_is_english(attributes.get(_LANGUAGE, "en"))
        self._open.append((element, attributes))
        if element in _TEXT_ELEMENTS:
            self._text = []

    def _end(self, tag: str) -> None:
        element, attributes = self._open.pop()
        text = " ".join("".join(self._text).split()) if element in _TEXT_ELEMENTS else ""
        if element == "grapheme":
            self._graphemes.append(text)
        elif element in ("phoneme", "alias"):
            alphabet = attributes.get("alphabet") or self._open[0][1].get("alphabet", "ipa")
            entry = self._phoneme(text, alphabet.lower()) if element == "phoneme" else self._alias(text)
            self._sounds.append(_Sound(entry, attributes.get("prefer", "").lower() in ("true", "1")))
        elif element == "lexeme":
            sounds = self._sounds or [_Sound(RawEntry(self.line, ""))]
            check_at_most(len(self._graphemes) * len(sounds), _MOST_IN_A_LEXEME, "entries in one lexeme")
            for word, (entry, is_preferred) in itertools.product(self._graphemes or [""], sounds):
                self.written.append(_Sound(entry._replace(word=word), is_preferred))
            self._graphemes, self._sounds = [], []

    def _alias(self, text: str) -> RawEntry:
        if len(text.split()) > MAX_PHONES:
            return RawEntry(self.line, "", problem="the alias is too long")
        return RawEntry(self.line, "", alias=tuple(text.split()))

    def _phoneme(self, text: str, alphabet: str) -> RawEntry:
        if alphabet == "x-sampa":
            return RawEntry(self.line, "", _x_sampa_to_ipa(text), is_ipa=True)
        if alphabet in ("sapi", "x-microsoft-sapi"):
            return RawEntry(self.line, "", _sapi_to_arpabet(text))
        if alphabet == "ipa" or "arpabet" in alphabet or "cmu" in alphabet:
            return RawEntry(self.line, "", text, is_ipa=alphabet == "ipa")
        return RawEntry(self.line, "", problem=f"the alphabet {alphabet[:40]!r} is not known; use ipa or x-sampa")

    def _comment(self, text: str) -> None:
        note = _NOTE.fullmatch(text)
        if note and self._sounds:
            (entry, is_preferred), phones = self._sounds[-1], unquote(note[2])
            # Whoever edited the IPA since has the last word.
            if _ipa(phones.split()) == entry.pronunciation:
                self._sounds[-1] = _Sound(entry._replace(pronunciation=phones, weight=note[1]), is_preferred)


def _check_is_english(language: str) -> None:
    if re.split("[-_]", language.lower())[0] not in ("en", "eng", "und", ""):
        raise InvalidInputError(
            f"the lexicon's language is {language[:20]!r}; give a model of that language with --model, "
            'or write xml:lang="en" to take the nearest English sounds'
        )


def _sapi_to_arpabet(text: str) -> str:
    """Microsoft's English phones. A stress digit follows the vowel, or the whole syllable."""
    phones: list[str] = []
    text = re.sub(r"\b(?:er|ax)((?: [12])?) r\b(?! [aeiou])", r"er\1", text.lower())
    for symbol in re.findall(r"[a-z]+|[^\s.&_-]", text)[: 4 * MAX_PHONES]:
        vowel = next((at for at in reversed(range(len(phones))) if phones[at] in ARPABET_VOWELS), None)
        if symbol in "12" and vowel is not None:
            phones[vowel] += symbol
        else:
            phones.append({"ax": "ah", "h": "hh"}.get(symbol, symbol).upper())
    return " ".join(phones).lower()


def _x_sampa_to_ipa(text: str) -> str:
    symbols = {row[2]: row[1] for row in grammar_rows("playback/notation.txt")}
    symbols |= {'"': "ˈ", "%": "ˌ", "Q": "ɒ", "3": "ɜ", "4": "ɾ", "?": "ʔ", "=": "\u0329"}
    symbols |= {"_h": "", "_": "", "6": "ɐ", "5": "ɫ", "}": "ʉ", "1": "ɨ", "-\\": ""}
    pattern = "|".join(map(re.escape, sorted(symbols, key=len, reverse=True)))
    return re.sub(pattern, lambda symbol: symbols[symbol[0]], text)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    entries = list(entries)
    language = "en-US" if all(is_arpabet(entry.phones) for entry in entries) else "und"
    yield head(language)
    for spelling, group in itertools.groupby(entries, lambda entry: entry.spelling):
        yield f"  <lexeme>\n    <grapheme>{escape(spelling)}</grapheme>\n"
        yield from (f"    <phoneme>{escape(_ipa(entry.phones))}</phoneme>{_note(entry)}\n" for entry in group)
        yield "  </lexeme>\n"
    yield TAIL


def head(language: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<lexicon version="1.0" xmlns="{_NAMESPACE}" alphabet="ipa" xml:lang="{language}">\n'
    )


def _ipa(phones: Iterable[str]) -> str:
    """Phones of another language are taken to be IPA already, and stay apart."""
    phones = tuple(phones)
    return to_ipa(phones) if is_arpabet(phones) else " ".join(phones)


def _note(entry: Entry) -> str:
    if entry.weight == 1 and (not is_arpabet(entry.phones) or parse_phones(to_ipa(entry.phones)) == entry.phones):
        return ""
    phones = quote(" ".join(entry.phones), safe=" ").replace("-", "%2D")
    return f" <!-- spellneme {float(entry.weight)} {phones} -->"
