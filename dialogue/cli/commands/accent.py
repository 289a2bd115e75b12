"""spellneme accent"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dialogue.cli import options
from dialogue.cli.output import counted, printable, table_lines
from dialogue.errors import InvalidInputError

if TYPE_CHECKING:
    from dialogue.correction.recordings import Recording, TranscribedUtterance
    from dialogue.phonology.accent import AccentProfile
    from dialogue.speech.recognizer import Recognizer
    from dialogue.spellnemes.model import SpellnemeModel


@click.group()
def command() -> None:
    """Learn and inspect the accent profiles that --accent takes."""


@command.command("list")
def list_profiles() -> None:
    """List the shipped profiles, and those in the folder $SPELLNEME_ACCENTS."""
    from dialogue.phonology.accent import load_accent, named_accents

    rows = [(name, load_accent(path).description) for name, path in named_accents().items()]
    click.echo("\n".join(table_lines(("name", "description"), rows)))


@command.command()
@click.argument("name")
def show(name: str) -> None:
    """Show how a profile, given by name or file, changes each phone."""
    from dialogue.phonology.accent import load_accent

    _show(load_accent(name))


@command.command()
@click.argument("manifest", type=options.FILE)
@click.option("-o", "--output", type=options.FILE, required=True, help="Where to write the profile, as NAME.json.")
@click.option("--native", type=options.FILE, help="A manifest of native speakers, best recorded in the same way.")
@options.vosk_model
@click.option("--force", is_flag=True, help="Replace the output file if it exists.")
def learn(*, manifest: Path, output: Path, native: Path | None, vosk_model: Path | None, force: bool) -> None:
    """Learn a profile from accented recordings and their text.

    MANIFEST is a table with the columns path and text, and perhaps speaker.
    """
    from dialogue.correction.accent_learning import check_enough, count_confusions, learn_accent, load_confusions
    from dialogue.correction.recordings import read_manifest, sentence_recognizer
    from dialogue.engine.models import LazyModels

    if vosk_model and not native:
        raise click.UsageError("--vosk-model needs --native, to tell that model's own errors from the accent")
    if output.exists() and not force:
        raise InvalidInputError(f"{output} exists; give --force to replace it")
    if not os.access(output.parent, os.W_OK) or not output.parent.is_dir():
        raise InvalidInputError(f"{output.parent} is not a folder that can be written to")
    accented_recordings, native_recordings = read_manifest(manifest), read_manifest(native) if native else None
    models = LazyModels(vosk_model=vosk_model)
    recognizer = models.recognizer if vosk_model else sentence_recognizer()
    if native_recordings:
        baseline, _ = count_confusions(_transcribe(native_recordings, recognizer, models.letter_sound, "Native speech"))
        check_enough(baseline)
    else:
        baseline = load_confusions()
    utterances = _transcribe(accented_recordings, recognizer, models.letter_sound, "Accented speech")
    profile = learn_accent(utterances, baseline, f"Learned from {counted(len(utterances), 'recording')}")
    profile.save(output)
    _show(profile)
    click.echo(printable(f"Use it with --accent {output}"), err=True)


def _transcribe(
    recordings: Sequence["Recording"], recognizer: "Recognizer", model: "SpellnemeModel", label: str
) -> list["TranscribedUtterance"]:
    """One bad recording must not cost the work done on the others."""
    from dialogue.correction.recordings import transcribe

    utterances = []
    with click.progressbar(recordings, label=label, file=sys.stderr) as progress:
        for recording in progress:
            try:
                utterances.append(transcribe(recording, recognizer, model))
            except InvalidInputError as error:
                click.echo(printable(f"Skipped {recording.audio}: {error}"), err=True)
    return utterances


def _show(profile: "AccentProfile") -> None:
    rows = [
        (phone, ", ".join(f"{spoken or 'dropped'} {probability:.0%}" for spoken, probability in realisations.items()))
        for phone, realisations in profile.variations.items()
    ]
    click.echo("\n".join(table_lines(("phone", "said as"), rows)) if rows else "No variation from native speech.")
