"""spellneme eval: how well the models do on the user's own words."""

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from dialogue.cli import options, output

if TYPE_CHECKING:
    from dialogue.evaluation.report import Report

_DO_NOT_AFFECT_FIGURES = ("file", "html", "as_json", "jobs")
_FORMATS = ("words", "lexicon", "manifest")


@click.command()
@click.argument("file", type=options.FILE)
@click.option("--format", "file_format", type=click.Choice(_FORMATS), help="What FILE is. Detected if left out.")
@click.option(
    "--kind",
    type=click.Choice(["word", "name", *_FORMATS]),
    default="word",
    metavar="[word|name]",
    help="What is expected: any word, or a name. The values of --format are accepted here too.",
)
@click.option("--html", type=options.FILE, help="Also write a report with charts to this file.")
@options.as_json
@click.option("--limit", type=click.IntRange(1), help="Test a fixed random sample of this many words.")
@click.option("--jobs", type=click.IntRange(1), help="Processes to use. By default, one for each core.")
@click.option("--synthesise", is_flag=True, help="Also have a synthetic voice say each word, and hear it.")
@click.option("--as", "mode", type=click.Choice(["word", "letters", "both"]), default="word", help="What clips hold.")
@click.option("--telephone", is_flag=True, help="Hear the audio through an 8 kHz mu-law line.")
@click.option("--forget", is_flag=True, help="Take each word out of the shipped lexicon while it is tested.")
@options.no_lexicon
@options.lexicon
@options.directory
@options.fast
@options.model
@options.vosk_model
@options.rescorer
def command(
    file: Path,
    file_format: str | None,
    kind: str,
    html: Path | None,
    as_json: bool,
    limit: int | None,
    jobs: int | None,
    mode: str,
    no_lexicon: bool,
    rescorer: str | None,
    **others: Any,
) -> None:
    """Measure accuracy on a word list, a pronunciation lexicon or an audio manifest.

    A lexicon is tested in both directions, and a word list by pronouncing each word and spelling it again.
    A manifest is a table whose columns `path` and `text` give each recording and its word.
    """
    from tqdm import tqdm

    from dialogue.evaluation import cases, page, report, running
    from dialogue.evaluation.evaluator import EvaluationSettings
    from dialogue.evaluation.tally import tally_by_task
    from dialogue.second_pass.catalogue import choose_rescorer
    from dialogue.speech.hypotheses import Mode
    from dialogue.spellnemes.model import SpellnemeModel

    if kind in _FORMATS:
        if file_format not in (None, kind):
            raise click.UsageError(f"--kind {kind} and --format {file_format} disagree about what the file is")
        file_format, kind = kind, "word"
    settings = EvaluationSettings(kind=kind, mode=Mode(mode), use_lexicon=not no_lexicon, **others)
    model = SpellnemeModel.load(settings.model)
    file_kind = cases.FileKind(file_format) if file_format else cases.detect_kind(file, model.phones)
    is_manifest = file_kind is cases.FileKind.MANIFEST
    if settings.synthesise and (is_manifest or not model.is_english):
        raise click.UsageError("--synthesise needs a word list or a lexicon, and an English model")
    if settings.mode is not Mode.WORD and not is_manifest:
        raise click.UsageError("--as needs an audio manifest")
    hears = is_manifest or settings.synthesise
    if settings.telephone and not hears:
        raise click.UsageError("--telephone needs an audio manifest, or --synthesise")
    if rescorer not in (None, "none", "auto") and not hears:
        raise click.UsageError("--rescorer needs an audio manifest, or --synthesise")
    if hears:  # chosen once, so that every worker has the model that the report names
        settings = replace(settings, rescorer=choose_rescorer(rescorer) or "none")
    words = cases.sample(cases.read_words(file, file_kind, english=model.is_english), limit)
    if html:
        _check_writable(html, file)

    outcomes = running.examine_all(words, settings, jobs or running.useful_jobs(len(words)))
    with tqdm(outcomes, total=len(words), unit="word", disable=None, leave=False) as progress:
        tallies = tally_by_task(outcome for of_word in progress for outcome in of_word)
    result = report.Report(str(file), _options_given(), tallies, settings.rescorer if hears else None)
    if as_json:
        click.echo(json.dumps(report.to_json(result), ensure_ascii=False).encode("utf-8", "replace"))
    else:
        _show(result)
    if html:
        html.write_text(page.to_html(result), encoding="utf-8", errors="replace")


def _check_writable(html: Path, source: Path) -> None:
    """Now, rather than after an hour's run."""
    if html.exists() and html.samefile(source):
        raise click.UsageError("--html would overwrite the file that is being tested")
    html.touch()


def _options_given() -> dict[str, str | int | bool]:
    context = click.get_current_context()
    return {
        option.opts[0].lstrip("-"): value if isinstance(value := context.params[name], int) else str(value)
        for option in context.command.params
        if (name := option.name or "") not in _DO_NOT_AFFECT_FIGURES
        and context.get_parameter_source(name) is not ParameterSource.DEFAULT
    }


def _show(result: "Report") -> None:
    from dialogue.evaluation.report import figure_rows

    for task, tally in result.tasks.items():
        rows = [
            [name, *(f"{value:>6}  {interval and f'({interval})'}" for value, interval in cells)]
            for name, cells in figure_rows(tally)
        ]
        header, *lines = output.table_lines(["", *(f"{name:>6}" for name in tally.distinct_groups())], rows)
        click.secho(task.value.capitalize(), bold=True)
        click.secho(f"  {header}", dim=True)
        click.echo("".join(f"  {line}\n" for line in lines))
        if tally.all.refused:
            click.echo(f"  Refusals count as misses. One of them: {output.printable(tally.worst()[0].error)}\n")
    if result.rescorer:
        click.secho(f"Second pass: {result.rescorer}.", dim=True)
    click.secho("In brackets: 95% confidence intervals.", dim=True)
    for familiarity in result.familiarities():
        click.secho(f"A word is {familiarity.value} if {familiarity.meaning}.", dim=True)
