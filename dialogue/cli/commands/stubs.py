"""spellneme stubs"""

import tempfile
from pathlib import Path

import click

from dialogue.cli.stub_generation import LANGUAGES, copy_protos, generate


@click.command()
@click.argument("language", type=click.Choice([*LANGUAGES, "proto"], case_sensitive=False))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="spellneme-stubs",
    show_default=True,
    help="The folder to write in.",
)
def command(*, language: str, out: Path) -> None:
    """Generate the gRPC client for another language.

    `proto` writes the .proto files themselves, for any other generator. Python needs none: it has `dialogue.Client`.
    """
    if language == "proto":
        copy_protos(out)
        click.echo(f"The API is in {out}, which is also the only folder of imports that it needs.")
        return
    with tempfile.TemporaryDirectory() as protos:
        generate(language, Path(protos), out)
    click.echo(f"The stubs are in {out}. They need {LANGUAGES[language].libraries}.")
