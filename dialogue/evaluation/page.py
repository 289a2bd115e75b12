"""The report as one HTML file, which loads nothing and runs nothing."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from dialogue.evaluation.charts import calibration_chart, top_k_chart
from dialogue.evaluation.outcome import DEPTH, CaseOutcome, Task
from dialogue.evaluation.report import Report, figure_rows
from dialogue.evaluation.tally import Confusion, TaskTally

_EXPLANATIONS = {
    Task.PRONOUNCE: "Each word is pronounced. Any of its listed pronunciations is right; stress is not judged.",
    Task.SPELL: "Each listed pronunciation is spelled. Only that very word is right, not a homophone.",
    Task.ROUND_TRIP: "Each word is pronounced, and the sound is spelled again. This shows which words are hard to "
    "spell from their sound; it cannot show whether the pronunciation was right.",
    Task.HEAR: "Each recording is heard and spelled. Only that very word is right, not a homophone.",
    Task.HEAR_SYNTHETIC: "A synthetic voice says each word, which is then heard and spelled. Real callers differ: "
    "use this to find hard words, not to predict accuracy.",
}


def to_html(report: Report) -> str:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    options = (f"--{name}" if value is True else f"--{name} {value}" for name, value in report.settings.items())
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(Path(report.source).name)}: Spellneme evaluation</title>
<style>{style}</style>
<h1>{escape(Path(report.source).name)}</h1>
<p><code>{escape(" ".join(["spellneme eval", report.source, *options]))}</code></p>
<p>{" ".join(f"A word is <b>{it.value}</b> if {it.meaning}." for it in report.familiarities())}
Ranges, bands and whiskers are 95% confidence intervals.</p>
{f"<p>Second pass: {escape(report.rescorer)}.</p>" if report.rescorer else ""}
{"".join(_section(task, tally) for task, tally in report.tasks.items())}
</html>
"""


def _section(task: Task, tally: TaskTally) -> str:
    groups = tally.distinct_groups()
    apart = tally.groups()
    legend = " ".join(map(_key, apart))
    rows = [
        [name, *(f"{value} <small>{interval}</small>" for value, interval in cells)]
        for name, cells in figure_rows(tally)
    ]
    confusions = "".join(_confusions(unit, found) for unit, found in tally.confusions().items())
    worst = tally.worst()
    header = ["input", "expected", "first answer", "probability", "depth", "group"]
    cases = f"<h3>Worst cases</h3>{_table('cases', header, map(_case, worst))}" if worst else ""
    return f"""<section>
<h2>{task.value.capitalize()}</h2>
<p>{_EXPLANATIONS[task]}</p>
<div class="pair"><div><h3>Figures</h3>{_table("figures", ["", *groups], rows)}</div>{confusions}</div>
<div class="pair">
<figure><h3>Right among the first k {legend}</h3>{top_k_chart(apart)}</figure>
<figure><h3>Calibration: share right {legend}</h3>{calibration_chart(apart)}</figure>
</div>
{cases}
</section>
"""


def _confusions(unit: str, found: Sequence[Confusion]) -> str:
    def symbol(text: str) -> str:
        return f"<code>{escape(text.replace(' ', '␣'))}</code>" if text else "<small>nothing</small>"

    rows = [
        [symbol(expected), symbol(given), f'<i style="width:{4 * times / found[0].times:.2f}rem"></i>{times:,}']
        for expected, given, times in found
    ]
    return (
        f'<div class="narrow"><h3>Confused {unit}</h3>{_table("confusions", ["right", "given", "times"], rows)}</div>'
    )


def _case(outcome: CaseOutcome) -> list[str]:
    return [
        escape(Path(outcome.given).name if outcome.task is Task.HEAR else outcome.given),
        escape(outcome.expected),
        escape(outcome.answer) or f"<small>{escape(outcome.error or 'no answer')}</small>",
        "" if outcome.probability is None else f"{outcome.probability:.0%}",
        str(outcome.depth or f"<small>over {DEPTH}</small>"),
        _key(outcome.familiarity.value),
    ]


def _key(group: str) -> str:
    return f'<span class="key {group}">{group}</span>'


def _table(kind: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already. Each carries its column's title, to show where a row is set as a list."""

    def line(row: Sequence[str]) -> str:
        return "".join(f'<td data-title="{title}">{cell}</td>' for title, cell in zip(header, row, strict=True))

    head = "".join(f"<th>{title}</th>" for title in header)
    body = "".join(f"<tr>{line(row)}</tr>\n" for row in rows)
    return (
        f'<div class="scroll"><table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )
