"""What a project holds."""

from collections.abc import Container
from dataclasses import dataclass
from enum import Enum

from dialogue.bootstrap.alignment import Sounds
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import LexiconId
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.phones import Phones


@dataclass(frozen=True, slots=True, kw_only=True)
class ProjectSettings:
    language: str | None = None
    """The eSpeak NG voice that says the phones."""
    english: bool = False
    """The phones are ARPAbet, and the English model and voice help."""
    model: str | None = None
    """The folder of a trained model that predicts until the project's own learner does better."""
    in_order: bool = False
    """Take the words as listed, instead of those that teach most."""
    taught: LexiconId | None = None
    """The learned words under review."""


@dataclass(frozen=True, slots=True)
class ProjectWord:
    spelling: str
    given: tuple[Phones, ...] = ()
    """The pronunciations that it came with."""
    seed: bool = False
    """Whether those count as right without being heard."""


class Verdict(str, Enum):
    RIGHT = "right"
    CORRECTED = "corrected"
    WRONG = "wrong"
    UNSURE = "unsure"
    UNDO = "undo"
    """Takes back the latest verdict that still stands."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """One line of the history."""

    word: str
    verdict: Verdict
    time: str
    """ISO 8601, in UTC."""
    pronunciations: tuple[Phones, ...] = ()
    """Those accepted."""
    offered: Phones = ()
    """What was played first."""
    foreseen_by: tuple[str, ...] = ()
    """The predictors whose first guess was accepted."""


@dataclass(slots=True)
class AlignedEntry:
    """An accepted pronunciation as the learner has it. Stored only to spare the work of finding it again."""

    word: str
    phones: Phones
    sounds: Sounds
    suspicion: float = 0.0
    checked_among: int = 0
    """How many words were known when the suspicion was measured."""


def check_phones(phones: Phones, phone_set: Container[str]) -> None:
    if not phones:
        raise InvalidInputError("a pronunciation needs at least one phone")
    check_at_most(len(phones), MAX_PHONES, "phones")
    for phone in phones:
        if phone not in phone_set:
            raise InvalidInputError(f"{phone!r} is not in the project's phone set")
