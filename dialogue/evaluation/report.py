"""An evaluation's figures, as rows for people and as JSON for programs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dialogue.evaluation.estimates import Estimate
from dialogue.evaluation.outcome import DEPTH, CaseOutcome, Familiarity, Task
from dialogue.evaluation.tally import SHOWN_DEPTHS, Tally, TaskTally

JSON_VERSION = 1


@dataclass(frozen=True)
class Report:
    source: str
    settings: Mapping[str, str | int | bool]
    """The options that were given."""
    tasks: Mapping[Task, TaskTally]
    rescorer: str | None = None
    """The second pass that hearing had, or "none"; None if no audio was heard."""

    def familiarities(self) -> list[Familiarity]:
        """Those that occur, and so need explaining."""
        return [it for it in Familiarity if any(it.value in tally.groups() for tally in self.tasks.values())]


def figure_rows(task: TaskTally) -> list[tuple[str, list[tuple[str, str]]]]:
    """Each figure's name, with its value and interval for each of `distinct_groups`."""
    tallies = list(task.distinct_groups().values())

    def row(name: str, figure: Callable[[Tally], Estimate | None], style: str) -> tuple[str, list[tuple[str, str]]]:
        return name, [_show(figure(tally), style) for tally in tallies]

    errors = (tally.calibration.error() for tally in tallies)
    rows = [
        ("items", [(f"{tally.items:,}", "") for tally in tallies]),
        ("refused", [(f"{tally.refused:,}" if task.all.refused else "", "") for tally in tallies]),
        *((f"top {k}", [_show(tally.top(k), ".1%") for tally in tallies]) for k in SHOWN_DEPTHS),
        row("mean depth", lambda tally: tally.depth.estimate(), ".2f"),
        row("letter error", lambda tally: tally.letter_error.estimate(), ".1%"),
        row("phone error", lambda tally: tally.phone_error.estimate(), ".1%"),
        ("calibration error", [("" if error is None else f"{error:.3f}", "") for error in errors]),
    ]
    return [(name, cells) for name, cells in rows if any(value for value, _ in cells)]


def _show(estimate: Estimate | None, style: str) -> tuple[str, str]:
    if estimate is None:
        return "", ""
    value, low, high = (format(number, style) for number in estimate)
    return value, f"{low.rstrip('%')}–{high.rstrip('%')}"


def to_json(report: Report) -> dict[str, Any]:
    """Fields that do not apply are left out."""
    tasks = [
        {
            "task": task.name.lower(),
            **{name: _group(group) for name, group in _coarse_groups(tally).items()},
            "groups": {name: _group(group) for name, group in tally.groups().items()},
            "confusions": {unit: [c._asdict() for c in found] for unit, found in tally.confusions().items()},
            "worst": [_case(outcome) for outcome in tally.worst()],
        }
        for task, tally in report.tasks.items()
    ]
    return _present(
        version=JSON_VERSION, input=report.source, settings=dict(report.settings), rescorer=report.rescorer, tasks=tasks
    )


def _coarse_groups(task: TaskTally) -> dict[str, Tally]:
    """Programs rely on the field `known` to hold every word that is not new."""
    groups = {"all": task.all, "known": task.not_new, "new": task.groups().get("new")}
    return {name: tally for name, tally in groups.items() if tally and tally.items}


def _group(tally: Tally) -> dict[str, Any]:
    error = tally.calibration.error()
    return _present(
        items=tally.items,
        refused=tally.refused,
        top={str(k): _interval(tally.top(k)) for k in range(1, DEPTH + 1)},
        mean_depth=_interval(tally.depth.estimate()),
        letter_error=_interval(tally.letter_error.estimate()),
        phone_error=_interval(tally.phone_error.estimate()),
        calibration_error=None if error is None else round(error, 4),
        calibration=[
            {"answers": bin.answers, "probability": round(bin.probability, 4), "right": _interval(bin.right)}
            for bin in tally.calibration.bins()
        ],
    )


def _case(outcome: CaseOutcome) -> dict[str, Any]:
    return _present(
        input=outcome.given,
        expected=outcome.expected,
        group=outcome.familiarity.value,
        known=outcome.familiarity is not Familiarity.NEW,
        answer=outcome.answer or None,
        probability=outcome.probability and round(outcome.probability, 4),
        depth=outcome.depth,
        error=outcome.error or None,
    )


def _interval(estimate: Estimate | None) -> dict[str, float] | None:
    return estimate and {name: round(number, 4) for name, number in estimate._asdict().items()}


def _present(**fields: object) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}
