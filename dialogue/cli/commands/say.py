import click

from dialogue.cli import options
from dialogue.cli.output import Record, answer_each
from dialogue.cli.sound import Sound, sound_options
from dialogue.lexicon.entry import LexiconId
from dialogue.phonology.phones import Phones


@click.command()
@click.argument("items", nargs=-1)
@click.option(
    "--as",
    "kind",
    type=click.Choice(["text", "phones", "letters"]),
    default="text",
    show_default=True,
    help="What an item is: words, a pronunciation (ARPAbet, IPA or a respelling), or a word to spell out.",
)
@options.lexicon
@sound_options
def command(items: tuple[str, ...], kind: str, lexicon: str, sound: Sound) -> None:
    """Say words, phones or a spelling aloud, or write the sound to a file with --wav."""
    from dialogue.engine import Engine
    from dialogue.respelling.reading import read_pronunciation
    from dialogue.text.playback import read_back
    from dialogue.text.words import clean_word

    engine = Engine()
    click.get_current_context().call_on_close(engine.close)
    scope = engine.words.scope(LexiconId(lexicon))
    sound.play = sound.play or sound.wav is None

    def pronounce(word: str) -> Phones:
        return tuple(engine.text.pronounce(word, scope, 1).candidates[0].phones.split())

    def answer(item: str) -> Record:
        if kind == "phones":
            sound.say([engine.models.letter_sound.assign_stress(read_pronunciation(item, engine.models.letter_sound))])
        else:
            sound.say([read_back(clean_word(item)) if kind == "letters" else item], pronounce)
        return {}

    answer_each(items, answer, as_json=False, show=lambda record: None)
