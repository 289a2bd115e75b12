"""The words or names of a list or a table, as people keep them and address books export them."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from dialogue.errors import InvalidInputError
from dialogue.text.files import Problems, Row, TextLine, find_header, sniff_delimiter, split_rows

WORD_TITLES = ("spelling", "word", "words", "grapheme", "term", "full name", "display name", "name", "names")
_PEOPLE = ("contact", "employee", "customer", "client", "patient", "student", "member", "staff", "guest")
NAME_TITLES = {
    "word": (*WORD_TITLES, *(f"{person} name" for person in _PEOPLE)),
    "first": ("first name", "given name", "given names", "first names", "forename", "forenames", "fname", "vorname"),
    "last": ("last name", "family name", "surname", "surnames", "last names", "lname", "nachname"),
    # These are ordinary words or names too, so they count only beside other titles.
    "short first": ("first", "given"),
    "short last": ("last", "family"),
    "person": _PEOPLE,
    "company": ("company", "company name", "organization name", "organization 1 name", "organization", "organisation"),
    "nickname": ("nickname",),
}
_LINES_TO_JUDGE = 200
_BARE_TOTAL = re.compile(r"(grand |sub-? ?)?totals?( (names|contacts|staff|employees|people|rows|records))?", re.I)
_COUNTED_TOTAL = re.compile(rf"({_BARE_TOTAL.pattern}|(count|sum)(?= ?:))( ?:|[ :=(]+\d[\d,.]*( \w+)?\)?)", re.I)
_LAST_TOTAL = re.compile(r"(Total( [a-z]+)*|TOTAL):?")
_BULLET = re.compile(r"(\d+[.)]|[-*•]) +")
_ROW_COUNT = re.compile(r"\(?\d[\d,]* (rows?|records?|contacts?|names?|people|entries|employees)( \w+)?\)?", re.I)


@dataclass(frozen=True)
class NameTable:
    captions: Sequence[Row]
    header: Row
    body: Sequence[Row]
    columns: Mapping[str, int]

    @classmethod
    def find(cls, rows: Sequence[Row], titles: Mapping[str, Collection[str]]) -> "NameTable | None":
        """None unless a header says which columns hold the names."""
        columns, body = find_header(rows, titles)
        if not columns:
            return None
        *captions, header = rows[: len(rows) - len(body)]
        if {"first", "short first"} & columns.keys() and {"last", "short last"} & columns.keys():
            columns = {"first": columns.get("short first", 0), "last": columns.get("short last", 0)} | columns
        if not {"word", "first", "last"} & columns.keys():
            other = columns.get("person", columns.get("company"))
            if other is None or sum(map(bool, header.cells)) < 2:
                return None
            columns["word"] = other
        return cls(captions, header, body, columns)

    def name(self, row: Row) -> str:
        """A column called Name may hold the whole name, or the half that another column lacks."""
        whole, first, last = (self._text(row, field) for field in ("word", "first", "last"))
        if whole and ("first" in self.columns) != ("last" in self.columns):
            words = whole.lower().replace(",", " ").split()
            is_whole = len(words) > 1 and set(f"{first} {last}".lower().split()) <= set(words)
            return whole if is_whole else f"{first} {whole} {last}".strip()
        return whole or f"{first} {last}".strip() or self._text(row, "company") or self._text(row, "nickname")

    def entries(self, problems: Problems) -> Iterator[Row]:
        for caption in self.captions:
            problems.remark(caption.number, "left out, as a caption above the header")
        for row in self.body:
            if row.cells == self.header.cells and len(row.cells) > 1:
                problems.remark(row.number, "left out, as the header again")
            elif self._is_total(row):
                problems.remark(row.number, "left out, as a total")
            else:
                yield row

    def _text(self, row: Row, field: str) -> str:
        return " ".join(row.cell(self.columns.get(field)).split())

    def _is_total(self, row: Row) -> bool:
        if any(map(str.isalpha, row.cell(self.columns.get("phones")))):  # nobody says how to pronounce a total
            return False
        label, *others = filter(None, row.cells)
        sums = [cell for cell in others if not any(map(str.isalpha, cell)) or _ROW_COUNT.fullmatch(cell)]
        if sums and row is self.body[-1] and _LAST_TOTAL.fullmatch(label):
            return True
        if len(sums) < len(others):
            return False
        is_of_words = self.header.cell(self.columns.get("word")).lower() in WORD_TITLES[:5]
        may_be_the_word = is_of_words and (label.islower() or row is not self.body[-1] or len(self.header.cells) < 2)
        return _is_counted_total(label) or (bool(_BARE_TOTAL.fullmatch(label)) and not may_be_the_word)


def _is_counted_total(text: str) -> bool:
    """Such as "Total: 12" or "12 contacts", which no list means as a name."""
    return bool(_ROW_COUNT.fullmatch(text) or _COUNTED_TOTAL.fullmatch(text))


def read_names(lines: Sequence[TextLine], name: str, problems: Problems) -> Iterator[TextLine]:
    """With no header, a comma is part of a name ("Smith, John") unless only numbers stand beside it."""
    delimiter = sniff_delimiter(lines)
    is_csv = name.lower().endswith(".csv")
    try:
        rows = split_rows(lines, delimiter or "\t", name)
    except InvalidInputError:
        if is_csv:
            raise
        rows = split_rows(lines, "\t", name)
    table = NameTable.find(rows, NAME_TITLES)
    if table and len(table.header.cells) == 1 and delimiter == ",":
        table = NameTable.find(split_rows(lines, "\t", name), NAME_TITLES)  # the commas are within the names
    if table:
        return _named_rows(table, problems)
    sample = rows[:_LINES_TO_JUDGE]
    chosen = sorted({at for row in sample for at, cell in enumerate(row.cells) if any(map(str.isalpha, cell))})
    if len(chosen) > 1 and (is_csv or delimiter != ","):
        raise InvalidInputError(
            f"{name}:{rows[0].number}: several columns hold text; add a header that calls one 'name' or 'word'",
            reason="BAD_FILE",
        )
    if len(chosen) != 1:
        rows, chosen = split_rows(lines, "\t", name), [0]
    if rows and _is_counted_total(rows[-1].cell(chosen[0])):
        problems.remark(rows.pop().number, "left out, as a total")
    names = [TextLine(row.number, row.cell(chosen[0]).replace("\n", " ")) for row in rows]
    if len(names) > 1 and all(_BULLET.match(text) for _, text in names):
        return (TextLine(number, text.split(maxsplit=1)[-1]) for number, text in names)
    return iter(names)


def _named_rows(table: NameTable, problems: Problems) -> Iterator[TextLine]:
    for row in table.entries(problems):
        if not (name := table.name(row)):
            problems.remark(row.number, "left out, for want of a name")
            continue
        if any(row.cells[len(table.header.cells) :]):
            problems.remark(row.number, "more cells than the header has; quote a name that holds the separator")
        yield TextLine(row.number, name)
