"""The gRPC transport: the three services, with standard health checking and reflection."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from dialogue.engine import Engine
from dialogue.errors import SpellnemeError, UnavailableError
from dialogue.proto import dialogues_pb2, lexicons_pb2, words_pb2
from dialogue.service.admission import AdmissionControl
from dialogue.service.monitoring import log
from dialogue.service.rpc.call import Workers
from dialogue.service.rpc.dialogues import Dialogues
from dialogue.service.rpc.lexicons import Lexicons
from dialogue.service.rpc.reflection import reflection_handlers
from dialogue.service.rpc.routing import Router
from dialogue.service.rpc.words import Words
from dialogue.wire.access import address
from dialogue.wire.limits import LEAST_PING_SECONDS, MAX_MESSAGE_BYTES, keepalive_options

WORDS = words_pb2.DESCRIPTOR.services_by_name["Words"]
LEXICONS = lexicons_pb2.DESCRIPTOR.services_by_name["Lexicons"]
DIALOGUES = dialogues_pb2.DESCRIPTOR.services_by_name["Dialogues"]

_OPTIONS = (
    ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
    ("grpc.so_reuseport", 0),  # or a second server on the same port would silently take half of the calls
    ("grpc.http2.bdp_probe", 0),  # or the window grows until whole requests pile up here before they are read
    ("grpc.server_max_unrequested_time_in_server", 300),  # or a starved server cancels calls, with no reason given
    *keepalive_options(every=30, timeout=20),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.min_ping_interval_without_data_ms", LEAST_PING_SECONDS * 1000 // 2),
)
_SERVING, _NOT_SERVING = health_pb2.HealthCheckResponse.SERVING, health_pb2.HealthCheckResponse.NOT_SERVING
_STORE_CHECK_SECONDS = 3
_LAST_REPLY_SECONDS = 0.5


class GrpcTransport:
    def __init__(self, port: int, health_service: "health.aio.HealthServicer") -> None:
        self.port = port
        self._health = health_service

    async def announce_drain(self) -> None:
        """The port stays open: a call that crosses gRPC's own graceful stop can be neither served nor refused."""
        await self._health.enter_graceful_shutdown()

    async def watch_store(self, engine: Engine) -> None:
        """The server as a whole stays SERVING: its replicas share the database, so none would do better."""
        was_down = False
        check: asyncio.Future[str | None] | None = None
        while True:
            check = check or asyncio.ensure_future(asyncio.to_thread(_store_problem, engine))
            await asyncio.wait([check], timeout=_STORE_CHECK_SECONDS)
            problem: str | None = "the store is locked by another writer, or does not answer"
            if check.done():
                problem, check = check.result(), None
            if bool(problem) != was_down:
                was_down = bool(problem)
                for service in (LEXICONS, DIALOGUES):
                    await self._health.set(service.full_name, _NOT_SERVING if problem else _SERVING)
                log.warning(problem or "the store is back")
            await asyncio.sleep(_STORE_CHECK_SECONDS)


@asynccontextmanager
async def start_grpc(
    engine: Engine, admission: AdmissionControl, host: str, port: int, *, idle_seconds: float, voice: str | None
) -> AsyncIterator[GrpcTransport]:
    admission.check_listener(host, "the server")
    router = Router(admission, Workers(), idle_seconds)
    services = {WORDS: Words(engine, voice), LEXICONS: Lexicons(engine), DIALOGUES: Dialogues(engine, admission)}
    names = [descriptor.full_name for descriptor in services]
    server = grpc.aio.server(handlers=[router.handler(*service) for service in services.items()], options=_OPTIONS)

    health_service = health.aio.HealthServicer()
    health_pb2_grpc.add_HealthServicer_to_server(health_service, server)
    for name in names:
        await health_service.set(name, _SERVING)
    server.add_generic_rpc_handlers(reflection_handlers([*names, health.SERVICE_NAME]))

    transport = GrpcTransport(_listen(server, admission, address(host, port)), health_service)
    await server.start()
    watching = asyncio.create_task(transport.watch_store(engine))
    try:
        yield transport
    finally:
        watching.cancel()
        await server.stop(_LAST_REPLY_SECONDS)
        await asyncio.to_thread(router.workers.close)


def _listen(server: grpc.aio.Server, admission: AdmissionControl, where: str) -> int:
    try:
        if admission.tls is None:
            return server.add_insecure_port(where)
        pair = (admission.tls.key.read_bytes(), admission.tls.certificate.read_bytes())
        return server.add_secure_port(where, grpc.ssl_server_credentials([pair]))
    except RuntimeError:
        raise UnavailableError(
            f"cannot listen on {where}: the port is taken, or the address is not this machine's"
        ) from None


def _store_problem(engine: Engine) -> str | None:
    try:
        engine.words.store.check_writable()
    except SpellnemeError as error:
        return str(error)
    return None
