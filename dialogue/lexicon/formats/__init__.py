"""Lexicon files and word lists, in and out."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial

from dialogue.errors import InvalidInputError, LimitExceededError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats import lines, name_tables, pls, tables, vcard
from dialogue.lexicon.formats.written import PhoneReader, Pronounce, RawEntry
from dialogue.text.files import Problems, TextLine, TextSource, is_comment, read_text, source_name, table_lines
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
    read_respelling: Pronounce | None = None,
    on_bad_line: Callable[[str], None] | None = None,
    limit: int | None = None,
) -> list[Entry]:
    """Every entry, or an error that lists the bad lines. The format is detected unless given.

    English pronunciations may be ARPAbet or IPA, or respellings if `read_respelling` is given, and become ARPAbet;
    otherwise phones are taken as they stand, and checked against `phone_set` if there is one. `pronounce` reads the
    text of a PLS <alias>. With `on_bad_line`, each bad line is reported to it and skipped. `limit` bounds the
    number of distinct words.
    """
    name, text = source_name(source, name), read_text(source, name)
    if format is not None:
        _check_format(format)
    problems = Problems(name)
    _refuse_early(
        text, limit, name, lambda start: (e.word for e in _parse(start, name, format, english, Problems(name)))
    )
    written = _parse(text, name, format, english, problems)
    entries = PhoneReader(english, phone_set, pronounce, read_respelling).entries(written, problems)
    if on_bad_line:
        for message in problems.take():
            on_bad_line(message)
    problems.raise_any()
    _check_count((entry.spelling for entry in entries), limit, name)
    return entries


def is_pls(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?lexicon[\s>])", text))


def _parse(text: str, name: str, format: str | None, english: bool, problems: Problems) -> list[RawEntry]:
    if format == "pls" or (format is None and is_pls(text)):
        return pls.read(text, name, english=english)
    if vcard.is_vcard(text):
        raise InvalidInputError(f"{name}: a vCard has no pronunciations; use it as a directory", reason="BAD_FILE")
    every_line = table_lines(text)
    _remark_on_hashes(every_line, problems)
    if format in (None, "csv", "tsv") and (written := tables.read(every_line, name, problems)) is not None:
        return written
    text_lines = [line for line in every_line if not is_comment(line)]
    if text_lines and tables.is_spaced_header(text_lines[0]):
        del text_lines[0]
    return lines.read(text_lines, format, english=english)


def _remark_on_hashes(text_lines: Iterable[TextLine], problems: Problems) -> None:
    in_cell = False
    for line in text_lines:
        if in_cell or not is_comment(line, in_table=True):
            in_cell ^= line.text.count('"') % 2 == 1
        elif re.match(r"#\w", line.text):
            problems.remark(line.number, "taken for a comment, since it begins with #")


def write_lexicon(entries: Iterable[Entry], format: str) -> str:
    _check_format(format)
    return "".join(_WRITERS[format](entries))


def read_word_list(source: TextSource, name: str | None = None, *, limit: int | None = None) -> list[str]:
    """The distinct words or names of a list, one a line, of a table's name columns, or of a vCard file."""
    name = source_name(source, name)
    text, problems, words = read_text(source, name), Problems(name), dict[str, None]()
    _refuse_early(text, limit, name, lambda start: (word for _, word in _listed(start, name, Problems(name))))
    for number, word in _listed(text, name, problems):
        try:
            words[clean_word(word)] = None
        except InvalidInputError as error:
            problems.add(number, word, error)
    problems.raise_any()
    if not words:
        raise InvalidInputError(f"{name}: the list has no words", reason="BAD_FILE")
    _check_count(words, limit, name)
    return list(words)


def _listed(text: str, name: str, problems: Problems) -> Iterator[TextLine]:
    if vcard.is_vcard(text):
        return vcard.read_names(text, problems)
    every_line = table_lines(text)
    _remark_on_hashes(every_line, problems)
    return name_tables.read_names(every_line, name, problems)


def _refuse_early(text: str, limit: int | None, name: str, words_of: Callable[[str], Iterable[str]]) -> None:
    """The start of a far too long file shows that it is, without the wait for the rest."""
    if limit is not None and text.count("\n") > 4 * limit:
        try:
            words = list(words_of("\n".join(text.split("\n", 2 * limit)[:-1])))
        except InvalidInputError:  # it was cut within a cell or an element
            return
        _check_count(words, limit, name)


def _check_count(words: Iterable[str], limit: int | None, name: str) -> None:
    if limit is not None and len(set(words)) > limit:
        raise LimitExceededError(f"{name}: the number of words is over the limit of {limit:,}")


def _check_format(format: str) -> None:
    if format not in FORMATS:
        raise InvalidInputError(f"unknown lexicon format {format!r}; use one of {', '.join(FORMATS)}")
