"""Lexicons as CSV and TSV."""

import re
from collections.abc import Iterable, Iterator, Sequence

from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats.name_tables import NAME_TITLES, WORD_TITLES, NameTable
from dialogue.lexicon.formats.written import RawEntry
from dialogue.text.files import Problems, Row, TextLine, find_header, is_comment, sniff_delimiter, split_rows, write_row

__all__ = ["PHONES_TITLES", "WORD_TITLES", "is_spaced_header", "read", "write"]

PHONES_TITLES = ("phones", "arpabet", "phonemes", "phoneme", "pronunciation", "pron", "ipa")
_RESPELLING_TITLES = (
    "respelling",
    "phonetic spelling",
    "phonetic",
    "sounds like",
    "pronounced",
    "pronounced as",
    "say as",
    "say it",
    "say it as",
    "how to say",
    "how to say it",
    "how to pronounce",
    "phonetic name",
    "phonetics",
)
_LEXICON_TITLES = {
    **NAME_TITLES,
    "phones": (*PHONES_TITLES, "transcription", "name pronunciation", *_RESPELLING_TITLES),
    "ipa": ("ipa",),
    "weight": ("weight", "probability", "prob"),
}
_NUMBER_AFTER_WORD = re.compile(r"[^\s,;|]+\s+[01](,\d+)?\s")  # a decimal comma does not make a table


def read(lines: Sequence[TextLine], name: str, problems: Problems) -> list[RawEntry] | None:
    """None if the lines are not a table, but one of the formats of `lines.py`."""
    delimiter = sniff_delimiter(lines)
    if delimiter is None or (
        delimiter == "," and all(_NUMBER_AFTER_WORD.match(line.text) or is_comment(line) for line in lines)
    ):
        return None
    rows = split_rows(lines, delimiter, name)
    table = NameTable.find(rows, _LEXICON_TITLES)
    if table is None or "phones" not in table.columns:
        quoted = delimiter != "\t" or all(line.text.startswith('"') or is_comment(line) for line in lines)
        return [_headless(row) for row in rows] if quoted else None
    phones, weight = table.columns["phones"], table.columns.get("weight")
    return [
        RawEntry(
            row.number,
            table.name(row),
            " ".join(row.cell(phones).split()),
            row.cell(weight),
            is_ipa=phones == table.columns.get("ipa") and not re.search("[A-Z]", row.cell(phones)),
            may_be_respelling=True,
            problem=_overflow(row, len(table.header.cells)),
        )
        for row in table.entries(problems)
    ]


def is_spaced_header(line: TextLine) -> bool:
    """Such as "word pronunciation", above lines that are not a table."""
    columns, _ = find_header([Row(line.number, tuple(line.text.split()))], _LEXICON_TITLES)
    return {"word", "phones"} <= columns.keys()


def _headless(row: Row) -> RawEntry:
    word, phones, weight = row.cell(0), row.cell(1), row.cell(2)
    if weight and re.fullmatch(r"[\d.,]+", phones):
        phones, weight = weight, phones
    return RawEntry(row.number, word, phones, weight, problem=_overflow(row, 3))


def _overflow(row: Row, width: int) -> str:
    return "the row has too many cells; quote any cell that holds the separator" if any(row.cells[width:]) else ""


def write(entries: Iterable[Entry], delimiter: str) -> Iterator[str]:
    yield write_row(("spelling", "phones", "weight"), delimiter)
    for entry in entries:
        yield write_row((entry.spelling, " ".join(entry.phones), str(float(entry.weight))), delimiter)
