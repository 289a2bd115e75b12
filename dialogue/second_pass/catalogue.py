"""Which second-pass models there are, which of them are fetched, and which one to use. Quick to import."""

import json
import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dialogue.errors import IncompatibleFormatError, InvalidInputError, UnavailableError
from dialogue.resources import check_format

if TYPE_CHECKING:
    from dialogue.second_pass.rescorer import Rescorer

FORMAT = 1
MANIFEST = "model.json"

logger = logging.getLogger(__name__)


class Size(NamedTuple):
    name: str
    width: int
    layers: int
    """Of the encoder, and as many of the decoder."""
    download_megabytes: int

    @property
    def repository(self) -> str:
        return f"openai/{self.name}"


SIZES = {
    size.name: size
    for size in (
        Size("whisper-small", 768, 12, 970),
        Size("whisper-base", 512, 6, 293),
        Size("whisper-tiny", 384, 4, 154),
    )
}
"""Best first."""
RECOMMENDED = "whisper-small"
CHOICES = ("auto", "none", *SIZES)


def models_folder() -> Path:
    if folder := os.environ.get("SPELLNEME_MODELS"):
        return Path(folder).expanduser()
    import platformdirs

    return platformdirs.user_data_path("spellneme", appauthor=False) / "models"


def size_named(name: str) -> Size:
    if name not in SIZES:
        raise InvalidInputError(f"there is no model {name!r}; choose from {', '.join(SIZES)}", reason="BAD_RESCORER")
    return SIZES[name]


def is_fetched(name: str) -> bool:
    return (models_folder() / name).is_dir()


def check_whole(name: str) -> int:
    """The bytes that a fetched model takes. Raises IncompatibleFormatError if it cannot be used."""
    folder = models_folder() / name
    remedy = f"run `spellneme models fetch {name} --force`"
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        check_format(manifest["format"], FORMAT, folder)
        sizes = dict(manifest["bytes"])
        changed = [file for file, size in sizes.items() if (folder / file).stat().st_size != size]
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise IncompatibleFormatError(f"{folder} is damaged ({error}); {remedy}") from error
    if changed:
        raise IncompatibleFormatError(f"{folder} is damaged ({changed[0]} has the wrong size); {remedy}")
    return int(sum(sizes.values()))


def choose_rescorer(choice: str | None = None) -> str | None:
    """The name of the model that a choice comes to, without loading it. The default is $SPELLNEME_RESCORER, or auto."""
    choice = (choice or os.environ.get("SPELLNEME_RESCORER", "")).strip().lower() or "auto"
    if choice not in CHOICES:
        raise InvalidInputError(
            f"there is no rescorer {choice!r}; choose from {', '.join(CHOICES)}", reason="BAD_RESCORER"
        )
    if choice == "none":
        return None
    if choice == "auto":
        return best_fetched()
    if not is_fetched(choice):
        raise UnavailableError(
            f"{choice} is not in {models_folder()}; run `spellneme models fetch {choice}`", reason="NO_RESCORER"
        )
    check_whole(choice)
    return choice


def best_fetched() -> str | None:
    """A damaged model is passed over with a warning, as the product works without any."""
    for name in filter(is_fetched, SIZES):
        try:
            check_whole(name)
        except IncompatibleFormatError as error:
            logger.warning("%s", error)
        else:
            return name
    return None


def open_rescorer(choice: str | None = None) -> "Rescorer | None":
    """Load the model that `choose_rescorer` names. Nothing is ever downloaded here."""
    if (name := choose_rescorer(choice)) is None:
        return None
    from dialogue.second_pass.rescorer import Rescorer

    return Rescorer(name, models_folder() / name, SIZES[name].layers)
