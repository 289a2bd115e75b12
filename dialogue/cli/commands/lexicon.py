"""spellneme lexicon: the learned words."""

import json
import sys
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dialogue.cli import options, output
from dialogue.errors import InvalidInputError, LimitExceededError, NotFoundError
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.formats import FORMATS, FORMATS_WITHOUT_WEIGHTS, read_lexicon, write_lexicon
from dialogue.lexicon.formats.cloud import write_cloud_lexicons
from dialogue.lexicon.store import Store, open_store
from dialogue.phonology.notation import is_arpabet, parse_phones, to_ipa
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.text.dialects import DIALECTS
from dialogue.text.files import summarise_bad_lines

if TYPE_CHECKING:
    from dialogue.engine import Engine

_LEAST_MFA_WEIGHT = 0.01
_MOST_POLLY_LEXICONS = 5

tenant_option = click.option("--tenant", default="", metavar="NAME", help="The tenant, on a server with API keys.")


@click.group()
def command() -> None:
    """Teach, list and forget words.

    SPELLNEME_DB names the store: a file, or a PostgreSQL URL. A running server hears changes from its next call on.
    """


@command.command()
@click.argument("word")
@click.argument("phones", nargs=-1)
@options.lexicon
@tenant_option
@options.model
@options.as_json
def add(word: str, phones: tuple[str, ...], lexicon: str, tenant: str, model: Path | None, as_json: bool) -> None:
    """Teach WORD, said as PHONES.

    PHONES is ARPAbet ("SH AH0 V AO1 N"), IPA (ʃəˈvɔn) or a respelling (shuh-VAWN). Without it, the model guesses.
    """
    entry = _engine(model).learn(word, " ".join(phones) if phones else None, LexiconId(lexicon, tenant))
    if as_json:
        _echo_json([_record(entry)])
    else:
        note = "" if phones else " (a guess)"
        click.echo(output.printable(f"Learned {entry.spelling} as {' '.join(entry.phones)}{note}."))


@command.command()
@click.argument("words", nargs=-1)
@options.lexicon
@tenant_option
@options.as_json
def get(words: tuple[str, ...], lexicon: str, tenant: str, as_json: bool) -> None:
    """Show how each of WORDS was taught."""

    def look_up(word: str) -> output.Record:
        entries = _store().get(LexiconId(lexicon, tenant), word)
        if not entries:
            raise _not_learned(word, lexicon)
        return {"entries": [_record(entry) for entry in entries]}

    output.answer_each(words, look_up, as_json=as_json, show=lambda record: _show_table(record["entries"]))


@command.command("list")
@options.lexicon
@tenant_option
@options.as_json
def list_words(lexicon: str, tenant: str, as_json: bool) -> None:
    """List the learned words, in alphabetical order."""
    records = map(_record, _store().entries(LexiconId(lexicon, tenant)))
    if as_json:
        _echo_json(records)
    elif table := list(records):
        _show_table(table)
    else:
        click.echo(f"The lexicon {lexicon!r} has no words.", err=True)


@command.command()
@click.argument("words", nargs=-1)
@click.option("--phones", help="Forget only this pronunciation.")
@options.lexicon
@tenant_option
@options.as_json
def remove(words: tuple[str, ...], phones: str | None, lexicon: str, tenant: str, as_json: bool) -> None:
    """Forget WORDS."""
    lexicon_id = LexiconId(lexicon, tenant)

    def forget(word: str) -> output.Record:
        entries = _store().get(lexicon_id, word)
        if not entries:
            raise _not_learned(word, lexicon)
        if phones is None:
            return {"removed": _store().remove(lexicon_id, word)}
        return {"removed": sum(_store().remove(lexicon_id, word, said) for said in _matching(entries, phones))}

    def show(record: output.Record) -> None:
        removed = output.counted(record["removed"], "pronunciation")
        click.echo(f"Removed {removed} of {output.printable(record['input'])}.")

    output.answer_each(words, forget, as_json=as_json, show=show)


@command.command()
@options.lexicon
@tenant_option
@click.option("--yes", is_flag=True, help="Do not ask first.")
def erase(lexicon: str, tenant: str, yes: bool) -> None:
    """Forget every word of a lexicon, and the results of its calls."""
    if not yes:
        click.confirm(f"Erase the lexicon {lexicon!r} for good?", abort=True, err=True)
    erased = _store().erase(LexiconId(lexicon, tenant))
    click.echo(f"Erased {output.counted(erased, 'pronunciation')}.")


@command.command("import")
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True))
@click.option("--format", type=click.Choice(FORMATS, case_sensitive=False), help="Detected if left out.")
@click.option("--skip-bad-lines", is_flag=True, help="Learn the good lines, and list each bad one.")
@options.lexicon
@tenant_option
@options.model
def import_file(
    file: str, format: str | None, skip_bad_lines: bool, lexicon: str, tenant: str, model: Path | None
) -> None:
    """Learn every word of a lexicon FILE (- for standard input), or none if a line is bad."""
    lexicon_id, own_model = LexiconId(lexicon, tenant), _engine(model).models.letter_sound if model else None
    bad_lines: list[str] = []
    entries = read_lexicon(
        sys.stdin.buffer.read() if file == "-" else file,
        name="standard input" if file == "-" else file,
        format=format,
        english=own_model is None or own_model.is_english,
        phone_set=own_model.phones if own_model else None,
        pronounce=lambda alias: _guess(alias, model, lexicon_id),
        read_respelling=lambda text: _engine(model).models.language.read_phones(text),
        on_bad_line=bad_lines.append,
    )
    if bad_lines and not skip_bad_lines:
        advice = [f"Nothing was imported. --skip-bad-lines imports the other {len(entries):,}."] if entries else []
        raise InvalidInputError("\n".join([summarise_bad_lines(bad_lines), *advice]), reason="BAD_FILE")
    for message in bad_lines:
        click.echo(output.printable(f"Skipped {message}"), err=True)
    if not entries:
        raise InvalidInputError(f"{file}: the file has no {'good ' * bool(bad_lines)}entries", reason="BAD_FILE")
    new = _store().add(lexicon_id, entries)
    click.echo(f"Imported {output.counted(len(entries), 'pronunciation')}, {new:,} of them new.")
    if bad_lines:
        click.echo(f"Skipped {output.counted(len(bad_lines), 'bad line')}.")


