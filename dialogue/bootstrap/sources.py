"""Gathers a project's words and phones from the user's files."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from dialogue.bootstrap.records import ProjectWord
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats import read_lexicon, read_word_list
from dialogue.limits import check_at_most
from dialogue.phonology.phones import ARPABET_CONSONANTS, ARPABET_VOWELS, Phones
from dialogue.text.files import Problems, find_header, read_lines, split_rows

ENGLISH_PHONES = (*(vowel + stress for vowel in ARPABET_VOWELS for stress in "012"), *ARPABET_CONSONANTS)
MAX_WORDS = 200_000
MAX_SEED_WORDS = 30_000
MAX_PHONE_CHARACTERS = 16

PhoneSet = dict[str, str | None]
"""Each phone, with its IPA where it is written otherwise."""


@dataclass(frozen=True, kw_only=True)
class Sources:
    words: Path | None = None
    phones: Path | None = None
    seed: Path | None = None
    unverified: Path | None = None
    taught: list[Entry] = field(default_factory=list)

    def read(self, known: Mapping[str, str | None], *, english: bool) -> tuple[PhoneSet, list[ProjectWord]]:
        """`known` are the phones that the project has already. Without any, and without a file, lexicons give them."""
        phones = {**known, **(read_phone_set(self.phones) if self.phones else {})}
        is_closed = bool(phones) and not english
        listed = read_word_list(self.words, limit=MAX_WORDS) if self.words else []
        words = {word: ProjectWord(word) for word in listed}
        for name, entries, seed in (
            ("the taught words", self.taught, False),
            (self.unverified, _read_entries(self.unverified, english), False),
            (self.seed, _read_entries(self.seed, english), True),
        ):
            if is_closed:
                entries = _in_phone_set(entries, phones, str(name))
            phones |= {phone: None for entry in entries for phone in entry.phones if phone not in phones}
            words |= {word: ProjectWord(word, given, seed) for word, given in _by_word(entries).items()}
        check_at_most(len(words), MAX_WORDS, "words")
        if (seeds := sum(word.seed for word in words.values())) > MAX_SEED_WORDS:
            raise InvalidInputError(
                f"{self.seed} has {seeds:,} words, and a seed may have {MAX_SEED_WORDS:,}; "
                "train on it with `spellneme train`, and pass the result as --model"
            )
        return phones, list(words.values())


def read_phone_set(path: Path) -> PhoneSet:
    """Phones set apart by spaces or lines. One that is alone on its line may have its IPA after a tab."""
    problems, phones = Problems(str(path)), PhoneSet()
    _, rows = find_header(split_rows(read_lines(path), "\t", str(path)), {"phone": ("phone", "phones", "phoneme")})
    for row in rows:
        symbols, ipa = unicodedata.normalize("NFC", row.cell(0)).split(), row.cell(1)
        if any(row.cells[2:]) or (ipa and (len(symbols) != 1 or " " in ipa)):
            problems.add(row.number, row.cell(0), "put spaces between phones, and a tab only before a phone's IPA")
        for symbol in symbols:
            if len(symbol) > MAX_PHONE_CHARACTERS or not symbol.isprintable() or set(symbol) & set(",;"):
                problems.add(row.number, symbol, "not a phone; put only spaces or line breaks between phones")
            phones[symbol] = ipa or None
    problems.raise_any()
    if not phones:
        raise InvalidInputError(f"{path}: the phone set is empty", reason="BAD_FILE")
    return phones


def _read_entries(path: Path | None, english: bool) -> list[Entry]:
    return read_lexicon(path, english=english, limit=MAX_WORDS) if path else []


def _in_phone_set(entries: Iterable[Entry], phones: PhoneSet, name: str) -> list[Entry]:
    """The phones as the set writes them, since one accented letter has two encodings."""
    written = {unicodedata.normalize("NFC", phone): phone for phone in phones}
    rewritten = []
    for entry in entries:
        try:
            own = tuple(written[unicodedata.normalize("NFC", phone)] for phone in entry.phones)
        except KeyError as stranger:
            raise InvalidInputError(
                f"{name}: {entry.spelling!r} has the phone {stranger}, which is not in the phone set; "
                "list it in a file given as --phones"
            ) from None
        rewritten.append(Entry(entry.spelling, own))
    return rewritten


def _by_word(entries: Iterable[Entry]) -> dict[str, tuple[Phones, ...]]:
    grouped: dict[str, dict[Phones, None]] = {}
    for entry in entries:
        grouped.setdefault(entry.spelling, {})[entry.phones] = None
    return {word: tuple(pronunciations) for word, pronunciations in grouped.items()}
