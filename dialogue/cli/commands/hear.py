"""spellneme hear"""

from pathlib import Path

import click

from dialogue.cli import options
from dialogue.cli.explanation import explained
from dialogue.cli.kind import kind_option
from dialogue.cli.output import Record, answer_each, to_record
from dialogue.cli.sound import Sound, sound_options
from dialogue.lexicon.entry import LexiconId


@click.command()
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option(
    "--as",
    "mode",
    type=click.Choice(["word", "letters", "both"]),
    default="word",
    show_default=True,
    help="What was said: the word, its letters, or the word and then its letters.",
)
@click.option("--spelled", type=options.FILE, help="A second recording, of the word being spelled.")
@click.option("--keys", metavar="DIGITS", help="The word on a telephone keypad, one press a letter.")
@click.option("--not", "refused", multiple=True, metavar="SPELLING", help="A spelling known to be wrong.")
@kind_option
@options.directory
@options.accent
@options.count
@options.as_json
@options.explain
@options.lexicon
@options.no_lexicon
@options.model
@options.vosk_model
@options.rescorer
@sound_options
def command(
    *,
    files: tuple[str, ...],
    mode: str,
    spelled: Path | None,
    keys: str | None,
    refused: tuple[str, ...],
    kind: str,
    directory: Path | None,
    accent: str | None,
    n: int,
    as_json: bool,
    explain: bool,
    lexicon: str,
    no_lexicon: bool,
    model: Path | None,
    vosk_model: Path | None,
    rescorer: str | None,
    sound: Sound,
) -> None:
    """Spell the word in each recording.

    With no FILE, --spelled and --keys are the only evidence; with none of those either, paths are read from standard
    input.
    """
    from dialogue.api import Spellneme
    from dialogue.lexicon.formats import read_word_list

    names = read_word_list(directory) if directory else None
    with Spellneme(model=model, vosk_model=vosk_model, rescorer=rescorer) as spellneme:
        # A bad option is no recording's fault, so it is reported once.
        spellneme._engine.words.scope(LexiconId(lexicon), directory=names, accent=accent)
        _ = spellneme._engine.models.rescorer_name

        def answer(file: str) -> Record:
            result = spellneme.hear(
                file if files or not other_evidence else None,
                mode=mode,
                spelled=spelled,
                keys=keys,
                directory=names,
                refused=refused,
                n=n,
                lexicon=lexicon,
                use_lexicon=not no_lexicon,
                accent=accent,
                kind=kind,
            )
            record = sound.say_best(to_record(result))
            return explained(record, spellneme._engine.models.letter_sound) if explain else record

        other_evidence = [str(given) for given in (spelled, keys) if given is not None]
        answer_each(files or other_evidence[:1], answer, as_json=as_json)
