"""spellneme models"""

import json
from pathlib import Path
from typing import Any

import click

from dialogue.cli.output import printable, table_lines
from dialogue.errors import IncompatibleFormatError
from dialogue.second_pass import catalogue

_NAME = click.Choice(list(catalogue.SIZES))


@click.group()
def command() -> None:
    """Fetch, list and remove the models of the optional second pass.

    They are kept in the user's data folder, or in $SPELLNEME_MODELS.
    """


@command.command()
@click.argument("name", type=_NAME, default=catalogue.RECOMMENDED)
@click.option(
    "--from",
    "source",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Download nothing, and convert the model.safetensors and tokenizer.json in this folder.",
)
@click.option("--force", is_flag=True, help="Replace the model if it is already there.")
def fetch(name: str, source: Path | None, force: bool) -> None:
    """Download a model from huggingface.co and convert it. The default is whisper-small."""
    from dialogue.second_pass.fetching import fetch_model

    if catalogue.is_fetched(name) and not force:
        catalogue.check_whole(name)
        click.echo(printable(f"{name} is already in {catalogue.models_folder()}; --force replaces it."))
        return
    if source is None:
        click.echo(f"Fetching {name} ({catalogue.SIZES[name].download_megabytes} MB).", err=True)
    click.echo(printable(f"{name} is ready in {fetch_model(name, source)}."))


@command.command("list")
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each model.")
def list_models(as_json: bool) -> None:
    """List the models, and which of them `--rescorer auto` takes."""
    records = [_describe(name) for name in catalogue.SIZES]
    best = next((record for record in records if record["state"] == "fetched"), None)
    for record in records:
        record["auto"] = record is best
    if as_json:
        click.echo("\n".join(map(json.dumps, records)))
        return
    rows = [
        (
            r["name"],
            r["state"] + ", used by auto" * r["auto"],
            str(r["download_megabytes"]),
            str(r.get("megabytes", "")),
        )
        for r in records
    ]
    click.echo("\n".join(table_lines(("name", "state", "download, MB", "on disk, MB"), rows)))
    for line in (*(r["error"] for r in records if "error" in r), f"Folder: {catalogue.models_folder()}"):
        click.echo(printable(line), err=True)


@command.command()
@click.argument("name", type=_NAME)
def remove(name: str) -> None:
    """Delete a fetched model."""
    from dialogue.second_pass.fetching import remove_model

    remove_model(name)
    click.echo(f"Removed {name}.")


def _describe(name: str) -> dict[str, Any]:
    record = {"name": name, "state": "not fetched", "download_megabytes": catalogue.SIZES[name].download_megabytes}
    if not catalogue.is_fetched(name):
        return record
    try:
        return record | {"state": "fetched", "megabytes": round(catalogue.check_whole(name) / 1e6)}
    except IncompatibleFormatError as error:
        return record | {"state": "unusable", "error": str(error)}
