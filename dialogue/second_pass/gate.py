"""Decides whether a turn gets the second pass, so that under load replies get plainer rather than later."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from typing import TypeVar

T = TypeVar("T")

CORES_FOR_A_PASS = 2  # the first pass must always find a core free
_OVERHEAD_SECONDS = 1.0  # a pass costs about as much as encoding this much more audio
_SMOOTHING = 0.3  # weight of the latest pass in the expected pace
_OPTIMISM = 0.9  # a turn skipped as late lowers the expected time, so that the pass is tried again when load falls


class Outcome(str, Enum):
    RESCORED = "rescored"
    SURE = "sure"
    """The first pass left too little doubt."""
    BUSY = "busy"
    """Every slot was taken, or other callers needed the cores."""
    LATE = "late"
    """It would not have ended in time, or did not."""
    CANCELLED = "cancelled"
    """The result was no longer wanted, as when the caller went on speaking."""


class AbandonedError(Exception):
    """Unwinds a pass whose result is no longer wanted."""


class Gate:
    """Lets only as many passes run as leave the first pass its cores, and counts what became of each turn."""

    def __init__(self, cores: int = CORES_FOR_A_PASS, clock: Callable[[], float] = time.monotonic) -> None:
        self._slots, self._clock = threading.BoundedSemaphore(max(1, cores // CORES_FOR_A_PASS)), clock
        self._cores, self._callers = cores, 0
        self._lock = threading.Lock()
        self._counts: Counter[Outcome] = Counter()
        self._pace = 0.0  # seconds of work for a second of audio, lately

    def counts(self) -> dict[Outcome, int]:
        with self._lock:
            return {outcome: self._counts[outcome] for outcome in Outcome}

    @contextmanager
    def caller(self) -> Iterator[None]:
        """Marks work for a live caller. While more is under way than there are cores, passes with a deadline yield."""
        with self._lock:
            self._callers += 1
        try:
            yield
        finally:
            with self._lock:
                self._callers -= 1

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
        elif self._must_yield(deadline) or not self._slots.acquire(blocking=deadline is None):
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
        def is_late() -> bool:
            return deadline is not None and self._clock() >= deadline

        start, result = self._clock(), None
        try:
            result = work(lambda: cancelled() or is_late() or self._must_yield(deadline))
            outcome = Outcome.RESCORED
        except AbandonedError:
            outcome = Outcome.CANCELLED if cancelled() else Outcome.LATE if is_late() else Outcome.BUSY
        self._count(outcome)
        if outcome in (Outcome.RESCORED, Outcome.LATE):
            with self._lock:
                self._pace += _SMOOTHING * ((self._clock() - start) / size - self._pace)
        return result

    def _must_yield(self, deadline: float | None) -> bool:
        return deadline is not None and self._callers > self._cores

    def _count(self, outcome: Outcome) -> None:
        with self._lock:
            self._counts[outcome] += 1
