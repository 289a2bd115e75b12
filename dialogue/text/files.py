"""The one reader of users' text files, whichever editor or spreadsheet saved them."""

import codecs
import csv
import logging
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.limits import check_at_most

TextSource = str | os.PathLike[str] | bytes
"""A path, or the contents of a file."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = (b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF-", b"{\\rtf")
_DELIMITERS = "\t,;|"
_COMMENT = re.compile(r"\s*(?:#|;;;|```\w*$)")
# In a table, # may be the title of a column, or begin the number of a row.
_TABLE_COMMENT = re.compile(rf"(?!\s*#(?:[\t,;|]\S|\d+(?:\W.*)?[\t,;|])){_COMMENT.pattern}")
_FORMULA = re.compile(r"'*[=+\-@＝＋－＠]")
_MAX_FILE_MEGABYTES = 500
_LINES_TO_SNIFF = 200
_ROWS_ABOVE_HEADER = 8
_PROBLEMS_SHOWN = 10

log = logging.getLogger(__name__)


class TextLine(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    number: int
    cells: tuple[str, ...]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def source_name(source: TextSource, name: str | None = None) -> str:
    return name or ("input" if isinstance(source, bytes) else os.fspath(source))


def read_text(source: TextSource, name: str | None = None) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ending made a newline."""
    name = source_name(source, name)
    try:
        size = len(source) if isinstance(source, bytes) else Path(source).stat().st_size
        check_at_most(size / 1e6, _MAX_FILE_MEGABYTES, f"megabytes in {name}")
        data = source if isinstance(source, bytes) else Path(source).read_bytes()
    except FileNotFoundError:
        raise NotFoundError(f"{name}: no such file") from None
    except OSError as error:
        raise InvalidInputError(f"{name}: cannot be read ({error.strerror})") from None
    encoding = _detect_encoding(data)
    try:
        text = None if data.startswith(_NOT_TEXT) else data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise _bad_file(f"{name}:{line}: the text is damaged, or in an unknown encoding; save it as UTF-8") from None
    if text is None or "\0" in text:
        raise _bad_file(f"{name}: not a plain text file; save it as CSV or text, in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    if start.count(0) > len(start) // 20:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # Western text has its accents in ones and twos, and they seldom happen to be valid UTF-8.
    # Anything else is damaged UTF-8 or another code page, which must not be guessed at.
    text = data.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", text))
    valid = len(text) - len(text.encode("ascii", "ignore")) - stray
    return "cp1252" if stray > 20 * valid and not re.search(rb"[\xa1-\xff]{4}", data) else "utf-8"


def read_lines(source: TextSource, name: str | None = None) -> list[TextLine]:
    return split_lines(read_text(source, name))


def split_lines(text: str) -> list[TextLine]:
    """Without blank lines, comments and outer spaces. Outer tabs stay, since they mark empty cells."""
    return [line for line in table_lines(text) if not is_comment(line)]


def table_lines(text: str) -> list[TextLine]:
    """As `split_lines`, but with what look like comments, since they may lie within a quoted cell."""
    lines = (line.strip(" \xa0\ufeff") for line in text.split("\n"))
    return [TextLine(n, line) for n, line in enumerate(lines, 1) if line.strip()]


def is_comment(line: TextLine, *, in_table: bool = False) -> bool:
    return bool((_TABLE_COMMENT if in_table else _COMMENT).match(line.text))


def read_table(source: TextSource, name: str | None = None) -> list[Row]:
    """Every row that holds something, the header included."""
    lines = table_lines(read_text(source, name))
    return split_rows(lines, sniff_delimiter(lines) or "\t", source_name(source, name))


def sniff_delimiter(lines: Sequence[TextLine]) -> str | None:
    """A tab, comma, semicolon or bar, if at least half of the lines have it outside quotes."""
    if lines and (declared := re.fullmatch(r"sep=(.)", lines[0].text)):
        return declared[1]
    text = "\n".join(line.text for line in lines[:_LINES_TO_SNIFF])
    text = re.sub(r'(?<![^\n\t,;|])"(?:[^"]|"")*"(?![^\n\t,;|])', "x", text)  # cells of several lines
    sample = [re.sub(r'"[^"]*"|\s#.*', "", line) for line in text.split("\n") if not _TABLE_COMMENT.match(line)]
    counts = {delimiter: sum(delimiter in line for line in sample) for delimiter in _DELIMITERS}
    best = max(counts, key=lambda delimiter: counts[delimiter])
    return next((choice for choice in ("\t", best) if counts[choice] >= max(len(sample) / 2, 1)), None)


def split_rows(lines: Sequence[TextLine], delimiter: str, name: str) -> list[Row]:
    """Comments between the rows are passed over."""
    lines = lines[1:] if lines and lines[0].text == f"sep={delimiter}" else lines
    rows = _tabbed_rows(lines, name) if delimiter == "\t" else _quoted_rows(lines, delimiter, name)
    cleaned = (Row(number, tuple(_unguard(cell.strip()) for cell in cells)) for number, cells in rows)
    return [row for row in cleaned if any(row.cells)]


def _tabbed_rows(lines: Sequence[TextLine], name: str) -> Iterable[tuple[int, list[str]]]:
    """Spreadsheets quote such cells and scripts do not, so quotes count only if they all make sense."""
    if any('"' in line.text for line in lines):
        with suppress(InvalidInputError):
            return list(_quoted_rows(lines, "\t", name))
    return ((number, text.split("\t")) for number, text in lines if not _TABLE_COMMENT.match(text))


def _quoted_rows(lines: Sequence[TextLine], delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    padding = re.compile(rf'(?<=") +(?={re.escape(delimiter)}\s*(?:"|[^"]*$))')
    start: int | None = None

    def texts() -> Iterator[str]:
        nonlocal start
        for number, text in lines:
            if start is not None or not _TABLE_COMMENT.match(text):
                start = start or number
                yield padding.sub("", text) + "\n" if '" ' in text and '""' not in text else text + "\n"

    try:
        for cells in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True, strict=True):
            yield start or 0, cells
            start = None
    except csv.Error:
        raise _bad_file(f"{name}:{start}: a quotation mark is not closed, or not doubled") from None


def find_header(rows: Sequence[Row], titles: Mapping[str, Collection[str]]) -> tuple[dict[str, int], Sequence[Row]]:
    """The column of each field that a header names, and the rows below it; with no header, nothing and all rows.

    `titles` gives each field's accepted titles, best first. A caption above the header is passed over.
    """
    keys = {field: list(map(_title_key, titles[field])) for field in titles}
    header: tuple[dict[str, int], Sequence[Row]] = {}, rows
    widest_above = 0
    for position, row in enumerate(rows[:_ROWS_ABOVE_HEADER]):
        found = list(map(_title_key, row.cells))
        named = {field: [found.index(key) for key in keys[field] if key in found] for field in keys}
        columns = {field: places[0] for field, places in named.items() if places}
        filled = sum(map(bool, row.cells))
        # Among rows of one width, only a blank line tells a caption from the first entry.
        is_apart = position == 0 or (row.number > rows[position - 1].number + 1 and filled >= widest_above)
        if columns and (filled > widest_above or (is_apart and not header[0])):
            header = columns, rows[position + 1 :]  # a wider one may follow, if this is a caption such as "Names"
        elif header[0]:
            break
        widest_above = max(widest_above, filled)
    return header


def _title_key(title: str) -> str:
    """First Name, first_name, FirstName* and "First name(s)" are one title."""
    return re.sub(r"(?<=\w) ?\(.*\)$|[\s_-]+|[*:]$", "", title[:100].lower())


def write_row(cells: Sequence[str], delimiter: str) -> str:
    """One line that a spreadsheet shows as text, whatever its locale, and that `split_rows` reads back exactly."""
    guarded = ("'" + cell if _FORMULA.match(cell) else cell for cell in cells)
    quoted = ('"' + cell.replace('"', '""') + '"' if re.search('[\t,;|"#]', cell) else cell for cell in guarded)
    return delimiter.join(quoted) + "\n"


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


class Problems:
    """Gathers a file's bad lines, so that one run reports them all, and the lines that are left out."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._messages: list[str] = []
        self._remarks: dict[str, list[int]] = {}

    def add(self, line: int, word: str, problem: object) -> None:
        subject = f"{word[:40]!r}: " if word and repr(word) not in str(problem) else ""
        self._messages.append(f"{self._name}:{line}: {subject}{problem}")

    def remark(self, line: int, what: str) -> None:
        """Of a line that is no fault, but that the user may have meant otherwise."""
        self._remarks.setdefault(what, []).append(line)

    @contextmanager
    def at(self, line: int, word: str) -> Iterator[None]:
        try:
            yield
        except InvalidInputError as error:
            self.add(line, word, error)

    def raise_any(self) -> None:
        """If there is no bad line, the remarks are logged as warnings, which a command prints."""
        if self._messages:
            raise _bad_file(summarise_bad_lines(self._messages))
        for what, lines in self._remarks.items():
            lines = sorted(set(lines))
            shown = ", ".join(map(str, lines[:_PROBLEMS_SHOWN]))
            more_lines = f" and {len(lines) - _PROBLEMS_SHOWN:,} more" if len(lines) > _PROBLEMS_SHOWN else ""
            log.warning("%s: line%s %s%s: %s", self._name, "s" * (len(lines) > 1), shown, more_lines, what)

    def take(self) -> list[str]:
        """Every bad line's message, for a caller that goes on without those lines."""
        messages, self._messages = list(dict.fromkeys(self._messages)), []
        return messages


def summarise_bad_lines(messages: list[str]) -> str:
    hidden = len(messages) - _PROBLEMS_SHOWN
    return "\n".join(messages[:_PROBLEMS_SHOWN] + ([f"and {hidden:,} more bad lines"] if hidden > 0 else []))


def _bad_file(message: str) -> InvalidInputError:
    return InvalidInputError(message, reason="BAD_FILE")
