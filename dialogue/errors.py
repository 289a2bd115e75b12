"""The errors that users meet. Each names its cause, and carries a stable reason for programs."""

_QUOTED_CHARACTERS = 80
_LONGEST_MESSAGE = 2000


def quoted(text: str) -> str:
    """A user's text for a message: in quotes, and only its start if it is long."""
    return repr(text) if len(text) <= _QUOTED_CHARACTERS else f"{text[:_QUOTED_CHARACTERS]!r}..."


def shortened(message: str, limit: int = _LONGEST_MESSAGE) -> str:
    """A message is that long only because it quotes the input, in its middle; the cause stands before or after."""
    return message if len(message) <= limit else f"{message[: limit // 8]}...{message[-(limit // 8) :]}"


class SpellnemeError(Exception):
    """Base of every error raised on purpose. `reason` is an upper-case code that never changes."""

    reason = "FAILED"

    def __init__(self, message: str, *, reason: str | None = None) -> None:
        super().__init__(shortened(message))
        if reason:
            self.reason = reason


class InvalidInputError(SpellnemeError, ValueError):
    """The input is wrong, and will be wrong on a retry."""

    reason = "INVALID_INPUT"


class NoSpeechError(InvalidInputError):
    """The audio holds only silence or noise."""

    reason = "NO_SPEECH"


class LimitExceededError(InvalidInputError):
    """The input is larger than a stated limit."""

    reason = "LIMIT_EXCEEDED"


class NotFoundError(SpellnemeError, LookupError):
    """The named word, directory, profile or file does not exist."""

    reason = "NOT_FOUND"


class UnavailableError(SpellnemeError):
    """Something needed is missing or out of reach for now: the database, a voice, an extra."""

    reason = "UNAVAILABLE"


class IncompatibleFormatError(SpellnemeError):
    """A stored model, project or database is damaged, or was written by a later release."""

    reason = "INCOMPATIBLE_FORMAT"
