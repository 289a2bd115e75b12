"""The types of the arguments and answers that many methods share."""

import os
from collections.abc import Iterable
from typing import TypedDict

from dialogue.errors import InvalidInputError, SpellnemeError
from dialogue.results import Result

Recording = str | os.PathLike[str] | bytes
"""The path of an audio file, or its bytes."""
Directory = str | Iterable[str] | None
"""The id of a registered directory, or the names themselves."""
Answer = Result | SpellnemeError
"""In a batch, a bad item's answer is its error."""


class DialogueOptions(TypedDict, total=False):
    """The keywords of `start_dialogue`, for those who pass them on."""

    kind: str
    pattern: str
    noun: str
    strategy: str
    keypad: bool
    max_turns: int
    directory: Directory
    lexicon: str
    use_lexicon: bool
    accent: str | None


def listed_names(names: Iterable[str]) -> list[str]:
    if isinstance(names, str):
        raise InvalidInputError("a directory is a list of names, not one string")
    return list(names)
