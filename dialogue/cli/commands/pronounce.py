"""spellneme pronounce"""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import click

from dialogue.cli import options
from dialogue.cli.explanation import explained
from dialogue.cli.output import Record, answer_each, to_record
from dialogue.cli.sound import Sound, sound_options
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import LexiconId


@click.command()
@click.argument("words", nargs=-1, metavar="[WORD]...")
@click.option("--also", multiple=True, metavar="LANG=TEXT", help="The name in another script, as in ru=Джонс.")
@click.option("--origin", metavar="CODE", help="Where the name comes from, as in es or ja. By default it is inferred.")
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
    words: tuple[str, ...],
    also: tuple[str, ...],
    origin: str | None,
    n: int,
    as_json: bool,
    explain: bool,
    fast: bool,
    lexicon: str,
    no_lexicon: bool,
    model: Path | None,
    sound: Sound,
) -> None:
    """Tell how a word is said.

    With no arguments, reads one a line from standard input, where LANG=TEXT fields may follow it after tabs.
    """
    from dialogue.engine import Engine
    from dialogue.names.origins import origin_code

    if origin is not None:
        origin_code(origin)  # refused once, and not for every word
    with closing(Engine(model=model)) as engine:
        scope = engine.words.scope(LexiconId(lexicon), use_lexicon=not no_lexicon)

        def answer(line: str) -> Record:
            word, *fields = line.split("\t")
            result = engine.text.pronounce(
                word, scope, n, also=_by_language([*also, *fields]), origin=origin, fast=fast
            )
            record = sound.say_best(to_record(result))
            return explained(record, engine.models.letter_sound) if explain else record

        answer_each(words, answer, as_json=as_json)


def _by_language(fields: Iterable[str]) -> dict[str, str]:
    forms: dict[str, str] = {}
    for field in filter(str.strip, fields):
        language, equals, text = field.partition("=")
        if not equals:
            raise InvalidInputError(f"a transliteration is written LANG=TEXT, as in ru=Джонс, not {field!r}")
        forms.setdefault(language.strip(), text)
    return forms
