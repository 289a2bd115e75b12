from contextlib import closing
from pathlib import Path
from typing import Any

import click

from dialogue.cli import options
from dialogue.cli.page import page_options, show_page


@click.command()
@click.option(
    "--kind",
    type=click.Choice(["name", "word", "email", "code"]),
    default="name",
    show_default=True,
    help="What the page asks for at first.",
)
@options.model
@options.vosk_model
@options.rescorer
@page_options
def command(model: Path | None, vosk_model: Path | None, rescorer: str | None, **page: Any) -> None:
    """Try the dialogue in a browser, with the microphone and a keypad."""
    from dialogue.engine import Engine

    with closing(Engine(model=model, vosk_model=vosk_model, rescorer=rescorer)) as engine:
        show_page(engine, None, **page)
