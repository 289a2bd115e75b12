import json
import shlex
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import click

from dialogue.bootstrap.effort import progress
from dialogue.bootstrap.ledger import Ledger
from dialogue.bootstrap.project import Project
from dialogue.bootstrap.records import ProjectSettings
from dialogue.cli import options
from dialogue.cli.output import counted, printable, table_lines
from dialogue.cli.page import page_options, show_page
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.formats import FORMATS, write_lexicon

_project = click.argument("path", metavar="PROJECT", type=options.FILE)
_json_lines = click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each row.")


def _source_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, meaning in (
        ("--unverified", "A lexicon whose pronunciations are to be heard and judged."),
        ("--seed", "A lexicon that is right, to learn from."),
        ("--phones", "The phone set, with spaces or line breaks between the phones."),
        ("--words", "The words or names that need pronunciations."),
    ):
        command = click.option(name, type=options.FILE, help=meaning)(command)
    return command


@click.group()
def command() -> None:
    """Build a pronunciation dictionary by ear, in any language.

    \b
      spellneme bootstrap new german.project --words words.txt --phones phones.txt --language de
      spellneme bootstrap review german.project --open
      spellneme bootstrap export german.project > german.tsv
    """


@command.command()
@_project
@_source_options
@click.option("--taught", metavar="LEXICON", help="Review the words that callers have taught this lexicon.")
@click.option("--tenant", default="", help="The tenant that the lexicon belongs to.")
@click.option("--language", metavar="CODE", help="The eSpeak NG voice that says the phones, such as de.")
@options.model
@click.option("--in-order", is_flag=True, help="Take the words as listed, not those that teach most first.")
def new(
    path: Path, taught: str | None, tenant: str, language: str | None, model: Path | None, in_order: bool, **files: Any
) -> None:
    """Start a project, which is one file. Without --language or --phones, the words are English."""
    from dialogue.bootstrap.phone_player import PhonePlayer
    from dialogue.bootstrap.sources import Sources
    from dialogue.bootstrap.starting import start_project

    if tenant and taught is None:
        raise click.UsageError("--tenant goes with --taught")
    settings = ProjectSettings(
        language=language,
        model=str(model.resolve()) if model else None,
        in_order=in_order,
        taught=None if taught is None else LexiconId(taught, tenant),
    )
    with start_project(path, Sources(**files), settings) as project:
        phones, words, _ = project.extent()
        own_language = f"{counted(words, 'word')} and {counted(phones, 'phone')}: {' '.join(project.phones())}"
        contents = counted(words, "English word") if project.settings.english else own_language
        if silent := PhonePlayer(project, [word.spelling for word in project.words()]).unsayable(project.phones()):
            advice = "give their IPA in the phone set, or record the sounds on the page"
            click.echo(printable(f"Warning: eSpeak NG will leave out {' '.join(silent)}; {advice}"), err=True)
    click.echo(printable(f"Started with {contents}"))
    click.echo(f"Next: spellneme bootstrap review {shlex.quote(str(path))} --open")


@command.command()
@_project
@_source_options
def add(path: Path, **files: Any) -> None:
    """Add words or phones. Words that are there already stay as they are."""
    from dialogue.bootstrap.sources import Sources
    from dialogue.bootstrap.starting import add_to_project

    with Project(path) as project:
        if not any(files.values()) and project.settings.taught is None:
            raise click.UsageError("give --words, --phones, --seed or --unverified")
        before = project.extent()
        add_to_project(project, Sources(**files))
        phones, words, _ = (now - then for now, then in zip(project.extent(), before, strict=True))
    click.echo(f"New words: {words:,}. New phones: {phones}.")


@command.command()
@_project
@page_options
def review(path: Path, **page: Any) -> None:
    """Serve the page on which to listen and judge. Work resumes where it stopped."""
    from dialogue.bootstrap.seed_model import SeedModel
    from dialogue.engine import Engine
    from dialogue.service.web.review_desk import ReviewDesk

    with Project(path) as project, ExitStack() as stack:
        click.echo(f"Loading {path}…", err=True)
        engine = stack.enter_context(closing(Engine()))
        seed_model = SeedModel(engine) if project.settings.english else None
        if project.settings.model:
            seed_model = SeedModel(stack.enter_context(closing(Engine(model=Path(project.settings.model)))))
        show_page(engine, ReviewDesk(project, seed_model), **page)


