"""Serves /metrics to Prometheus, behind the same TLS and keys as everything else."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily
from prometheus_client.registry import Collector

from dialogue.errors import InvalidInputError
from dialogue.second_pass.gate import Gate, Outcome
from dialogue.service.admission import AdmissionControl
from dialogue.service.monitoring import OPEN_CALLS, OPEN_REQUESTS, REGISTRY


class _SecondPasses(Collector):
    def __init__(self, gate: Gate) -> None:
        self._gate = gate

    def collect(self) -> Iterator[CounterMetricFamily]:
        skips = self._gate.counts()
        yield CounterMetricFamily("spellneme_second_passes", "Second passes made.", skips.pop(Outcome.RESCORED))
        skipped = CounterMetricFamily("spellneme_second_passes_skipped", "Second passes left out.", labels=["reason"])
        for outcome, count in skips.items():
            skipped.add_metric([outcome.value], count)
        yield skipped


@asynccontextmanager
async def start_metrics(admission: AdmissionControl, gate: Gate, host: str, port: int) -> AsyncIterator[int]:
    """Yields the port."""
    admission.check_listener(host, "the metrics page")
    OPEN_CALLS.set_function(lambda: admission.open_calls)
    OPEN_REQUESTS.set_function(lambda: admission.open_requests)
    second_passes = CollectorRegistry()
    second_passes.register(_SecondPasses(gate))

    async def metrics(request: web.Request) -> web.Response:
        try:
            admission.tenant(request.headers.get("Authorization"))
        except InvalidInputError as error:
            return web.Response(status=401, text=f"{error}\n", headers={"WWW-Authenticate": "Bearer"})
        page = generate_latest(REGISTRY) + generate_latest(second_passes)
        return web.Response(body=page, headers={"Content-Type": CONTENT_TYPE_LATEST})

    application = web.Application()
    application.router.add_get("/metrics", metrics)
    runner = web.AppRunner(application, access_log=None)
    await runner.setup()
    try:
        await web.TCPSite(runner, host, port, ssl_context=admission.tls.context() if admission.tls else None).start()
        yield runner.addresses[0][1]
    finally:
        await runner.cleanup()
