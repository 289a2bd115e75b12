"""Run a command over its items, printing a table or a line of JSON for each."""

import dataclasses
import json
import sys
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import click

from dialogue.errors import InvalidInputError, NotFoundError, SpellnemeError
from dialogue.results import Result

Record = dict[str, Any]
COLUMNS = ("spelling", "respelling", "ipa", "phones", "probability", "known", "origin")


def items(arguments: Sequence[str]) -> Iterator[str]:
    """The arguments or, with none, the lines of standard input. Blank lines count, so that output lines up."""
    if arguments:
        yield from arguments
        return
    if sys.stdin.isatty():
        click.echo("Type one item a line; end with Ctrl-D.", err=True)
    empty = True
    for line in sys.stdin.buffer:
        empty = False
        yield line.decode("utf-8-sig", "replace").rstrip("\r\n")
    if empty:
        raise InvalidInputError("nothing to do: give items as arguments, or one a line on standard input")


def to_record(result: Result) -> Record:
    """Fields that do not apply are left out."""
    record = dataclasses.asdict(result, dict_factory=lambda fields: {k: v for k, v in fields if v not in (None, ())})
    for candidate in record.setdefault("candidates", ()):
        candidate["probability"] = float(f"{candidate['probability']:.4g}")
    return record


def answer_each(
    arguments: Sequence[str],
    answer: Callable[[str], Record],
    *,
    as_json: bool,
    show: Callable[[Record], None] | None = None,
) -> None:
    """A bad item is reported and the others still run; the exit status is then 1."""
    failed = False
    for item in items(arguments):
        try:
            record = {"input": item, **answer(item)}
        except (InvalidInputError, NotFoundError) as error:
            failed = True
            _report(item, error, as_json=as_json)
            continue
        if as_json:
            _echo_json(record)
        else:
            (show or show_candidates)(record)
    if failed:
        sys.exit(1)


def show_candidates(record: Record) -> None:
    click.secho(printable(record["input"]), bold=True)
    for field, label in (("heard", "heard"), ("heard_letters", "heard letters")):
        if field in record:
            click.echo(f"  {label}: {' | '.join(record[field][:3])}")
    candidates = record["candidates"]
    columns = [column for column in COLUMNS if any(column in candidate for candidate in candidates)]
    rows = [[_cell(candidate, column) for column in columns] for candidate in candidates]
    lines = table_lines(columns, rows)
    click.secho(f"  {lines[0]}" if candidates else "  no spelling fits", dim=True)
    for candidate, line in zip(candidates, lines[1:], strict=True):
        click.echo(f"  {line}")
        for step in candidate.get("explanation", "").splitlines():
            click.secho(f"      {step}", dim=True)


def table_lines(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in cells
    ]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\t" else ascii(c)[1:-1] for c in text)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _cell(candidate: Mapping[str, Any], column: str) -> str:
    if column == "probability":
        return f"{candidate[column]:6.1%}"
    if column == "known":
        return "guessed" if candidate.get("guessed") else "known" if candidate[column] else "new"
    return str(candidate.get(column, ""))


def _report(item: str, error: SpellnemeError, *, as_json: bool) -> None:
    if as_json:
        _echo_json({"input": item, "error": str(error), "reason": error.reason})
    else:
        where = f"{item}: " if item.strip() and item not in str(error) else ""
        click.echo(printable(f"Error: {where}{error}"), err=True)


def _echo_json(record: Record) -> None:
    click.echo(json.dumps(record, ensure_ascii=False).encode("utf-8", "replace"))
