import threading
from contextlib import ExitStack

import pytest

from dialogue.second_pass.gate import AbandonedError, Gate, Outcome


class Clock:
    now = 0.0

    def __call__(self):
        return self.now

    def work(self, seconds):
        def run(abandoned):
            self.now += seconds
            if abandoned():
                raise AbandonedError
            return "done"

        return run


def counted(gate):
    return {outcome.value: count for outcome, count in gate.counts().items() if count}


@pytest.mark.parametrize(
    ("arguments", "result", "outcome", "spent"),
    [
        ({}, "done", "rescored", 1),
        ({"deadline": 2}, "done", "rescored", 1),
        ({"sure": lambda: True}, None, "sure", 0),
        ({"deadline": 0}, None, "late", 0),
        ({"deadline": 0.5}, None, "late", 1),
        ({"cancelled": lambda: True}, None, "cancelled", 0),
    ],
)
def test_outcomes(arguments, result, outcome, spent):
    clock = Clock()
    gate = Gate(clock=clock)
    assert gate.run(clock.work(1), audio_seconds=1, **arguments) == result
    assert (counted(gate), clock.now) == ({outcome: 1}, spent)


def test_a_turn_with_a_deadline_does_not_queue_and_one_without_does():
    gate, results = Gate(clock=Clock()), []
    patient = threading.Thread(target=lambda: results.append(gate.run(lambda _: "patient", audio_seconds=1)))

    def first(_):
        patient.start()
        results.append(gate.run(lambda _: "hurried", audio_seconds=1, deadline=9))

    gate.run(first, audio_seconds=1)
    patient.join()
    assert (results, counted(gate)) == ([None, "patient"], {"rescored": 2, "busy": 1})


def test_slow_passes_are_not_started_and_are_tried_again_later():
    clock = Clock()
    gate = Gate(clock=clock)
    gate.run(clock.work(10), audio_seconds=1)
    results = [gate.run(clock.work(0.1), audio_seconds=1, deadline=clock.now + 1) for _ in range(20)]
    assert (results[0], results[-1]) == (None, "done")


def test_a_failure_frees_the_slot():
    gate = Gate(clock=Clock())
    with pytest.raises(ZeroDivisionError):
        gate.run(lambda _: 1 / 0, audio_seconds=1)
    assert gate.run(lambda _: "done", audio_seconds=1, deadline=1) == "done"
    assert gate.counts()[Outcome.BUSY] == 0


def test_a_turn_that_must_go_without_is_not_ranked_to_see_if_it_is_sure():
    gate = Gate(clock=Clock())

    def skipped(_):
        return [gate.run(print, audio_seconds=1, sure=pytest.fail, deadline=deadline) for deadline in (0, 5)]

    assert gate.run(skipped, audio_seconds=1) == [None, None]
    assert counted(gate) == {"rescored": 1, "late": 1, "busy": 1}


@pytest.mark.parametrize(
    ("callers", "deadline", "outcome"), [(2, 9, "rescored"), (3, 9, "busy"), (3, None, "rescored")]
)
@pytest.mark.parametrize("arrive", ["before the pass", "during the pass"])
def test_a_live_turn_yields_when_callers_outnumber_the_cores(callers, deadline, outcome, arrive):
    clock = Clock()
    gate = Gate(cores=2, clock=clock)
    with ExitStack() as working:

        def crowd(moment):
            for _ in range(callers if moment == arrive else 0):
                working.enter_context(gate.caller())

        def work(abandoned):
            crowd("during the pass")
            return clock.work(1)(abandoned)

        crowd("before the pass")
        gate.run(work, audio_seconds=1, deadline=deadline)
    assert counted(gate) == {outcome: 1}
    assert gate.run(clock.work(1), audio_seconds=1, deadline=99) == "done"
