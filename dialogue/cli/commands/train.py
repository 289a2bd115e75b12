"""spellneme train"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from dialogue.cli import options
from dialogue.cli.output import counted


@click.command()
@click.argument("lexicon", type=options.FILE)
@click.option("--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="The model's folder.")
@click.option("--grammar", type=options.FILE, help="A syllable grammar in NLTK's format, in place of the default.")
@click.option("--add", is_flag=True, help="Add LEXICON to a model, instead of starting afresh.")
@click.option("--add-words", is_flag=True, help="The same for a bare word list, which the model pronounces.")
@click.option("--model", "base", type=options.FOLDER, help="The model to add to, in place of the shipped one.")
def command(lexicon: Path, out: Path, grammar: Path | None, add: bool, add_words: bool, base: Path | None) -> None:
    """Train a letter-sound model, in any alphabet and phone set.

    LEXICON has a word and its space-separated phones on each line, or is in any format that `lexicon import` reads.
    Other commands use the result through --model.
    """
    if add and add_words:
        raise click.UsageError("give --add or --add-words, not both")
    if base and not (add or add_words):
        raise click.UsageError("--model names the model to add to; give --add or --add-words with it")
    if grammar and (add or add_words):
        raise click.UsageError("a model keeps its grammar when words are added; leave out --grammar")

    from dialogue.lexicon.formats import read_lexicon, read_word_list
    from dialogue.spellnemes.additions import add_entries, pronounce_new_words
    from dialogue.spellnemes.model import SpellnemeModel
    from dialogue.spellnemes.training import train_model

    with _progress_bar() as progress:
        if add or add_words:
            model = SpellnemeModel.load(base)
            if add:
                entries = read_lexicon(lexicon, english=model.is_english)
            else:
                entries = pronounce_new_words(model, read_word_list(lexicon))
            summary = add_entries(model, entries, out, progress=progress)
        else:
            summary = train_model(read_lexicon(lexicon, english=False), out, grammar=grammar, progress=progress)

    click.echo(f"Trained on {counted(summary.entries, 'pronunciation')}. Use the model with --model {out}")
    if summary.spellnemes:
        click.echo(f"{summary.spellnemes:,} spellnemes are listed in {out / 'spellnemes.tsv'}")
    if summary.unaligned:
        click.echo(f"{summary.unaligned:,} had too many phones for their letters, or the reverse, to teach much")


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A bar on a terminal, and a line for each step in a log."""
    from tqdm import tqdm

    with tqdm(desc="Reading", total=1, leave=False, disable=None, bar_format="{l_bar}{bar}| {elapsed}") as bar:

        def show(step: str, done: float) -> None:
            if bar.disable:
                click.echo(f"{done:4.0%} {step}", err=True)
            else:
                bar.n = done
                bar.set_description(step)

        yield show
