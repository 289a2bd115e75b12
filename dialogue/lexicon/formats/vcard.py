"""The names in a vCard file, of version 2.1, 3.0 or 4.0.

vobject unfolds and decodes the lines. Only those that name the contact are parsed, so that a photograph or a vendor's
odd property cannot spoil a card.
"""

import io
import re
from collections.abc import Iterator

from dialogue.text.files import Problems, TextLine

_ADDRESS = re.compile(r"[^\s@]+@[\w-]+(?:\.[\w-]+)+")
_PROPERTY = re.compile(r"\s*(?:[\w-]+\.)?(BEGIN|END|FN|N|ORG|NICKNAME|KIND|X-ADDRESSBOOKSERVER-KIND)[;:]", re.I)


def is_vcard(text: str) -> bool:
    return bool(re.search(r"^\s*BEGIN:VCARD\b", text[:1000], re.IGNORECASE | re.MULTILINE))


def read_names(text: str, problems: Problems) -> Iterator[TextLine]:
    from vobject.base import VObjectError, getLogicalLines

    cards: list[tuple[int, dict[str, list[str]]]] = []  # version 2.1 puts an assistant's card inside another
    for line, number in getLogicalLines(io.StringIO(text), allowQP=True):
        found = _PROPERTY.match(line)
        kind = found[1].upper() if found else ""
        if kind == "BEGIN":
            cards.append((number, {}))
        elif kind == "END" and cards:
            start, card = cards.pop()
            if name := _name(card):
                yield TextLine(start, name)
            else:
                problems.remark(start, "left out, as a card that names no person or company")
        elif kind and cards:
            try:
                cards[-1][1].setdefault(kind.rpartition("-")[2], _components(line.strip()))
            except (VObjectError, ValueError, LookupError, TypeError):  # the last, for a line with two encodings
                problems.add(number, "", f"the vCard's {kind} line is damaged, or in an unknown character set")
    for start, _ in cards:
        problems.add(start, "", "the vCard has no END:VCARD; the file may be cut short")


def _components(line: str) -> list[str]:
    from vobject.base import ContentLine, parseLine

    name, parameters, value, _ = parseLine(line)
    decoded = ContentLine(name, [[part.upper() for part in parameter] for parameter in parameters], value).value
    parts = [decoded] if name.upper() == "FN" else re.split(r"(?<!\\);", decoded)
    lists = (re.sub(r"(?<!\\),", " ", part) for part in parts) if name.upper() == "N" else parts
    return [" ".join(re.sub(r"\\(.)", r"\1", re.sub(r"\\[nN]", " ", part)).split()) for part in lists]


def _name(card: dict[str, list[str]]) -> str:
    """Telephones fill in a nameless contact's FN with its number or address."""

    def first(kind: str) -> str:
        return card.get(kind, [""])[0]

    family, given, *_ = *card.get("N", []), "", ""
    names = (first("FN"), f"{given} {family}".strip(), first("ORG"), first("NICKNAME"))
    usable = (name for name in names if any(map(str.isalpha, name)) and not _ADDRESS.fullmatch(name))
    return "" if first("KIND").lower() == "group" else next(usable, "")
