"""What a caller can do in one turn. A spoken turn is a `RecognitionResult`."""

from dataclasses import dataclass

from dialogue.errors import InvalidInputError
from dialogue.limits import check_at_most
from dialogue.speech.hypotheses import RecognitionResult

KEYPAD = "0123456789*#"
REPEAT_KEY, OPERATOR_KEY = "*", "0"
MAX_KEY_PRESSES = 500


@dataclass(frozen=True)
class Keys:
    """A whole keypad entry. A space stands for a pause, and the closing # may be left out."""

    digits: str

    def __post_init__(self) -> None:
        check_at_most(len(self.digits), MAX_KEY_PRESSES, "key presses")
        if not set(self.digits) <= set(KEYPAD + " "):
            raise InvalidInputError(f"keys must be digits, * or #, not {self.digits!r}", reason="INVALID_KEYS")


@dataclass(frozen=True)
class Transcript(RecognitionResult):
    """What a line of text means. Its letters cannot have been misheard."""

    written: str = ""
    """The word itself, if it was given as a word."""
    pronunciation: str = ""
    """As the caller wrote it: "shuh-VAWN"."""
    refuses: bool = False
    """Whether a no came before the command, as in "no, start over"."""


@dataclass(frozen=True)
class TypedSpelling:
    """A spelling to offer just as it is, such as a candidate that was clicked."""

    spelling: str


@dataclass(frozen=True)
class Silence:
    """The caller did not answer in time."""


@dataclass(frozen=True)
class HangUp:
    """The caller has gone."""


Turn = RecognitionResult | Keys | TypedSpelling | Silence | HangUp
