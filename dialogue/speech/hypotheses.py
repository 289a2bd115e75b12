"""What the recognizer made of one utterance."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class Mode(str, Enum):
    """What the caller is expected to say."""

    WORD = "word"
    LETTERS = "letters"
    BOTH = "both"
    """The word, then its spelling, in one breath."""
    REPLY = "reply"
    """Yes or no, perhaps with letters ("no, with a k"), or letters alone ("k", "double l")."""


class Intent(str, Enum):
    YES = "yes"
    NO = "no"
    REPEAT = "repeat"
    START_OVER = "start_over"
    CANCEL = "cancel"


class Hypothesis(NamedTuple):
    text: str
    """Space-separated phones without stress, or a spelling."""
    probability: float


NBest = tuple[Hypothesis, ...]
"""Best first; the probabilities sum to one."""


@dataclass(frozen=True)
class RecognitionResult:
    """With every field empty, the utterance was silence or noise."""

    phone_nbest: NBest = ()
    letter_nbest: NBest = ()
    intent: Intent | None = None
    """Set only when the recognizer is confident of it. Yes and no occur in replies alone."""
    rescored: NBest = ()
    """Spellings from the second pass, if it ran."""

    def __bool__(self) -> bool:
        return bool(self.phone_nbest or self.letter_nbest or self.intent)
