"""Says which extra to install when a framework is missing."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def from_extra(extra: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        remedy = f'install the extra: pip install ".[{extra}]" in a checkout of Spellneme'
        raise ImportError(f"{error}; {remedy}", name=error.name) from error
