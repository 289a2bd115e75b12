"""The trained parts of the corrector, as lm/correction holds them."""

import gzip
import json
import zlib
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from dialogue.correction.channel import EditChannel
from dialogue.errors import IncompatibleFormatError
from dialogue.resources import MODELS, check_format

PATH = MODELS / "correction" / "errors.json.gz"
FORMAT = 1

MixtureComponent = dict[str, float]
"""One kind of writer, as a weight for each feature of a candidate."""


@dataclass(frozen=True)
class ErrorModel:
    letters: EditChannel
    """From the word's letters to the letters written."""
    phones: EditChannel
    """From the word's phones to the phones of what was written."""
    by_ear: EditChannel
    """From the word's phones straight to the letters written."""
    writers: dict[str, list[MixtureComponent]]
    """For each choice of evidence ("letters", "phones", "combined"), the kinds of writer whose scores are summed."""

    def save(self, path: Path = PATH) -> None:
        text = json.dumps({"format": FORMAT, **asdict(self)}, separators=(",", ":"))
        path.write_bytes(gzip.compress(text.encode(), mtime=0))


@cache
def load_error_model(path: Path = PATH) -> ErrorModel:
    try:
        stored = json.loads(gzip.decompress(path.read_bytes()))
        check_format(stored["format"], FORMAT, path)
        letters, phones, by_ear = (EditChannel(**stored[name]) for name in ("letters", "phones", "by_ear"))
        return ErrorModel(letters, phones, by_ear, stored["writers"])
    except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, KeyError, TypeError) as error:
        raise IncompatibleFormatError(f"{path} is damaged: {error}") from error
