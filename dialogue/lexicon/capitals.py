"""The capitals that a name is usually written with, by the rules in grammars/names/capitals.txt."""

import re
from functools import cache

from dialogue.resources import grammar_rows

_PART = re.compile(r"[^ \-.]+")


def capitalise_name(name: str) -> str:
    """Only adds capitals.

    >>> capitalise_name("anne-marie o'brien"), capitalise_name("ana de la cruz")
    ("Anne-Marie O'Brien", 'Ana de la Cruz')
    """
    prefix, particles = _rules()

    def capitalise(part: re.Match[str]) -> str:
        if part[0] in particles and part.start() > 0 and part.end() < len(name):
            return part[0]
        cut = found.end() if (found := prefix.match(part[0])) else 0
        return _first_upper(part[0][:cut]) + _first_upper(part[0][cut:])

    return _PART.sub(capitalise, name)


def _first_upper(text: str) -> str:
    return text[:1].title() + text[1:]


@cache
def _rules() -> tuple[re.Pattern[str], frozenset[str]]:
    rows = {row[0]: row[1:] for row in grammar_rows("names/capitals.txt")}
    return re.compile(rf"(?i:{'|'.join(rows['prefixes'])})(?=\w\w)"), frozenset(rows["particles"])
