"""The life of a server: load the models, open the transports, and drain when told to stop."""

import asyncio
import gc
import os
import signal
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from dataclasses import dataclass

from dialogue.acquisition.scope import Scope
from dialogue.engine import Engine
from dialogue.errors import UnavailableError
from dialogue.service import allocator
from dialogue.service.admission import AdmissionControl
from dialogue.service.monitoring import log
from dialogue.service.rpc.transport import start_grpc
from dialogue.service.telephone import TelephoneSettings, start_telephone

_POLL_SECONDS = 0.05
_STOP_SECONDS = 20
_WRITE_WAIT_SECONDS = 10


@dataclass(frozen=True, kw_only=True)
class ServerSettings:
    host: str
    port: int
    metrics_port: int | None
    idle_seconds: float
    drain_seconds: float
    voice: str | None
    telephone: TelephoneSettings


def serve(
    engine: Engine, settings: ServerSettings, admission: AdmissionControl, on_ready: Callable[[Mapping[str, int]], None]
) -> None:
    """Run until SIGTERM or SIGINT. `on_ready` is given the port of each transport."""
    admission.check_listener(settings.host, "the server")
    allocator.share_arenas()
    gc.disable()  # the models stay for good, and walking them would slow the start and pause every call
    engine.words.store.limit_write_wait(_WRITE_WAIT_SECONDS)
    engine.warm_up()
    engine.words.store.secret()  # made now, so that no dialogue has to write it
    if engine.models.language.is_english:
        engine.text.did_you_mean("recieve", Scope())  # loads the corrector
    _ = engine.models.rescorer
    if settings.voice:
        engine.models.voice(settings.voice)  # so that a mistaken name stops the start, and not a call
    gc.freeze()
    gc.enable()
    asyncio.run(listen(engine, settings, admission, on_ready))


async def listen(
    engine: Engine, settings: ServerSettings, admission: AdmissionControl, on_ready: Callable[[Mapping[str, int]], None]
) -> None:
    """`serve` without the loading."""
    signals = _stop_signals()
    async with AsyncExitStack() as stack:
        stack.callback(asyncio.create_task(allocator.keep_trimming()).cancel)
        try:
            ports = await _open_other_transports(stack, engine, settings, admission)
        except OSError as error:
            raise UnavailableError(f"cannot listen: {error.strerror or error}") from error
        grpc = await stack.enter_async_context(
            start_grpc(
                engine,
                admission,
                settings.host,
                settings.port,
                idle_seconds=settings.idle_seconds,
                voice=settings.voice,
            )
        )
        ports = {"grpc": grpc.port, **ports}
        rescorer = engine.models.rescorer_name or "none"
        log.info("ready", extra={"fields": {"host": settings.host, "ports": ports, "rescorer": rescorer}})
        on_ready(ports)

        await signals.get()
        admission.draining = True
        await grpc.announce_drain()
        log.info("draining", extra={"fields": {"open_calls": admission.open_calls}})
        deadline = time.monotonic() + settings.drain_seconds
        while not admission.is_idle and signals.empty() and time.monotonic() < deadline:
            await asyncio.sleep(_POLL_SECONDS)
        log.info("stopping", extra={"fields": {"open_calls": admission.open_calls}})
        _exit_within(_STOP_SECONDS)


async def _open_other_transports(
    stack: AsyncExitStack, engine: Engine, settings: ServerSettings, admission: AdmissionControl
) -> dict[str, int]:
    ports = await stack.enter_async_context(start_telephone(engine, settings.telephone, admission))
    if settings.metrics_port is None:
        return ports
    from dialogue.service.metrics_page import start_metrics  # aiohttp would slow the start of every server

    metrics = start_metrics(admission, engine.hearing.gate, settings.host, settings.metrics_port)
    return {**ports, "metrics": await stack.enter_async_context(metrics)}


def _exit_within(seconds: float) -> None:
    """A thread inside a decoder cannot be interrupted, and Python would wait for it. The store has nothing unsaved."""
    timer = threading.Timer(seconds, os._exit, [1])
    timer.daemon = True
    timer.start()


def _stop_signals() -> asyncio.Queue[int]:
    loop = asyncio.get_running_loop()
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGTERM, signal.SIGINT):
        try:
            loop.add_signal_handler(number, signals.put_nowait, number)
        except NotImplementedError:  # Windows
            signal.signal(number, lambda received, _: loop.call_soon_threadsafe(signals.put_nowait, received))
    return signals
