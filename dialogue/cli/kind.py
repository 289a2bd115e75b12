"""The --kind option of the commands that choose among known words."""

import click

kind_option = click.option(
    "--kind",
    type=click.Choice(["word", "name"]),
    default="word",
    show_default=True,
    help="A word is as likely as in running text, and a name by how many people bear it.",
)
