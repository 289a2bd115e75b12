"""Figures as Markdown tables, a row at a time, so that a long run shows its progress."""

from collections.abc import Iterable

from dialogue.evaluation.calibration import Calibration


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")


def calibration_error(answers: Iterable[tuple[float | None, bool]]) -> str:
    """Of first answers, as their probability and whether they were right. Empty where none has a probability."""
    error = Calibration((probability, right) for probability, right in answers if probability is not None).error()
    return "" if error is None else f"{error:.3f}"
