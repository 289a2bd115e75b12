"""Sums up outcomes as they arrive, in memory that does not grow with their number."""

import heapq
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from dialogue.evaluation.calibration import Calibration
from dialogue.evaluation.estimates import Estimate, Ratio, proportion
from dialogue.evaluation.outcome import DEPTH, CaseOutcome, Familiarity, Task

SHOWN_DEPTHS = (1, 2, 3, 4, 5, DEPTH)
WORST_CASES = 25
CONFUSIONS = 10


class Confusion(NamedTuple):
    expected: str
    given: str
    times: int


class Tally:
    """The figures of one group of words."""

    def __init__(self) -> None:
        self.items = 0
        self.refused = 0
        self.depth = Ratio(least=1, most=DEPTH)
        """Over the items whose right answer was found."""
        self.letter_error, self.phone_error = Ratio(), Ratio()
        self.calibration = Calibration()
        self._at_depth: Counter[int] = Counter()

    def add(self, outcome: CaseOutcome) -> None:
        self.items += 1
        self.refused += bool(outcome.error)
        if outcome.depth:
            self._at_depth[outcome.depth] += 1
            self.depth.add(outcome.depth)
        for slips, rate in ((outcome.letters, self.letter_error), (outcome.phones, self.phone_error)):
            if slips:
                rate.add(len(slips.edits), slips.length)
        if outcome.probability is not None:
            self.calibration.add(outcome.probability, outcome.depth == 1)

    def top(self, k: int) -> Estimate:
        return proportion(sum(items for depth, items in self._at_depth.items() if depth <= k), self.items)


class TaskTally:
    def __init__(self) -> None:
        self.all, self.not_new = Tally(), Tally()
        self._by_familiarity = {familiarity: Tally() for familiarity in Familiarity}
        self._letter_edits: Counter[tuple[str, str]] = Counter()
        self._phone_edits: Counter[tuple[str, str]] = Counter()
        self._worst: list[CaseOutcome] = []

    def add(self, outcome: CaseOutcome) -> None:
        self.all.add(outcome)
        self._by_familiarity[outcome.familiarity].add(outcome)
        if outcome.familiarity is not Familiarity.NEW:
            self.not_new.add(outcome)
        self._letter_edits.update(outcome.letters.edits if outcome.letters and outcome.answer else ())
        self._phone_edits.update(outcome.phones.edits if outcome.phones and outcome.answer else ())
        if outcome.depth != 1:
            self._worst.append(outcome)
            if len(self._worst) > 4 * WORST_CASES:
                self._worst = self.worst()

    def groups(self) -> dict[str, Tally]:
        """Those that have items."""
        return {familiarity.value: tally for familiarity, tally in self._by_familiarity.items() if tally.items}

    def distinct_groups(self) -> dict[str, Tally]:
        """With "all" before them, unless that would repeat the only one."""
        groups = self.groups()
        return {"all": self.all, **groups} if len(groups) > 1 else groups

    def confusions(self) -> dict[str, list[Confusion]]:
        counters = {"letters": self._letter_edits, "phones": self._phone_edits}
        return {unit: _commonest(edits) for unit, edits in counters.items() if edits}

    def worst(self) -> list[CaseOutcome]:
        """Refusals, then the deepest misses; among equals, those given with most confidence."""
        return heapq.nlargest(
            WORST_CASES, self._worst, key=lambda o: (bool(o.error), o.depth or DEPTH + 1, o.probability or 0, o.given)
        )


def tally_by_task(outcomes: Iterable[CaseOutcome]) -> dict[Task, TaskTally]:
    tallies = {task: TaskTally() for task in Task}
    for outcome in outcomes:
        tallies[outcome.task].add(outcome)
    return {task: tally for task, tally in tallies.items() if tally.all.items}


def _commonest(edits: Counter[tuple[str, str]]) -> list[Confusion]:
    ranked = sorted(edits.items(), key=lambda edit: (-edit[1], edit[0]))
    return [Confusion(*pair, times) for pair, times in ranked[:CONFUSIONS]]
