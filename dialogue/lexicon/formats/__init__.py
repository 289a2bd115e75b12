"""Lexicon files and word lists, in and out."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats import lines, pls, tables
from dialogue.lexicon.formats.written import Pronounce, RawEntry, to_entries
from dialogue.text.files import Problems, TextSource, read_text, source_name, split_lines
from dialogue.text.words import clean_word

__all__ = ["FORMATS", "FORMATS_WITHOUT_WEIGHTS", "is_pls", "read_lexicon", "read_word_list", "write_lexicon"]

_WRITERS: dict[str, Callable[[Iterable[Entry]], Iterator[str]]] = {
    "cmudict": lines.write_cmudict,
    "kaldi": lines.write_kaldi,
    "lexiconp": lines.write_lexiconp,
    "mfa": lines.write_mfa,
    "pls": pls.write,
    "csv": partial(tables.write, delimiter=","),
    "tsv": partial(tables.write, delimiter="\t"),
}
FORMATS = tuple(_WRITERS)
FORMATS_WITHOUT_WEIGHTS = ("kaldi",)


def read_lexicon(
    source: TextSource,
    *,
    name: str | None = None,
    format: str | None = None,
    english: bool = True,
    phone_set: Collection[str] | None = None,
    pronounce: Pronounce | None = None,
) -> list[Entry]:
    """Every entry, or an error that lists the bad lines. The format is detected unless given.

    English pronunciations may be ARPAbet or IPA, and become ARPAbet; otherwise phones are taken as they stand,
    and checked against `phone_set` if there is one. `pronounce` reads the text of a PLS <alias>.
    """
    name, text = source_name(source, name), read_text(source, name)
    if format is not None:
        _check_format(format)
    problems = Problems(name)
    entries = to_entries(_parse(text, name, format, english), problems, english, phone_set, pronounce)
    problems.raise_any()
    return entries


def is_pls(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?lexicon[\s>])", text))


def _parse(text: str, name: str, format: str | None, english: bool) -> list[RawEntry]:
    if format == "pls" or (format is None and is_pls(text)):
        return pls.read(text, name)
    text_lines = split_lines(text)
    if format in (None, "csv", "tsv"):
        written = tables.read(text_lines, name)
        if written is not None:
            return written
    if text_lines and tables.is_spaced_header(text_lines[0]):
        del text_lines[0]
    return lines.read(text_lines, may_have_weights=format not in ("cmudict", "kaldi"), english=english)


def write_lexicon(entries: Iterable[Entry], format: str) -> str:
    _check_format(format)
    return "".join(_WRITERS[format](entries))


def read_word_list(source: TextSource, name: str | None = None) -> list[str]:
    """The distinct words or names of a list, one a line, or of a table's name column."""
    name = source_name(source, name)
    problems, words = Problems(name), dict[str, None]()
    for number, text in tables.read_words(split_lines(read_text(source, name)), name):
        try:
            words[clean_word(text)] = None
        except InvalidInputError as error:
            problems.add(number, text, error)
    problems.raise_any()
    if not words:
        raise InvalidInputError(f"{name}: the list has no words", reason="BAD_FILE")
    return list(words)


def _check_format(format: str) -> None:
    if format not in FORMATS:
        raise InvalidInputError(f"unknown lexicon format {format!r}; use one of {', '.join(FORMATS)}")
