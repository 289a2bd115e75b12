"""spellneme wyoming"""

import asyncio
import signal
from collections.abc import Mapping
from contextlib import AsyncExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dialogue.cli import options
from dialogue.cli.client_options import Connect, client_options
from dialogue.errors import UnavailableError
from dialogue.wire.access import address, is_loopback

if TYPE_CHECKING:
    from dialogue.adapters.wyoming.connection import Service

_PORT = click.IntRange(0, 65535)
_TIMEOUT = 60


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--insecure", is_flag=True, help="Listen beyond this machine, though Wyoming has no keys and no TLS.")
@click.option("--port", type=_PORT, default=10310, show_default=True, help="Of the service that hears a name.")
@click.option("--teach-port", type=_PORT, default=10311, show_default=True, help="Of the one that teaches a name.")
@options.lexicon
@options.directory
@options.rescorer
@client_options
def command(
    *,
    host: str,
    insecure: bool,
    port: int,
    teach_port: int,
    lexicon: str,
    directory: Path | None,
    rescorer: str | None,
    connect: Connect | None,
) -> None:
    """Hear and teach names for Home Assistant.

    The models run in this process, or on --server.
    """
    if not (insecure or is_loopback(host)):
        raise click.UsageError(f"anybody who can reach {host} could teach and hear names; add --insecure to allow that")
    if connect and rescorer:
        raise click.UsageError("a server has its own --rescorer")
    try:
        from dialogue.adapters.wyoming import HearingService, TeachingService
    except ImportError as error:
        raise UnavailableError(str(error)) from error
    from dialogue.api import Spellneme
    from dialogue.lexicon.formats import read_word_list

    names = read_word_list(directory) if directory else ()
    with connect(_TIMEOUT) if connect else Spellneme(rescorer=rescorer) as spellneme:
        spellneme.warm_up()
        next(spellneme.learned(lexicon=lexicon), None)  # so that a bad name is refused now
        services: dict[str, tuple[Service, int]] = {
            "hearing": (HearingService(spellneme, lexicon=lexicon, names=names), port),
            "teaching": (TeachingService(spellneme, lexicon=lexicon), teach_port),
        }
        with suppress(KeyboardInterrupt):
            asyncio.run(_serve(host, services))


async def _serve(host: str, services: Mapping[str, tuple["Service", int]]) -> None:
    stopping = asyncio.Event()
    with suppress(NotImplementedError):  # Windows
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopping.set)
    async with AsyncExitStack() as servers:
        listening = []
        for name, (service, port) in services.items():
            server = await service.listen(host, port)
            servers.callback(server.close)
            listening.append(f"{name} {address(host, server.sockets[0].getsockname()[1])}")
        click.echo(f"Listening: {', '.join(listening)}")
        await stopping.wait()
