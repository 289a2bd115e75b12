"""spellneme spell"""

from contextlib import closing
from pathlib import Path

import click

from dialogue.cli import options
from dialogue.cli.explanation import explained
from dialogue.cli.kind import kind_option
from dialogue.cli.output import Record, answer_each, to_record
from dialogue.cli.sound import Sound, sound_options
from dialogue.lexicon.entry import LexiconId


@click.command()
@click.argument("pronunciations", nargs=-1, metavar="[PHONES]...")
@kind_option
@options.count
@options.as_json
@options.explain
@options.fast
@options.lexicon
@options.no_lexicon
@options.model
@sound_options
def command(
    *,
    pronunciations: tuple[str, ...],
    kind: str,
    n: int,
    as_json: bool,
    explain: bool,
    fast: bool,
    lexicon: str,
    no_lexicon: bool,
    model: Path | None,
    sound: Sound,
) -> None:
    """Spell a sound: "K AE1 T", kæt or shuh-VAWN.

    With no arguments, reads one a line from standard input.
    """
    from dialogue.engine import Engine

    with closing(Engine(model=model)) as engine:
        scope = engine.words.scope(LexiconId(lexicon), use_lexicon=not no_lexicon, kind=kind)

        def answer(phones: str) -> Record:
            record = sound.say_best(to_record(engine.text.spell(phones, scope, n, fast=fast)))
            return explained(record, engine.models.letter_sound) if explain else record

        answer_each(pronunciations, answer, as_json=as_json)
