import json
import re
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dialogue.cli import options
from dialogue.cli.output import items, printable, show_candidates, to_record
from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.results import Result
from dialogue.session.state import FEWEST_TURNS, MOST_TURNS, Kind, Options, Outcome, Strategy

if TYPE_CHECKING:
    from dialogue.conversation import Conversation, Reply, WholeTurn
    from dialogue.engine import Engine

_KEYS = re.compile(r"[0-9*#][0-9*# ]*")
_AUDIO_FILE = re.compile(r".+\.(wav|flac|mp3|ogg|oga|opus|webm|m4a|aiff?|au|[ua]law)", re.IGNORECASE)


@click.command()
@click.argument("turns", nargs=-1, metavar="[TURN]...")
@click.option("--microphone", is_flag=True, help="Listen to the microphone and speak the prompts.")
@click.option(
    "--kind",
    type=click.Choice([kind.value for kind in Kind]),
    default=Options.kind.value,
    show_default=True,
    help="What sort of thing to ask for. E-mail addresses and codes are returned, and not learned.",
)
@click.option("--pattern", default="", help='What a code must match: a regular expression, or a mask like "AA9 9AA".')
@click.option("--noun", default="", help='What the prompts call it, such as "surname". By default it follows the kind.')
@click.option("--no-keypad", is_flag=True, help="Never ask the caller to press keys.")
@click.option(
    "--strategy",
    type=click.Choice([strategy.value for strategy in Strategy]),
    default=Options.strategy.value,
    show_default=True,
    help="When to ask for the spelling.",
)
@click.option(
    "--max-turns",
    type=click.IntRange(FEWEST_TURNS, MOST_TURNS),
    default=Options.max_turns,
    show_default=True,
    help="Give up after this many answers.",
)
@options.lexicon
@options.no_lexicon
@options.directory
@options.accent
@options.vosk_model
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each reply.")
def command(
    turns: tuple[str, ...],
    microphone: bool,
    kind: str,
    pattern: str,
    noun: str,
    no_keypad: bool,
    strategy: str,
    max_turns: int,
    lexicon: str,
    no_lexicon: bool,
    directory: Path | None,
    accent: str | None,
    vosk_model: Path | None,
    as_json: bool,
) -> None:
    """Hold the speak-and-spell dialogue, and learn the word.

    Each TURN, or with none each line of standard input, is an audio file, keypad keys, or text: "Kathryn",
    "k a t h r y n", "no, with a k", "yes". An empty one is silence. The exit status is 0 if a word was learned.
    """
    from dialogue.conversation import Conversation
    from dialogue.engine import Engine
    from dialogue.lexicon.entry import LexiconId
    from dialogue.lexicon.formats import read_word_list

    if microphone and turns:
        raise click.UsageError("give either turns or --microphone")
    chosen = Options(
        noun=noun,
        strategy=Strategy(strategy),
        keypad=not (microphone or no_keypad),
        max_turns=max_turns,
        kind=Kind(kind),
        pattern=pattern,
    )
    names = read_word_list(directory) if directory else None
    with closing(Engine(vosk_model=vosk_model)) as engine:
        scope = engine.words.scope(LexiconId(lexicon), use_lexicon=not no_lexicon, directory=names, accent=accent)
        with Conversation(engine, scope, chosen) as conversation:
            for reply in _spoken(conversation, engine) if microphone else _given(conversation, turns):
                (_show_json if as_json else _show)(reply)
            sys.exit(0 if conversation.reply.outcome is Outcome.LEARNED else 1)


def _given(conversation: "Conversation", turns: tuple[str, ...]) -> Iterator["Reply"]:
    from dialogue.conversation import HangUp

    yield conversation.reply
    for turn in items(turns):
        try:
            reply = conversation.handle(_event(turn.strip()))
        except (InvalidInputError, NotFoundError) as error:
            # A person can try again; a script's later answers would go to the wrong questions.
            if turns or not sys.stdin.isatty():
                raise
            click.echo(printable(f"Error: {error}"), err=True)
            continue
        yield reply
        if reply.outcome:
            return
    yield conversation.handle(HangUp())


def _event(turn: str) -> "WholeTurn":
    from dialogue.audio.io import read_audio
    from dialogue.conversation import Keys, Text, Utterance

    if _KEYS.fullmatch(turn):
        return Keys(turn)
    if _AUDIO_FILE.fullmatch(turn) or turn.startswith(("/", "./", "../", "~/")):
        return Utterance(read_audio(Path(turn).expanduser()))
    return Text(turn)


def _spoken(conversation: "Conversation", engine: "Engine") -> Iterator["Reply"]:
    from dialogue.cli.microphone import SoundCard
    from dialogue.conversation import Audio

    card, voice = SoundCard(), engine.models.voice()
    engine.warm_up()
    while True:
        yield conversation.reply
        card.play(voice.say(conversation.reply.prompt.parts))
        if conversation.reply.outcome:
            return
        with closing(card.listen()) as blocks:
            while not conversation.handle(Audio(next(blocks), over_prompt=False)):
                pass


def _show(reply: "Reply") -> None:
    click.secho(printable(reply.prompt.text), fg="cyan")
    if reply.outcome and reply.outcome is not Outcome.CANCELLED and reply.candidates:
        heading = "Learned" if reply.outcome is Outcome.LEARNED else "Best guesses, not learned"
        show_candidates({"input": heading, **to_record(Result(candidates=reply.candidates))})


def _show_json(reply: "Reply") -> None:
    stage = {"outcome": reply.outcome} if reply.outcome else {"question": reply.question}
    given = {name: value for name, value in (("reason", reply.reason), ("heard", reply.heard)) if value}
    record = {"prompt": reply.prompt.text, **stage, **given, "turns": reply.turns}
    click.echo(json.dumps(record | to_record(Result(candidates=reply.candidates)), ensure_ascii=False).encode())
