"""spellneme doctor"""

import json
import sys

import click

from dialogue.cli.checkup import Status, check_all
from dialogue.cli.client_options import Connect, client_options
from dialogue.cli.output import printable

_COLOURS = {Status.OK: "green", Status.ABSENT: "yellow", Status.BROKEN: "red"}
_NAME_WIDTH, _STATUS_WIDTH = 13, 8


@click.command()
@click.option("--online", is_flag=True, help="Also see whether models can be downloaded.")
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each check.")
@client_options
def command(*, online: bool, as_json: bool, connect: Connect | None) -> None:
    """Say what is installed, fetched and reachable, and what to do next.

    The exit status is 1 if anything is broken. What is absent is optional.
    """
    broken = False
    for name, finding in check_all(connect, online=online):
        broken |= finding.status is Status.BROKEN
        if as_json:
            click.echo(json.dumps({"check": name, **finding._asdict()}))
            continue
        status = click.style(finding.status.value.ljust(_STATUS_WIDTH), fg=_COLOURS[finding.status])
        click.echo(name.ljust(_NAME_WIDTH) + status + printable(finding.found))
        if finding.advice:
            click.echo(" " * (_NAME_WIDTH + _STATUS_WIDTH) + finding.advice)
    if broken:
        sys.exit(1)
    if not as_json:
        click.echo("\nReady. Try `spellneme talk`, or `spellneme hear` with a recording.")
