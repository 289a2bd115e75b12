"""The report's two charts, as inline SVG that takes its colours from the page."""

import math
from collections.abc import Callable, Iterable, Mapping

from dialogue.evaluation.outcome import DEPTH
from dialogue.evaluation.tally import Tally

_LEFT, _RIGHT, _TOP, _BOTTOM = 46, 426, 12, 252
_PERCENTS = range(0, 101, 20)

Scale = Callable[[float], float]


def top_k_chart(groups: Mapping[str, Tally]) -> str:
    """The first few places matter most, so the axis is logarithmic."""
    floor = min(int(min(tally.top(1).low for tally in groups.values()) * 10) * 10, 90)
    x, y = _scale(0, math.log(DEPTH), _LEFT, _RIGHT), _scale(floor / 100, 1, _BOTTOM, _TOP)
    marks = []
    for name, tally in groups.items():
        curve = [(x(math.log(k)), tally.top(k)) for k in range(1, DEPTH + 1)]
        band = [(at, y(top.high)) for at, top in curve] + [(at, y(top.low)) for at, top in reversed(curve)]
        marks.append(
            f'<g class="{name}"><polygon class="band" points="{_points(band)}"/>'
            f'<polyline class="curve" points="{_points((at, y(top.value)) for at, top in curve)}"/></g>'
        )
    columns = {str(k): x(math.log(k)) for k in (1, 2, 3, 5, 10, 20, DEPTH)}
    rows = {f"{percent}%": y(percent / 100) for percent in range(floor, 101, 10 if floor < 70 else 5)}
    return _chart("Share of right answers among the first k", "answers considered (k)", columns, rows, marks)


def calibration_chart(groups: Mapping[str, Tally]) -> str:
    x, y = _scale(0, 1, _LEFT, _RIGHT), _scale(0, 1, _BOTTOM, _TOP)
    marks = [f'<polyline class="ideal" points="{_points([(x(0), y(0)), (x(1), y(1))])}"/>']
    for name, tally in groups.items():
        for answers, probability, right in tally.calibration.bins():
            whisker = _points([(x(probability), y(right.low)), (x(probability), y(right.high))])
            radius = 2 + 7 * math.sqrt(answers / tally.items)
            marks.append(
                f'<g class="{name}"><title>{answers:,} answers given {probability:.0%}: {right.value:.0%} right</title>'
                f'<polyline class="whisker" points="{whisker}"/>'
                f'<circle cx="{x(probability):.1f}" cy="{y(right.value):.1f}" r="{radius:.1f}"/></g>'
            )
    columns, rows = ({f"{percent}%": scale(percent / 100) for percent in _PERCENTS} for scale in (x, y))
    return _chart("Share of first answers that are right", "probability given", columns, rows, marks)


def _chart(label: str, axis: str, columns: Mapping[str, float], rows: Mapping[str, float], marks: list[str]) -> str:
    grid = [
        f'<polyline class="grid" points="{_points([(_LEFT, y), (_RIGHT, y)])}"/>'
        f'<text x="{_LEFT - 8}" y="{y + 4:.1f}" text-anchor="end">{text}</text>'
        for text, y in rows.items()
    ]
    ticks = [f'<text x="{x:.1f}" y="{_BOTTOM + 18}" text-anchor="middle">{text}</text>' for text, x in columns.items()]
    title = f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_BOTTOM + 38}" text-anchor="middle">{axis}</text>'
    return f'<svg viewBox="0 0 446 298" role="img" aria-label="{label}">{"".join(grid + ticks + marks)}{title}</svg>'


def _scale(low: float, high: float, start: int, end: int) -> Scale:
    return lambda value: start + (value - low) / (high - low) * (end - start)


def _points(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
