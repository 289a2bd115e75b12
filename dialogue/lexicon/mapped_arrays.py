"""A file of named arrays that are used where they lie, so that opening it is quick and processes share its pages.

The first line is JSON, with each array's type, offset and length. The arrays follow, little-endian and aligned.
"""

import json
import mmap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = Mapping[str, NDArray[Any]]

_ALIGNMENT = 8


def write_arrays(path: Path, description: Mapping[str, Any], arrays: Arrays) -> None:
    layout, body = {}, bytearray()
    for name, array in arrays.items():
        stored = array.astype(array.dtype.newbyteorder("<"))
        layout[name] = (stored.dtype.str, len(body), len(stored))
        body += stored.tobytes() + bytes(-stored.nbytes % _ALIGNMENT)
    header = json.dumps({**description, "arrays": layout}).encode()
    draft = path.with_suffix(".new")  # a running process may have the old file mapped
    draft.write_bytes(header + b" " * (-(len(header) + 1) % _ALIGNMENT) + b"\n" + body)
    draft.replace(path)


def map_arrays(path: Path) -> tuple[dict[str, Any], Arrays]:
    """The description and the arrays. A file that is cut short, or is something else, is a ValueError or KeyError."""
    with path.open("rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    description = json.loads(mapped.readline())
    start = mapped.tell()
    layout = description.pop("arrays").items()
    return description, {name: np.frombuffer(mapped, kind, size, start + at) for name, (kind, at, size) in layout}