@command.command()
@click.option("--format", type=click.Choice(FORMATS, case_sensitive=False), help="[default: tsv]")
@click.option(
    "--dialect",
    type=click.Choice(list(DIALECTS), case_sensitive=False),
    help="For this cloud voice: PLS for Polly and Azure, JSON for Google.",
)
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file, or to numbered ones if the voice's limit on size needs several.",
)
@options.lexicon
@tenant_option
def export(format: str | None, dialect: str | None, out: Path | None, lexicon: str, tenant: str) -> None:
    """Print the learned words as a lexicon file, in UTF-8."""
    if dialect and format not in (None, "pls"):
        raise click.UsageError(f"--dialect does not go with --format {format}")
    entries = list(_store().entries(LexiconId(lexicon, tenant)))
    if format in FORMATS_WITHOUT_WEIGHTS and any(entry.weight != 1 for entry in entries):
        _warn(f"{format} has no place for the weights; --format lexiconp keeps them.")
    if format == "mfa" and any(entry.weight < _LEAST_MFA_WEIGHT for entry in entries):
        _warn(f"some weights are below {_LEAST_MFA_WEIGHT}, the least that MFA documents.")
    if dialect == "google" and format:
        _warn("Google reads no PLS, so this is the JSON of a request's customPronunciations.")
    files = write_cloud_lexicons(entries, dialect) if dialect else [write_lexicon(entries, format or "tsv")]
    if dialect == "polly" and len(files) > _MOST_POLLY_LEXICONS:
        _warn(f"Polly applies at most {_MOST_POLLY_LEXICONS} lexicons to one request.")
    if out:
        _write_files(files, out)
    elif len(files) > 1:
        raise LimitExceededError(f"{dialect}'s limit on size needs {len(files)} files; --out NAME.pls writes them")
    else:
        click.echo(files[0].encode(), nl=False)


def _write_files(files: Sequence[str], out: Path) -> None:
    for number, text in enumerate(files, 1):
        path = out.with_stem(f"{out.stem}{number}") if len(files) > 1 else out
        try:
            path.write_bytes(text.encode())
        except OSError as error:
            raise InvalidInputError(f"{path}: cannot be written ({error.strerror})") from None
        click.echo(output.printable(f"Wrote {path}."))


def _warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def _store() -> Store:
    """One for the whole command, closed when it ends."""
    context = click.get_current_context()
    if Store not in context.ensure_object(dict):
        context.obj[Store] = context.with_resource(open_store())
    store: Store = context.obj[Store]
    return store


def _engine(model: Path | None) -> "Engine":
    """Loaded only when a model has to read something, so that the other commands start quickly."""
    from dialogue.engine import Engine

    context = click.get_current_context()
    if Engine not in context.ensure_object(dict):
        context.obj[Engine] = context.with_resource(closing(Engine(model=model)))
    engine: Engine = context.obj[Engine]
    return engine


def _guess(word: str, model: Path | None, lexicon: LexiconId) -> Phones:
    engine = _engine(model)
    candidates = engine.text.pronounce(word, engine.words.scope(lexicon), 1, playback=False).candidates
    if not candidates:
        raise InvalidInputError(f"the model has no pronunciation for {word!r}; give one")
    return tuple(candidates[0].phones.split())


def _matching(entries: Sequence[Entry], text: str) -> set[Phones]:
    """Phones given without stress match a pronunciation however it is stressed."""
    taught = {entry.phones for entry in entries}
    wanted = tuple(text.split()) if tuple(text.split()) in taught else parse_phones(text)
    found = taught & {wanted} or {phones for phones in taught if strip_stress(phones) == wanted}
    if not found:
        raise NotFoundError(f"{entries[0].spelling!r} was not taught as {' '.join(wanted)}")
    return found


def _not_learned(word: str, lexicon: str) -> NotFoundError:
    return NotFoundError(f"{word!r} is not among the learned words of the lexicon {lexicon!r}")


def _record(entry: Entry) -> output.Record:
    ipa = {"ipa": to_ipa(entry.phones)} if is_arpabet(entry.phones) else {}
    return {"spelling": entry.spelling, "phones": " ".join(entry.phones), **ipa, "weight": entry.weight}


def _echo_json(records: Iterable[output.Record]) -> None:
    for record in records:
        click.echo(json.dumps(record, ensure_ascii=False).encode())


def _show_table(records: Sequence[output.Record]) -> None:
    columns = ["spelling", "ipa", "phones"] + (["weight"] if any(record["weight"] != 1 for record in records) else [])
    header, *lines = output.table_lines(columns, [[str(record.get(c, "")) for c in columns] for record in records])
    click.secho(header, dim=True)
    click.echo("\n".join(lines))
