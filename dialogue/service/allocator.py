"""Makes glibc give memory back. By default each thread gets an arena that keeps the most it has ever held."""

import asyncio
import ctypes
import platform

from dialogue.limits import usable_cores

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8  # from <malloc.h>
_OWN_MAPPING_BYTES = 1 << 20
_TRIM_SECONDS = 2

_LIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_arenas() -> None:
    """Call it before any thread starts."""
    if _LIBC:
        _LIBC.mallopt(_M_ARENA_MAX, min(usable_cores(), 4))
        _LIBC.mallopt(_M_MMAP_THRESHOLD, _OWN_MAPPING_BYTES)


async def keep_trimming() -> None:
    while _LIBC:
        await asyncio.to_thread(_LIBC.malloc_trim, 0)
        await asyncio.sleep(_TRIM_SECONDS)
