"""The W3C Pronunciation Lexicon Specification, which speech synthesisers read."""

import itertools
import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote, unquote
from xml.parsers import expat
from xml.sax.saxutils import escape

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats.written import RawEntry
from dialogue.phonology.notation import is_arpabet, parse_phones, to_ipa
from dialogue.resources import grammar_rows

_NAMESPACE = "http://www.w3.org/2005/01/pronunciation-lexicon"
# PLS has no weights, and IPA cannot show every ARPAbet distinction, so a comment carries what would be lost.
_NOTE = re.compile(r" spellneme (\S+) (.+) ")


def read(text: str, name: str) -> list[RawEntry]:
    reader = _Reader()
    document = text.lstrip()
    reader.lines_above = text[: len(text) - len(document)].count("\n")
    try:
        reader.parser.Parse(document, True)
    except expat.ExpatError as error:
        problem = f"{error.lineno + reader.lines_above}: the XML is not well formed ({expat.ErrorString(error.code)})"
        raise InvalidInputError(f"{name}:{problem}", reason="BAD_FILE") from None
    except InvalidInputError as error:
        raise InvalidInputError(f"{name}:{reader.line}: {error}", reason="BAD_FILE") from None
    return reader.written


class _Reader:
    def __init__(self) -> None:
        self.written: list[RawEntry] = []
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
        self._sounds: list[RawEntry] = []

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_above

    def _refuse_entity(self, entity: str, *_: object) -> None:
        raise InvalidInputError(f"XML entities are not expanded; write out the text of &{entity};")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = tag.rpartition(" ")[2]
        if not self._open and element != "lexicon":
            raise InvalidInputError(f"a PLS file begins with <lexicon>, not <{element}>")
        if element in ("grapheme", "phoneme", "alias") and self._open[-1][0] != "lexeme":
            raise InvalidInputError(f"<{element}> must be inside a <lexeme>")
        self._open.append((element, attributes))
        self._text = []

    def _end(self, tag: str) -> None:
        element, attributes = self._open.pop()
        text = " ".join("".join(self._text).split())
        if element == "grapheme":
            self._graphemes.append(text)
        elif element in ("phoneme", "alias"):
            alphabet = attributes.get("alphabet") or self._open[0][1].get("alphabet", "ipa")
            sound = (
                self._phoneme(text, alphabet.lower()) if element == "phoneme" else RawEntry(self.line, "", alias=text)
            )
            self._sounds.insert(0 if attributes.get("prefer") == "true" else len(self._sounds), sound)
        elif element == "lexeme":
            sounds = self._sounds or [RawEntry(self.line, "")]
            self.written += (sound._replace(word=word) for word in self._graphemes or [""] for sound in sounds)
            self._graphemes, self._sounds = [], []

    def _phoneme(self, text: str, alphabet: str) -> RawEntry:
        if alphabet == "x-sampa":
            return RawEntry(self.line, "", _x_sampa_to_ipa(text), is_ipa=True)
        if alphabet == "ipa" or "arpabet" in alphabet or "cmu" in alphabet:
            return RawEntry(self.line, "", text, is_ipa=alphabet == "ipa")
        return RawEntry(self.line, "", problem=f"the alphabet {alphabet!r} is not known; use ipa or x-sampa")

    def _comment(self, text: str) -> None:
        note = _NOTE.fullmatch(text)
        if note and self._sounds:
            sound, phones = self._sounds[-1], unquote(note[2])
            # Whoever edited the IPA since has the last word.
            if _ipa(phones.split()) == sound.pronunciation:
                self._sounds[-1] = sound._replace(pronunciation=phones, weight=note[1])


def _x_sampa_to_ipa(text: str) -> str:
    symbols = {row[2]: row[1] for row in grammar_rows("playback/notation.txt")}
    symbols |= {'"': "ˈ", "%": "ˌ", "Q": "ɒ", "3": "ɜ", "4": "ɾ", "?": "ʔ", "=": "\u0329"}
    pattern = "|".join(map(re.escape, sorted(symbols, key=len, reverse=True)))
    return re.sub(pattern, lambda symbol: symbols[symbol[0]], text)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    entries = list(entries)
    language = "en-US" if all(is_arpabet(entry.phones) for entry in entries) else "und"
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<lexicon version="1.0" xmlns="{_NAMESPACE}" alphabet="ipa" xml:lang="{language}">\n'
    for spelling, group in itertools.groupby(entries, lambda entry: entry.spelling):
        yield f"  <lexeme>\n    <grapheme>{escape(spelling)}</grapheme>\n"
        yield from (f"    <phoneme>{escape(_ipa(entry.phones))}</phoneme>{_note(entry)}\n" for entry in group)
        yield "  </lexeme>\n"
    yield "</lexicon>\n"


def _ipa(phones: Iterable[str]) -> str:
    """Phones of another language are taken to be IPA already, and stay apart."""
    phones = tuple(phones)
    return to_ipa(phones) if is_arpabet(phones) else " ".join(phones)


def _note(entry: Entry) -> str:
    if entry.weight == 1 and (not is_arpabet(entry.phones) or parse_phones(to_ipa(entry.phones)) == entry.phones):
        return ""
    phones = quote(" ".join(entry.phones), safe=" ").replace("-", "%2D")
    return f" <!-- spellneme {float(entry.weight)} {phones} -->"
