"""python -m fuzz TARGET: runs one target under atheris, and keeps an input for each distinct fault."""

import argparse
import importlib
import inspect
import logging
import os
import re
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path

import atheris

from dialogue.errors import SpellnemeError
from dialogue.resources import grammar_rows
from fuzz.targets import TARGETS

_LONGEST_INPUT = 4096
_SECONDS_FOR_AN_INPUT = 30


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=600, help="CPU time to spend (default: %(default)s)")
    parser.add_argument("--megabytes", type=int, default=600, help="the cap on memory (default: %(default)s)")
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"), help="for the corpus and the faults")
    options = parser.parse_args()

    build, modules = TARGETS[options.target]
    run, seeds = build()
    for module in modules:
        _instrument(importlib.import_module(f"dialogue.{module}"), f"dialogue.{module}")
    logging.disable()  # the readers' remarks on lines that they leave out
    corpus = options.folder / options.target
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
    flags = {
        "rss_limit_mb": options.megabytes,
        "max_len": _LONGEST_INPUT,
        "timeout": _SECONDS_FOR_AN_INPUT,
        "artifact_prefix": f"{corpus}-",
        "dict": _write_dictionary(Path(f"{corpus}.dict"), seeds),
        "verbosity": 0,
    }
    arguments = [sys.argv[0], str(corpus), *(f"-{flag}={value}" for flag, value in flags.items())]
    atheris.Setup(arguments, _recording_faults(run, corpus, options.seconds))
    atheris.Fuzz()


def _instrument(holder: object, module: str) -> None:
    """Instrumenting at import would take in the whole package, and be slow to start."""
    for member in vars(holder).values():
        if getattr(member, "__module__", None) == module:
            if inspect.isfunction(member):
                atheris.instrument_func(member)
            elif inspect.isclass(member):
                _instrument(member, module)


def _write_dictionary(path: Path, seeds: list[bytes]) -> Path:
    """Regular expressions give no coverage, so the fuzzer is told the seeds' words and every IPA symbol."""
    symbols = {symbol for row in grammar_rows("playback/notation.txt") for symbol in row[1:]}
    words = {word for seed in seeds for word in re.findall(r"\w{2,20}|\W", seed.decode(errors="ignore"))}
    escaped = ("".join(f"\\x{byte:02x}" for byte in token.encode()) for token in sorted(symbols | words))
    path.write_text("".join(f'"{token}"\n' for token in escaped))
    return path


def _recording_faults(run: Callable[[bytes], None], corpus: Path, seconds: float) -> Callable[[bytes], None]:
    """libFuzzer stops at the first fault, and counts wall time. This goes on, and counts CPU time."""
    faults: set[tuple[str, str, int | None]] = set()
    start, inputs = time.process_time(), 0

    def test_one(data: bytes) -> None:
        nonlocal inputs
        inputs += 1
        try:
            run(data)
        except SpellnemeError:
            pass
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            if (fault := (type(error).__name__, place.filename, place.lineno)) not in faults:
                faults.add(fault)
                path = Path(f"{corpus}-fault-{len(faults)}")
                path.write_bytes(data)
                print(f"{path}: {error!r:.200} at {place.filename}:{place.lineno}", flush=True)
        if (spent := time.process_time() - start) >= seconds:
            print(f"{corpus.name}: {inputs:,} inputs in {spent:.0f} CPU s, {len(faults)} faults", flush=True)
            os._exit(bool(faults))

    return test_one


main()
