"""Simultaneous real-time calls to one server on loopback. The callers share its machine."""

import argparse
import asyncio
import itertools
import random
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.request import urlopen

import grpc
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.live_callers import Script, Tally, converse, scripts, telephone
from benchmarks.serving import Server, milliseconds
from benchmarks.tables import print_header, print_row

_WORDS = 60
_STAGGER_SECONDS = 3
_REDIAL_SECONDS = 1


async def load(server: Server, transport: str, callers: int, seconds: float, prepared: Sequence[Script]) -> Tally:
    """Each caller calls again and again until the time is up."""
    tally, rng, next_script = Tally(), random.Random(0), itertools.cycle(prepared)

    async def caller() -> None:
        await asyncio.sleep(rng.uniform(0, _STAGGER_SECONDS))
        async with grpc.aio.insecure_channel(server.address) as channel:
            while True:
                dialled = time.perf_counter()
                if transport == "grpc":
                    await converse(channel, next(next_script), tally)
                else:
                    await telephone(server.addresses[transport], next(next_script), tally)
                await asyncio.sleep(dialled + _REDIAL_SECONDS - time.perf_counter())

    tasks = [asyncio.create_task(caller()) for _ in range(callers)]
    crashed, _ = await asyncio.wait(tasks, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
    for task in crashed:
        task.result()
    return tally


def second_passes(server: Server) -> Counter[str]:
    """How many were made so far, and how many skipped for each reason."""
    with urlopen(f"http://{server.addresses['metrics']}/metrics") as page:
        samples = (each for family in text_string_to_metric_families(page.read().decode()) for each in family.samples)
    counted = (each for each in samples if each.name.startswith("spellneme_second_passes"))
    return Counter({each.labels.get("reason", "made"): int(each.value) for each in counted})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--calls", type=int, nargs="+", default=[1, 16, 48], help="one run for each number of callers")
    parser.add_argument("--seconds", type=float, default=60, help="of each run")
    parser.add_argument("--transport", choices=["grpc", "audiosocket"], default="grpc")
    parser.add_argument("--voice", help="for AudioSocket's prompts")
    given = parser.parse_args()
    prepared = scripts(given.data, min(_WORDS, 4 * max(given.calls)))
    arguments = ["--audiosocket-port", 0] * (given.transport == "audiosocket") + ["--voice", given.voice] * bool(
        given.voice
    )

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Server(*arguments, "--metrics-port", 0, database=folder / "learned.db", log=folder / "log") as server:
            print_header(
                *("callers", "replies", "median", "95%", "within 400 ms", "calls refused", "95% of refusals"),
                *("failed", "not timed", "server's cores", "callers' cores", "memory", "second passes"),
            )
            for callers in given.calls:
                cpu, own_cpu, passes = server.cpu_seconds, time.process_time(), second_passes(server)
                tally = asyncio.run(load(server, given.transport, callers, given.seconds, prepared))
                in_time = sum(reply <= 0.4 for reply in tally.replies) / max(len(tally.replies), 1)
                print_row(
                    *(callers, len(tally.replies), milliseconds(tally.replies, 50), milliseconds(tally.replies, 95)),
                    *(f"{in_time:.1%}", len(tally.refusals), milliseconds(tally.refusals, 95)),
                    *(tally.failures, tally.early, f"{(server.cpu_seconds - cpu) / given.seconds:.2f}"),
                    *(f"{(time.process_time() - own_cpu) / given.seconds:.2f}", f"{server.megabytes:.0f} MB"),
                    ", ".join(f"{count} {what}" for what, count in (second_passes(server) - passes).items()),
                )


if __name__ == "__main__":
    main()
