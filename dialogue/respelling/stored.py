"""The trained parts of the respeller, as lm/respelling holds them."""

import gzip
import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path

from dialogue.errors import IncompatibleFormatError
from dialogue.resources import GRAMMARS, MODELS, check_format, grammar_rows

PATH = MODELS / "respelling" / "respelling.json.gz"
FORMAT = 1


@dataclass(frozen=True)
class RespellingTables:
    ambiguity: dict[str, float]
    """The classifier's weight for each letter n-gram."""
    words: dict[str, list[str]]
    """Common words of one syllable, with their unstressed pronunciations."""
    syllables: dict[str, str] = field(default_factory=dict)
    """Spellings worked out ahead for the commoner syllables. They save time, and change no answer."""
    rules_digest: str = ""
    """Of the rules that `syllables` was worked out by."""

    def save(self, path: Path = PATH) -> None:
        text = json.dumps({"format": FORMAT, **asdict(self)}, separators=(",", ":"), sort_keys=True)
        path.write_bytes(gzip.compress(text.encode(), mtime=0))


@cache
def load_tables(path: Path = PATH) -> RespellingTables:
    try:
        stored = json.loads(gzip.decompress(path.read_bytes()))
        version = stored.pop("format")
        check_format(version, FORMAT, path)
        return RespellingTables(**stored)
    except (gzip.BadGzipFile, EOFError, ValueError, KeyError, TypeError) as error:
        raise IncompatibleFormatError(f"{path} is damaged: {error}") from error


def rules_digest() -> str:
    """Changes when a rule does, but not when a comment does."""
    names = sorted(path.name for path in (GRAMMARS / "respelling").glob("*.txt"))
    return hashlib.sha256(repr([grammar_rows(f"respelling/{name}") for name in names]).encode()).hexdigest()[:16]
