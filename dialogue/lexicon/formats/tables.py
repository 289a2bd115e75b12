"""CSV and TSV: lexicons, and lists of words or names."""

import re
from collections.abc import Iterable, Iterator, Sequence

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats.written import RawEntry
from dialogue.text.files import Row, TextLine, find_header, sniff_delimiter, split_rows, write_row

WORD_TITLES = ("spelling", "word", "words", "grapheme", "term", "full name", "display name", "name", "names")
PHONES_TITLES = ("phones", "arpabet", "phonemes", "phoneme", "pronunciation", "pron", "ipa")
_LEXICON_TITLES = {
    "word": WORD_TITLES,
    "phones": (*PHONES_TITLES, "transcription"),
    "weight": ("weight", "probability", "prob"),
}
_LIST_TITLES = {
    "word": WORD_TITLES,
    "first": ("first name", "given name", "firstname", "forename"),
    "last": ("last name", "family name", "lastname", "surname"),
}
_LINES_TO_JUDGE = 200
_NUMBER_AFTER_WORD = re.compile(r"[^\s,;|]+\s+[01](,\d+)?\s")  # a decimal comma does not make a table


def read(lines: Sequence[TextLine], name: str) -> list[RawEntry] | None:
    """None if the lines are not a table, but one of the formats of `lines.py`."""
    delimiter = sniff_delimiter(lines)
    if delimiter is None or (delimiter == "," and all(_NUMBER_AFTER_WORD.match(line.text) for line in lines)):
        return None
    rows = split_rows(lines, delimiter, name)
    columns, body = find_header(rows, _LEXICON_TITLES)
    if not {"word", "phones"} <= columns.keys():
        quoted = delimiter != "\t" or all(line.text.startswith('"') for line in lines)
        return [_headless(row) for row in rows] if quoted else None
    word, phones, weight = columns["word"], columns["phones"], columns.get("weight")
    width = len(rows[len(rows) - len(body) - 1].cells)
    return [
        RawEntry(row.number, row.cell(word), row.cell(phones), row.cell(weight), problem=_overflow(row, width))
        for row in body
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


def read_words(lines: Sequence[TextLine], name: str) -> Iterator[TextLine]:
    """With no header, a comma is part of a name ("Smith, John") unless only numbers stand beside it."""
    delimiter = sniff_delimiter(lines)
    is_csv = name.lower().endswith(".csv")
    try:
        rows = split_rows(lines, delimiter or "\t", name)
    except InvalidInputError:
        if is_csv:
            raise
        rows = split_rows(lines, "\t", name)
    columns, body = find_header(rows, _LIST_TITLES)
    if columns:
        chosen = [columns["word"]] if "word" in columns else [columns[f] for f in ("first", "last") if f in columns]
    else:
        sample = rows[:_LINES_TO_JUDGE]
        chosen = sorted({at for row in sample for at, cell in enumerate(row.cells) if any(map(str.isalpha, cell))})
        if len(chosen) > 1 and (is_csv or delimiter != ","):
            raise InvalidInputError(
                f"{name}:{rows[0].number}: several columns hold text; add a header that calls one 'name' or 'word'",
                reason="BAD_FILE",
            )
        if len(chosen) != 1:
            body, chosen = split_rows(lines, "\t", name), [0]
    return (TextLine(row.number, " ".join(map(row.cell, chosen))) for row in body)
