"""What the recognizer made of one utterance."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

SAID_PART = "*"
"""Stands in a spelling for a part that was said as a word, as the name in an e-mail address may be."""


class Mode(str, Enum):
    """What the caller is expected to say."""

    WORD = "word"
    LETTERS = "letters"
    BOTH = "both"
    """The word, then its spelling, in one breath."""
    REPLY = "reply"
    """Yes or no, perhaps with a correction ("no, with a k"), or letters alone ("k", "double l")."""
    EMAIL = "email"
    CODE = "code"


class Intent(str, Enum):
    YES = "yes"
    NO = "no"
    REPEAT = "repeat"
    START_OVER = "start_over"
    CANCEL = "cancel"
    OPERATOR = "operator"
    HELP = "help"
    HOLD = "hold"
    HESITATION = "hesitation"
    """Only "um" or "my name is": the answer is still to come."""
    PRONUNCIATION = "pronunciation"
    """The word was said wrongly. Any sound that comes with this is how to say it."""


class Hypothesis(NamedTuple):
    text: str
    """Space-separated phones without stress, or a spelling."""
    probability: float


NBest = tuple[Hypothesis, ...]
"""Best first; the probabilities sum to one."""


class Action(str, Enum):
    PUT = "put"
    """ "With a K": beside other letters or in their place, which is that of `unwanted` if it is given."""
    ADD = "add"
    REMOVE = "remove"
    AVOID = "avoid"
    """ "Not an N": something else stands there, or nothing."""
    SWAP = "swap"
    """`wanted` and `unwanted` change places."""
    RECASE = "recase"
    """`wanted` is there already, but in the other case."""


class Edit(NamedTuple):
    """One change to a spelling, as the caller put it."""

    action: Action = Action.PUT
    wanted: str = ""
    unwanted: str = ""
    place: int | None = None
    """Counted in letters: 1 is the start, -1 the end, and 0 anywhere between."""
    occurrence: int | None = None
    """Counted as `place` is, but among the letters named: "the second E"."""
    after: str = ""
    before: str = ""


class Correction(NamedTuple):
    """One reading of all the changes that the caller asked for."""

    edits: tuple[Edit, ...]
    probability: float


@dataclass(frozen=True)
class RecognitionResult:
    """With every field empty, the utterance was silence or noise."""

    phone_nbest: NBest = ()
    letter_nbest: NBest = ()
    intent: Intent | None = None
    """Set only when the recognizer is confident of it. Yes and no occur in replies alone."""
    rescored: NBest = ()
    """Spellings from the second pass, if it ran."""
    corrections: tuple[Correction, ...] = ()
    """Best first. They are about the word that was said with them, or else the one on offer."""
    is_amid_words: bool = False
    """Whether other words came with the one whose sound this is, as in "my name is Jensen"."""
    said_parts: tuple[NBest, ...] = ()
    """The phones of each `SAID_PART` in the letters."""

    def __bool__(self) -> bool:
        return bool(self.phone_nbest or self.letter_nbest or self.intent or self.corrections)
