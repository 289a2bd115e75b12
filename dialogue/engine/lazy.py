"""Loading on first use, for parts that all threads share."""

import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

Location = str | os.PathLike[str]
_Part = TypeVar("_Part")


class Once:
    """Each name has a lock of its own, so that a slow load holds up no other."""

    def __init__(self) -> None:
        self._loaded: dict[str, Any] = {}
        self._locks: dict[str, threading.RLock] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._loaded

    def __call__(self, name: str, load: Callable[[], _Part]) -> _Part:
        if name not in self._loaded:
            with self._locks.setdefault(name, threading.RLock()):
                if name not in self._loaded:
                    self._loaded[name] = load()
        part: _Part = self._loaded[name]
        return part
