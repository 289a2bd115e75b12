"""The fuzzing harnesses keep working, and what they found stays mended. atheris itself is not needed."""

from contextlib import suppress

import pytest

from dialogue.errors import SpellnemeError
from fuzz.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_accepts_a_seed_and_survives_each_when_cut(name):
    run, seeds = TARGETS[name][0]()
    run(seeds[0])
    for seed in seeds:
        for data in (seed, seed[: len(seed) // 2], seed[1:]):
            with suppress(SpellnemeError):
                run(data)
