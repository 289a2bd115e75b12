"""What `web` and `bootstrap review` share: serving the page."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from dialogue.cli import options
from dialogue.cli.server_options import PORT, admission_options

if TYPE_CHECKING:
    from dialogue.engine import Engine
    from dialogue.service.admission import AdmissionControl
    from dialogue.service.web.review_desk import ReviewDesk


def page_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put directly above the function, which passes the options on to `show_page`."""
    port = click.option("--port", type=PORT, default=8642, show_default=True, help="0 takes any free port.")
    open_browser = click.option("--open", "open_browser", is_flag=True, help="Open the page in your browser.")
    return open_browser(port(options.lexicon(admission_options(command))))


def show_page(
    engine: Engine,
    desk: ReviewDesk | None,
    *,
    lexicon: str,
    admission: AdmissionControl,
    host: str,
    port: int,
    open_browser: bool,
    kind: str = "name",
) -> None:
    from dialogue.conversation import Kind
    from dialogue.service.web.server import serve_page

    def ready(url: str) -> None:
        click.echo(f"The page is at {url} (Ctrl-C stops it)")
        if open_browser:
            click.launch(url)

    serve_page(engine, lexicon, desk, admission, host, port, Kind(kind), ready)
