"""An entry to a line, word first: CMUdict, Kaldi's lexicon.txt and lexiconp.txt, and Montreal Forced Aligner."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from dialogue.lexicon.entry import Entry
from dialogue.lexicon.formats.written import RawEntry
from dialogue.phonology.notation import is_arpabet
from dialogue.text.files import TextLine

_COMMENT = re.compile(r"\s#.*")
_WEIGHT_COMMENT = re.compile(r"\s# weight (\S+)$")
_VARIANT = re.compile(r"(?<=\S)\(\d+\)$")
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?")
_POSITIONS = re.compile("(?:_B(?:_I)*_E|_S)+")
_REPEATED_WORD = re.compile(r"(\S+)\s+\1\s+\S")
_MFA_COLUMNS = re.compile(r"[01]\.\d+\t")
_MAX_NUMBERS = 4  # MFA: the probability, then three about silence
# These formats have no quoting, so whatever would be misread is written as in a URL.
_MISREAD = re.compile(r"""^[#<]|(?<= )#|[_",;|]|%(?=[0-9A-F]{2})|\((?=\d+\)$)""")
_FURTHER_COLUMN = "another column follows the phones; add a header that calls one 'word' and one 'phones'"
_ESCAPE = re.compile(r"%(22|23|25|28|2C|3B|3C|5F|7C)")


def read(lines: Sequence[TextLine], format: str | None, *, english: bool) -> list[RawEntry]:
    may_have_weights = format not in ("cmudict", "kaldi")
    repeats_words = all(_REPEATED_WORD.match(text) for _, text in lines) and not all(
        is_arpabet(text.upper().split()[1:]) for _, text in lines
    )
    # Any text can pass for another language's phones, so only the tabs can show that a cell is empty or extra.
    has_columns = not english and sum("\t" in text.rstrip() for _, text in lines) > len(lines) / 2
    written = []
    for number, text in lines:
        line = _COMMENT.sub("", text).rstrip()
        is_tabbed = "\t" in line or (has_columns and text.endswith("\t"))
        word, rest = line.partition("\t")[::2] if is_tabbed else (*line.split(maxsplit=1), "", "")[:2]
        fields = rest.split()
        if fields[:1] == [word] and (_has_positions(fields[1:]) or (repeats_words and english)):
            del fields[0]  # Kaldi's align_lexicon.txt
        if not is_tabbed or format == "mfa" or (format is None and _MFA_COLUMNS.match(rest)):
            word = re.sub(r"(?<=[^_])_(?=[^_])", " ", word)
        if may_have_weights and _ends_in_weight(rest):
            fields.insert(0, fields.pop())
        count = _count_numbers(fields, english) if may_have_weights else 0
        noted = _WEIGHT_COMMENT.search(text)
        weight = fields[0] if count else noted[1] if noted else ""
        spelling = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), _VARIANT.sub("", word.strip()))
        phones = " ".join(fields[count:])
        problem = _FURTHER_COLUMN if has_columns and _spans_columns(phones, rest) else ""
        if _has_positions(fields[count:]):
            phones = " ".join(phone[:-2] for phone in fields[count:])
        written.append(RawEntry(number, spelling, phones, weight, problem=problem))
    return written


def _has_positions(phones: Sequence[str]) -> bool:
    """Kaldi's word-position-dependent phones: begin, inside and end, or single."""
    return bool(_POSITIONS.fullmatch("".join(phone[-2:] if phone[:-2] else "?" for phone in phones)))


def _spans_columns(phones: str, cells: str) -> bool:
    """Phones that only tabs separate are one column."""
    spaced = [" ".join(cell.split()) for cell in cells.split("\t")]
    return any(" " in cell for cell in spaced) and not any(phones in cell for cell in spaced)


def _ends_in_weight(fields: str) -> bool:
    """As in a TSV file of word, phones and weight that has no header."""
    return bool(re.fullmatch(r"[^\t]+\t *(1|[01]?[.,]\d+)", fields))


def _count_numbers(fields: Sequence[str], english: bool) -> int:
    """In other phone sets a bare digit may be a phone, as X-SAMPA's 9 is."""
    count = 0
    for field in fields[:_MAX_NUMBERS]:
        if not _NUMBER.fullmatch(field) or (field.isdigit() and not english and (count or field != "1")):
            break
        count += 1
    return count


def write_cmudict(entries: Iterable[Entry]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for entry in entries:
        seen[entry.spelling] += 1
        variant = f"({seen[entry.spelling]})" if seen[entry.spelling] > 1 else ""
        note = f" # weight {entry.weight}" if entry.weight != 1 else ""
        yield f"{_one_field(entry)}{variant} {' '.join(entry.phones)}{note}\n"


def write_kaldi(entries: Iterable[Entry]) -> Iterator[str]:
    return (f"{_one_field(entry)} {' '.join(entry.phones)}\n" for entry in entries)


def write_lexiconp(entries: Iterable[Entry]) -> Iterator[str]:
    return (f"{_one_field(entry)} {float(entry.weight)} {' '.join(entry.phones)}\n" for entry in entries)


def write_mfa(entries: Iterable[Entry]) -> Iterator[str]:
    """MFA splits a line at any white space, and would take a probability with an exponent for a phone."""
    return (
        f"{_one_field(entry)}\t{Decimal(repr(float(entry.weight))):f}\t{' '.join(entry.phones)}\n" for entry in entries
    )


def _one_field(entry: Entry) -> str:
    return _MISREAD.sub(lambda found: f"%{ord(found[0]):02X}", entry.spelling).replace(" ", "_")
