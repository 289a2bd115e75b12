"""The shipped grammars and models, and the check of a stored file's format.

They are inside the package when it is installed, and beside it in a checkout.
"""

from pathlib import Path

from dialogue.errors import IncompatibleFormatError

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "lm").is_dir() else _PACKAGE.parent

GRAMMARS = _ROOT / "grammars"
MODELS = _ROOT / "lm"


def grammar_rows(name: str) -> list[list[str]]:
    """The rows of a table whose columns are set apart by white space. A line that starts with # is a comment."""
    lines = (GRAMMARS / name).read_text(encoding="utf-8").splitlines()
    return [line.split() for line in lines if line.strip() and not line.startswith("#")]


def check_format(found: object, newest: int, what: object) -> None:
    """Refuse a stored format that this release cannot read. Formats count from 1; `what` names the thing stored."""
    if found in range(1, newest + 1):
        return
    if isinstance(found, int) and found > newest:
        raise IncompatibleFormatError(
            f"{what} has format {found}, and this release reads up to {newest}; upgrade Spellneme"
        )
    raise IncompatibleFormatError(f"{what} is damaged: no release wrote format {found!r}")
