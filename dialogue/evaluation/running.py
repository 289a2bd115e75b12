"""Spreads the words over the cores, and keeps only a few batches in flight."""

import functools
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from dialogue.errors import UnavailableError
from dialogue.evaluation.cases import Case
from dialogue.evaluation.evaluator import EvaluationSettings, Evaluator
from dialogue.evaluation.outcome import CaseOutcome
from dialogue.limits import usable_cores

_BATCH = 16
_WORDS_WORTH_A_PROCESS = 64
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")


def useful_jobs(words: int) -> int:
    return max(min(usable_cores(), words // _WORDS_WORTH_A_PROCESS), 1)


def examine_all(words: Sequence[Case], settings: EvaluationSettings, jobs: int) -> Iterator[list[CaseOutcome]]:
    """Each word's outcomes, in the words' order whatever the number of jobs."""
    if jobs == 1:
        evaluator = Evaluator(settings)
        try:
            yield from map(evaluator.evaluate, words)
        finally:
            evaluator.engine.close()
        return
    pending: deque[Future[list[list[CaseOutcome]]]] = deque()
    with _pool(jobs) as pool:
        for start in range(0, len(words), _BATCH):
            pending.append(pool.submit(_examine_batch, settings, words[start : start + _BATCH]))
            if len(pending) > 3 * jobs:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()


@contextmanager
def _pool(jobs: int) -> Iterator[ProcessPoolExecutor]:
    for variable in _THREAD_COUNTS:
        os.environ.setdefault(variable, "1")  # the workers inherit this: one of them to a core is enough
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    except BrokenProcessPool:
        raise UnavailableError("a worker process died, perhaps for lack of memory; try a smaller --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    """Ctrl-C is the parent's to handle, and a worker does not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


_worker_evaluator = functools.cache(Evaluator)


def _examine_batch(settings: EvaluationSettings, words: Sequence[Case]) -> list[list[CaseOutcome]]:
    return [_worker_evaluator(settings).evaluate(word) for word in words]
