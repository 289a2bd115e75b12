"""Serves /metrics to Prometheus, behind the same TLS and keys as everything else."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from dialogue.errors import InvalidInputError
from dialogue.service.admission import AdmissionControl
from dialogue.service.monitoring import OPEN_CALLS, OPEN_REQUESTS, REGISTRY


@asynccontextmanager
async def start_metrics(admission: AdmissionControl, host: str, port: int) -> AsyncIterator[int]:
    """Yields the port."""
    admission.check_listener(host, "the metrics page")
    OPEN_CALLS.set_function(lambda: admission.open_calls)
    OPEN_REQUESTS.set_function(lambda: admission.open_requests)

    async def metrics(request: web.Request) -> web.Response:
        try:
            admission.tenant(request.headers.get("Authorization"))
        except InvalidInputError as error:
            return web.Response(status=401, text=f"{error}\n", headers={"WWW-Authenticate": "Bearer"})
        return web.Response(body=generate_latest(REGISTRY), headers={"Content-Type": CONTENT_TYPE_LATEST})

    application = web.Application()
    application.router.add_get("/metrics", metrics)
    runner = web.AppRunner(application, access_log=None)
    await runner.setup()
    try:
        await web.TCPSite(runner, host, port, ssl_context=admission.tls.context() if admission.tls else None).start()
        yield runner.addresses[0][1]
    finally:
        await runner.cleanup()
