"""What the adapters' tests share."""

import asyncio
import os

import pytest

TIMEOUT = 90
DEPARTMENTS = ["Accounting", "Marketing", "Shipping"]


def need(module):
    """CI installs every framework, so there a missing one is a failure."""
    return __import__(module) if os.environ.get("SPELLNEME_ALL_EXTRAS") else pytest.importorskip(module)


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, TIMEOUT))


def frames(samples, rate):
    """20 ms each, followed by the pause that ends a turn."""
    size = 2 * rate // 50
    samples += bytes(4 * rate)
    return [samples[at : at + size] for at in range(0, len(samples) - size, size)]
