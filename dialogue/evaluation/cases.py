"""What there is to test in a word list, a lexicon or an audio manifest."""

import random
import re
from collections.abc import Collection, Sequence
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.lexicon.formats import is_pls, read_lexicon, read_word_list
from dialogue.lexicon.formats.tables import PHONES_TITLES, WORD_TITLES
from dialogue.phonology.notation import parse_phones
from dialogue.phonology.phones import Phones
from dialogue.text.files import Problems, Row, find_header, read_table, read_text, split_lines
from dialogue.text.words import clean_word, word_key

_MANIFEST_TITLES = {
    "audio": ("path", "audio", "audio path", "audio filepath", "file", "file name", "filename", "wav", "wav filename"),
    "text": ("text", *WORD_TITLES, "transcript", "sentence"),
    "phones": PHONES_TITLES,
}
_AUDIO_FILE = re.compile(r"\.(wav|flac|mp3|ogg|oga|opus|webm|m4a|mp4|aiff?|au)\b", re.IGNORECASE)
_IPA_ONLY = re.compile("[ɐ-ʯˈˌː]")
_LINES_TO_JUDGE = 100


class FileKind(str, Enum):
    WORDS = "words"
    LEXICON = "lexicon"
    MANIFEST = "manifest"


class Case(NamedTuple):
    """One word, or one recording of it."""

    spelling: str
    pronunciations: tuple[Phones, ...] = ()
    audio: Path | None = None


def detect_kind(path: Path, model_phones: Collection[str]) -> FileKind:
    """By what most lines look like, so that a lexicon with a bad line is refused rather than taken for a list."""
    text = read_text(path)
    lines = [line.text for line in split_lines(text)[:_LINES_TO_JUDGE]]

    def has_phones(line: str) -> bool:
        fields = re.split(r'[\s,;|"]+', line)[1:]
        return sum(f in model_phones or f.upper() in model_phones for f in fields) >= 2 or bool(_IPA_ONLY.search(line))

    if 3 * sum(bool(_AUDIO_FILE.search(line)) for line in lines) > len(lines):
        return FileKind.MANIFEST
    return FileKind.LEXICON if is_pls(text) or 3 * sum(map(has_phones, lines)) > len(lines) else FileKind.WORDS


def read_words(path: Path, kind: FileKind, *, english: bool) -> list[Case]:
    if kind is FileKind.WORDS:
        words = [Case(spelling) for spelling in read_word_list(path)]
    else:
        words = _read_lexicon(path, english) if kind is FileKind.LEXICON else _read_manifest(path, english)
    if not words:
        raise InvalidInputError(f"{path}: there is nothing to test", reason="BAD_FILE")
    return words


def sample(words: Sequence[Case], limit: int | None) -> Sequence[Case]:
    """The same sample every time."""
    return words if limit is None or limit >= len(words) else random.Random(0).sample(words, limit)


def _read_lexicon(path: Path, english: bool) -> list[Case]:
    words: dict[str, Case] = {}
    for entry in read_lexicon(path, english=english):
        word = words.setdefault(key := word_key(entry.spelling), Case(entry.spelling))
        if entry.phones not in word.pronunciations:
            words[key] = word._replace(pronunciations=(*word.pronunciations, entry.phones))
    return list(words.values())


def _read_manifest(path: Path, english: bool) -> list[Case]:
    table = read_table(path)
    headless = _columns_without_header(table[0]) if table else {}
    columns, rows = (headless, table) if headless else find_header(table, _MANIFEST_TITLES)
    if not {"audio", "text"} <= columns.keys():
        raise InvalidInputError(f"{path}: a manifest needs a column 'path' and a column 'text'", reason="BAD_FILE")
    problems, words = Problems(str(path)), []
    for row in rows:
        with problems.at(row.number, row.cell(columns["text"])):
            audio, phones = path.parent / row.cell(columns["audio"]), row.cell(columns.get("phones"))
            if not audio.is_file():
                raise InvalidInputError(f"there is no audio file {audio}")
            said = (parse_phones(phones) if english else tuple(phones.split()),) if phones else ()
            words.append(Case(clean_word(row.cell(columns["text"])), said, audio))
    problems.raise_any()
    return words


def _columns_without_header(row: Row) -> dict[str, int]:
    is_audio = [bool(_AUDIO_FILE.search(cell)) for cell in row.cells]
    return {"audio": is_audio.index(True), "text": is_audio.index(False)} if sorted(is_audio) == [False, True] else {}
