"""Decides whether a turn gets the second pass, so that under load replies get plainer rather than later."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from enum import Enum
from typing import TypeVar

T = TypeVar("T")

_OVERHEAD_SECONDS = 1.0  # a pass costs about as much as encoding this much more audio
_SMOOTHING = 0.3  # weight of the latest pass in the expected pace
_OPTIMISM = 0.9  # a turn skipped as late lowers the expected time, so that the pass is tried again when load falls


class Outcome(str, Enum):
    RESCORED = "rescored"
    SURE = "sure"
    """The first pass left too little doubt."""
    BUSY = "busy"
    """Every slot was taken."""
    LATE = "late"
    """It would not have ended in time, or did not."""
    CANCELLED = "cancelled"
    """The result was no longer wanted, as when the caller went on speaking."""


class AbandonedError(Exception):
    """Unwinds a pass whose result is no longer wanted."""


class Gate:
    """Lets at most `slots` passes run at once, and counts what became of each turn."""

    def __init__(self, slots: int = 1, clock: Callable[[], float] = time.monotonic) -> None:
        self._slots, self._clock = threading.BoundedSemaphore(slots), clock
        self._lock = threading.Lock()
        self._counts: Counter[Outcome] = Counter()
        self._pace = 0.0  # seconds of work for a second of audio, lately

    def counts(self) -> dict[Outcome, int]:
        with self._lock:
            return {outcome: self._counts[outcome] for outcome in Outcome}

    def run(
        self,
        work: Callable[[Callable[[], bool]], T],
        *,
        audio_seconds: float,
        sure: Callable[[], bool] = lambda: False,
        deadline: float | None = None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> T | None:
        """The result of `work`, or None if it was skipped or abandoned.

        `work` is given the `abandoned` argument for `Rescorer.listen`. `deadline` is a time on the clock. Without one
        the call waits for a slot, so that the answer does not depend on the load. `sure` may be slow to answer, so it
        is asked last.
        """
        size = audio_seconds + _OVERHEAD_SECONDS
        if cancelled():
            self._count(Outcome.CANCELLED)
        elif deadline is not None and self._clock() + self._pace * size >= deadline:
            self._count(Outcome.LATE)
            with self._lock:
                self._pace *= _OPTIMISM
        elif deadline is None and sure():
            self._count(Outcome.SURE)
        elif not self._slots.acquire(blocking=deadline is None):
            self._count(Outcome.BUSY)
        else:
            try:
                if deadline is None or not sure():
                    return self._attempt(work, size, deadline, cancelled)
                self._count(Outcome.SURE)
            finally:
                self._slots.release()
        return None

    def _attempt(
        self,
        work: Callable[[Callable[[], bool]], T],
        size: float,
        deadline: float | None,
        cancelled: Callable[[], bool],
    ) -> T | None:
        start, result = self._clock(), None
        try:
            result = work(lambda: cancelled() or (deadline is not None and self._clock() >= deadline))
            outcome = Outcome.RESCORED
        except AbandonedError:
            outcome = Outcome.CANCELLED if cancelled() else Outcome.LATE
        self._count(outcome)
        if outcome is not Outcome.CANCELLED:
            with self._lock:
                self._pace += _SMOOTHING * ((self._clock() - start) / size - self._pace)
        return result

    def _count(self, outcome: Outcome) -> None:
        with self._lock:
            self._counts[outcome] += 1
