"""SSML and IPA as each cloud voice documents them: Amazon Polly, Azure AI Speech and Google Cloud Text-to-Speech."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape, unescape

from dialogue.errors import InvalidInputError
from dialogue.limits import check_at_most
from dialogue.phonology.notation import parse_ipa, to_syllabified_ipa
from dialogue.resources import grammar_rows

AZURE_VOICE = "en-US-AvaNeural"

_SPEAK = re.compile(r"\s*<speak>(.*)</speak>\s*", re.DOTALL)
_ELEMENT = re.compile(r"(<(phoneme|say-as|sub)\b[^<>]*>[^<]*</\2>|<[^<>]*>)")
_IPA_ATTRIBUTE = re.compile(r'(?<=^<phoneme alphabet="ipa" ph=")[^"]*')
# A lone capital is a letter, unless it is the word that begins "I have" or "A name".
_LETTER = re.compile(r"(?<![\w'’&#.-])(?:[B-HJ-Z]|[AI](?! (?!as in |or |with |acute|grave)[a-z]))(?![\w'’&-]|\.\w)")
_LONGEST_INPUT = 100_000


@dataclass(frozen=True)
class Dialect:
    name: str
    longest_ssml: int
    longest_lexicon: int | None
    """None if the voice takes no lexicon file."""
    counts_bytes: bool

    def ipa(self, phones: Sequence[str]) -> str:
        """Every syllable is marked: Azure stresses the syllable before the mark otherwise."""
        return to_syllabified_ipa(phones, _SYMBOLS[self.name])

    def size(self, text: str) -> int:
        return len(text.encode(errors="replace")) if self.counts_bytes else len(text)

    @property
    def unit(self) -> str:
        return "bytes" if self.counts_bytes else "characters"


DIALECTS = {
    dialect.name: dialect
    for dialect in (
        Dialect("polly", longest_ssml=6000, longest_lexicon=40_000, counts_bytes=False),
        Dialect("azure", longest_ssml=64_000, longest_lexicon=100_000, counts_bytes=True),
        Dialect("google", longest_ssml=5000, longest_lexicon=None, counts_bytes=True),
    )
}
_SYMBOLS = {
    name: {phone: ipa for owner, phone, ipa in grammar_rows("playback/dialects.txt") if owner == name}
    for name in DIALECTS
}


def find_dialect(name: str) -> Dialect:
    if name.lower() not in DIALECTS:
        raise InvalidInputError(f"unknown dialect {name[:40]!r}; use one of {', '.join(DIALECTS)}")
    return DIALECTS[name.lower()]


def adapt_ssml(ssml: str, dialect: str, *, voice: str | None = None) -> str:
    """Spellneme's SSML as "polly", "azure" or "google" takes it.

    A prompt's document stays a document, and a candidate's element stays an element. `voice` names Azure's voice,
    which its documents must do; the others take theirs beside the SSML.

    >>> adapt_ssml('<phoneme alphabet="ipa" ph="dʒəˈnin">Janine</phoneme>', "google")
    '<phoneme alphabet="ipa" ph="ʤə.ˈniːn">Janine</phoneme>'
    """
    check_at_most(len(ssml), _LONGEST_INPUT, "characters of SSML")
    target = find_dialect(dialect)
    document = _SPEAK.fullmatch(ssml)
    if not document and "<speak" in ssml:
        raise InvalidInputError("the SSML must be Spellneme's own, or have a plain <speak> as its root")
    for marks_letters in (True, False):  # the marks are what makes a long spelling too long
        body = _adapted(document[1] if document else ssml, target, marks_letters)
        adapted = _with_root(body, target, voice or AZURE_VOICE) if document else body
        if target.size(adapted) <= target.longest_ssml:
            break
    check_at_most(target.size(adapted), target.longest_ssml, f"{target.unit} of SSML for {target.name}")
    return adapted


def _adapted(body: str, target: Dialect, marks_letters: bool) -> str:
    pieces = _ELEMENT.split(body)
    adapted = []
    for text, element in zip(pieces[::3], [*pieces[1::3], ""], strict=True):
        adapted.append(
            _LETTER.sub(r'<say-as interpret-as="characters">\g<0></say-as>', text) if marks_letters else text
        )
        adapted.append(_IPA_ATTRIBUTE.sub(lambda ipa: target.ipa(parse_ipa(unescape(ipa[0]))), element))
    return "".join(adapted)


def _with_root(body: str, target: Dialect, voice: str) -> str:
    if target.name != "azure":
        return f"<speak>{body}</speak>"
    if not voice.isprintable():
        raise InvalidInputError(f"{voice[:40]!r} is not the name of a voice")
    return (
        '<speak version="1.0" xmlns="http://www.w3.org/2001/10/synthesis" xml:lang="en-US">'
        f'<voice name="{escape(voice)}">{body}</voice></speak>'
    )
