"""Puts the page together and serves it."""

import asyncio
import signal
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from aiohttp import web

from dialogue.conversation import Kind
from dialogue.engine import Engine
from dialogue.errors import UnavailableError
from dialogue.lexicon.formats import FORMATS
from dialogue.service.admission import AdmissionControl
from dialogue.service.web.dialogue_socket import DialogueSocket
from dialogue.service.web.protection import add_headers, protection
from dialogue.service.web.review_desk import ReviewDesk
from dialogue.service.web.review_routes import ReviewRoutes
from dialogue.wire.access import address

_STATIC = Path(__file__).parent / "static"
_LARGEST_REQUEST = 4 << 20


@asynccontextmanager
async def start_page(
    engine: Engine,
    lexicon: str,
    desk: ReviewDesk | None,
    admission: AdmissionControl,
    host: str,
    port: int,
    kind: Kind = Kind.NAME,
) -> AsyncIterator[str]:
    """Yields the page's address. The dialogue keeps what it learns in `lexicon`, and at first asks for a `kind`."""
    admission.check_listener(host, "the web page")
    runner = web.AppRunner(
        _application(engine, lexicon, desk, admission, host, kind), access_log=None, shutdown_timeout=5
    )
    await runner.setup()
    try:
        try:
            await web.TCPSite(
                runner, host, port, ssl_context=admission.tls.context() if admission.tls else None
            ).start()
        except OSError as error:
            raise UnavailableError(
                f"cannot listen on {address(host, port)} ({error.strerror}); choose another --port or --host"
            ) from error
        yield f"{'https' if admission.tls else 'http'}://{address(host, runner.addresses[0][1])}/"
    finally:
        await runner.cleanup()


def serve_page(
    engine: Engine,
    lexicon: str,
    desk: ReviewDesk | None,
    admission: AdmissionControl,
    host: str,
    port: int,
    kind: Kind,
    ready: Callable[[str], None],
) -> None:
    """Until interrupted or terminated."""

    async def serve() -> None:
        stopped = asyncio.Event()
        with suppress(NotImplementedError):  # Windows
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopped.set)
        async with start_page(engine, lexicon, desk, admission, host, port, kind) as url:
            ready(url)
            await stopped.wait()

    with suppress(KeyboardInterrupt):
        asyncio.run(serve())


def _application(
    engine: Engine, lexicon: str, desk: ReviewDesk | None, admission: AdmissionControl, host: str, kind: Kind
) -> web.Application:
    async def index(_request: web.Request) -> web.FileResponse:
        return web.FileResponse(_STATIC / "index.html")

    async def describe(request: web.Request) -> web.Response:
        admission.tenant(request.headers.get("Authorization"))
        if desk is None:
            return web.json_response({"views": ["try"], "kind": kind})
        project = desk.review.project
        about = {"project": project.path.name, "english": project.settings.english, "formats": list(FORMATS)}
        return web.json_response({"views": ["review", "try"], "kind": kind, **about})

    app = web.Application(middlewares=[protection(admission, host)], client_max_size=_LARGEST_REQUEST)
    app.on_response_prepare.append(add_headers)
    app.add_routes([web.get("/", index), web.static("/static", _STATIC), web.get("/api/page", describe)])
    DialogueSocket(engine, lexicon, admission).add_to(app)
    if desk:
        ReviewRoutes(desk, admission).add_to(app)
    return app