@command.command()
@_project
@_json_lines
def status(path: Path, as_json: bool) -> None:
    """Count the words by verdict, and estimate the time saved."""
    with Project(path) as project:
        ledger = Ledger(project)
    tally = ledger.tally()
    row: dict[str, object] = {it: tally[it] for it in ("waiting", "right", "corrected", "wrong", "unsure", "seed")}
    for latest in progress(ledger)[-1:]:
        row |= {"accuracy": round(latest.accuracy, 2), "hours_saved": round(latest.manual_hours - latest.hours, 1)}
    _print_rows(list(row), [list(row.values())], as_json)


@command.command()
@_project
@_json_lines
def history(path: Path, as_json: bool) -> None:
    """List every verdict and undo, oldest first."""
    with Project(path) as project:
        rows = [
            (it.time, it.word, it.verdict.value, " ".join(it.offered), [" ".join(one) for one in it.pronunciations])
            for it in project.history()
        ]
    _print_rows(("time", "word", "verdict", "offered", "accepted"), rows, as_json)


@command.command()
@_project
def undo(path: Path) -> None:
    """Take back the latest verdict that still stands."""
    with Project(path) as project:
        undone = Ledger(project).undo()
    click.echo(printable(f"Undone: {undone.word} ({undone.verdict.value})"))


@command.command()
@_project
@_json_lines
def suspects(path: Path, as_json: bool) -> None:
    """List the entries that the other words speak against, most suspect first."""
    from dialogue.bootstrap.review import NGRAM, Review

    with Project(path) as project:
        review = Review(project)
        review.look_for_suspects()
        rows = [
            (step.word, [" ".join(phones) for phones in step.accepted], " ".join(step.guesses[NGRAM]))
            for step in map(review.step, review.suspects())
        ]
    _print_rows(("word", "accepted", "expected"), rows, as_json)


@command.command()
@_project
@click.option("--format", type=click.Choice(FORMATS), default="tsv", show_default=True)
def export(path: Path, format: str) -> None:
    """Print the dictionary: the seed, and every word that was accepted or corrected."""
    click.echo(write_lexicon(_entries(path), format).encode(), nl=False)


@command.command()
@_project
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), required=True, help="The model's folder.")
def train(path: Path, out: Path) -> None:
    """Train a model on the dictionary, for `--model` on other commands."""
    from dialogue.spellnemes.training import train_model

    train_model(_entries(path), out)
    click.echo(f"Trained. Try: spellneme pronounce --model {out} WORD")


@command.command()
@_project
def apply(path: Path) -> None:
    """Correct the lexicon of a project begun with --taught, and remove what was called wrong."""
    from dialogue.bootstrap.taught import apply_verdicts
    from dialogue.lexicon.store import open_store

    with Project(path) as project, closing(open_store()) as store:
        if project.settings.taught is None:
            raise InvalidInputError(
                f"{path} was not begun with --taught; export it, and use `spellneme lexicon import` on the file"
            )
        added, removed = apply_verdicts(Ledger(project), store, project.settings.taught)
    click.echo(f"Pronunciations added: {added:,}. Removed: {removed:,}.")


def _entries(path: Path) -> list[Entry]:
    with Project(path) as project:
        entries = Ledger(project).entries()
    if not entries:
        raise InvalidInputError(f"{path} has no accepted word yet; run `spellneme bootstrap review {path}`")
    return entries


def _print_rows(header: Sequence[str], rows: Iterable[Sequence[object]], as_json: bool) -> None:
    if as_json:
        lines = [json.dumps(dict(zip(header, row, strict=True)), ensure_ascii=False) for row in rows]
    else:
        cells = [[", ".join(cell) if isinstance(cell, list) else str(cell) for cell in row] for row in rows]
        lines = table_lines([title.replace("_", " ") for title in header], cells)
    click.echo("".join(f"{line}\n" for line in lines).encode(), nl=False)
