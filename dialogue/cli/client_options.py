"""The options of commands that can use a running server."""

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dialogue.cli.options import FILE

if TYPE_CHECKING:
    from dialogue.client import Client

Connect = Callable[[float], "Client"]
"""Makes a client with the given time-out."""


def client_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put directly above the function, which is passed `connect`: None unless a server was named."""

    @click.option("--server", metavar="HOST:PORT", help="A running server. Its key, if any, is SPELLNEME_API_KEY.")
    @click.option("--tls", is_flag=True, help="The server speaks TLS.")
    @click.option("--tls-ca", type=FILE, help="The same, and this PEM certificate is to be trusted.")
    @wraps(command)
    def connected(*, server: str | None, tls: bool, tls_ca: Path | None, **others: Any) -> None:
        def connect(timeout: float) -> "Client":
            from dialogue.client import Client

            return Client(str(server), api_key=os.environ.get("SPELLNEME_API_KEY"), tls=tls_ca or tls, timeout=timeout)

        if (tls or tls_ca) and not server:
            raise click.UsageError("--tls and --tls-ca go with --server")
        command(connect=connect if server else None, **others)

    return connected
