"""What a caller can do in one turn. A spoken turn is a `RecognitionResult`."""

from dataclasses import dataclass

from dialogue.errors import InvalidInputError
from dialogue.limits import check_at_most
from dialogue.speech.hypotheses import RecognitionResult

KEYPAD = "0123456789*#"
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
class TypedSpelling:
    """A spelling that cannot have been misheard."""

    spelling: str
    refuses: bool = False
    """Whether it came after a no, as in "no, Kathryn"."""


@dataclass(frozen=True)
class Silence:
    """The caller did not answer in time."""


@dataclass(frozen=True)
class HangUp:
    """The caller has gone."""


Turn = RecognitionResult | Keys | TypedSpelling | Silence | HangUp
