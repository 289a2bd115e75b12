"""Limits on input that hold at every transport: library, command line and network."""

from dialogue.errors import InvalidInputError, LimitExceededError

MAX_CLIP_SECONDS = 30
MAX_WORD_CHARACTERS = 100
MAX_PHONES = 100
MAX_CANDIDATES = 100
MAX_DIRECTORY_NAMES = 1_000_000
DEFAULT_CANDIDATES = 5


def check_at_most(amount: float, limit: int, what: str) -> None:
    """`what` is a plural, as in "seconds of audio"."""
    if amount > limit:
        raise LimitExceededError(f"{round(amount, 1):,} {what} is over the limit of {limit:,}")


def check_candidate_count(n: int) -> None:
    if n < 1:
        raise InvalidInputError(f"the number of candidates must be at least 1, not {n}")
    check_at_most(n, MAX_CANDIDATES, "candidates")
