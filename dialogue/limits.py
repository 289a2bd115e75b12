"""Limits on input that hold at every transport: library, command line and network."""

import os
import threading
from contextlib import AbstractContextManager, nullcontext

from dialogue.errors import InvalidInputError, LimitExceededError

MAX_CLIP_SECONDS = 30
MAX_WORD_CHARACTERS = 100
MAX_PHONES = 100
MAX_CANDIDATES = 100
MAX_DIRECTORY_NAMES = 1_000_000
DEFAULT_CANDIDATES = 5

LONG_CLIP_SECONDS = 10
LONG_WORD_SYMBOLS = 30
_LARGE_WORK = threading.RLock()


def one_at_a_time(*, if_large: bool) -> AbstractContextManager[object]:
    """Work on an input near the limits needs tens of megabytes, so a process does only one such piece at once.

    Clips over LONG_CLIP_SECONDS and words over LONG_WORD_SYMBOLS are large. Ordinary work never waits here.
    """
    return _LARGE_WORK if if_large else nullcontext()


def usable_cores() -> int:
    """Fewer than the machine has, when the process is pinned to some of them."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_at_most(amount: float, limit: int, what: str) -> None:
    """`what` is a plural, as in "seconds of audio"."""
    if amount > limit:
        raise LimitExceededError(f"{round(amount, 1):,} {what} is over the limit of {limit:,}")


def check_candidate_count(n: int) -> None:
    if n < 1:
        raise InvalidInputError(f"the number of candidates must be at least 1, not {n}")
    check_at_most(n, MAX_CANDIDATES, "candidates")
