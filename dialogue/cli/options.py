"""Options that several commands share."""

from pathlib import Path

import click

from dialogue.lexicon.entry import DEFAULT_LEXICON
from dialogue.limits import DEFAULT_CANDIDATES, MAX_CANDIDATES
from dialogue.second_pass.catalogue import CHOICES

FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)

count = click.option(
    "-n", type=click.IntRange(1, MAX_CANDIDATES), default=DEFAULT_CANDIDATES, show_default=True, help="Most candidates."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each input.")
model = click.option("--model", type=FOLDER, help="A letter-sound model made by `spellneme train`.")
vosk_model = click.option("--vosk-model", type=FOLDER, help="A Vosk model to use in place of the shipped one.")
rescorer = click.option(
    "--rescorer",
    type=click.Choice(CHOICES, case_sensitive=False),
    help="The second pass. By default SPELLNEME_RESCORER, or else auto: the best model that is fetched.",
)
lexicon = click.option(
    "--lexicon", default=DEFAULT_LEXICON, show_default=True, metavar="NAME", help="Whose learned words to use."
)
no_lexicon = click.option("--no-lexicon", is_flag=True, help="Look nothing up: the models alone answer.")
directory = click.option("--directory", type=FILE, help="Answer only with names from this list, table or vCard file.")
accent = click.option("--accent", metavar="NAME", help="An accent profile, by name or file.")
fast = click.option("--fast", is_flag=True, help="Leave the neural rescorer out.")
explain = click.option("--explain", is_flag=True, help="Show the way from phones through spellnemes to letters.")
