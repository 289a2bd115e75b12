"""spellneme correct"""

from contextlib import closing
from pathlib import Path

import click

from dialogue.cli import options
from dialogue.cli.kind import kind_option
from dialogue.cli.output import Record, answer_each, show_candidates, to_record
from dialogue.lexicon.entry import LexiconId


@click.command()
@click.argument("words", nargs=-1, metavar="[WORD]...")
@options.directory
@options.accent
@kind_option
@options.count
@options.as_json
@options.lexicon
@options.model
def command(
    *,
    words: tuple[str, ...],
    directory: Path | None,
    accent: str | None,
    kind: str,
    n: int,
    as_json: bool,
    lexicon: str,
    model: Path | None,
) -> None:
    """Correct a spelling, by its letters and by its sound: recieve, fizix.

    With no arguments, reads one word a line from standard input.
    """
    from dialogue.engine import Engine
    from dialogue.lexicon.formats import read_word_list

    names = read_word_list(directory) if directory else None
    with closing(Engine(model=model)) as engine:
        scope = engine.words.scope(LexiconId(lexicon), directory=names, accent=accent, kind=kind)
        answer_each(words, lambda word: to_record(engine.text.correct(word, scope, n)), as_json=as_json, show=_show)


def _show(record: Record) -> None:
    verdict = " is already right" if record["already_right"] else ""
    candidates = [{field: value for field, value in c.items() if field != "known"} for c in record["candidates"]]
    show_candidates({"input": record["input"] + verdict, "candidates": candidates})
