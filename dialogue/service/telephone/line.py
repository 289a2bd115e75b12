"""What the call loop needs of a telephone protocol."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from dialogue.audio.io import TELEPHONE_RATE, Samples
from dialogue.errors import InvalidInputError

FRAME = TELEPHONE_RATE // 50
"""Samples in the 20 ms that exchanges send and expect at a time."""
_MOST_UNSENT_BYTES = 1 << 15  # beyond the kernel's buffers, and below the size at which a writer is made to wait


class ProtocolError(InvalidInputError):
    """The other end does not speak the protocol."""

    reason = "PROTOCOL_ERROR"


@dataclass(frozen=True)
class CallDetails:
    id: str
    parameters: Mapping[str, str] = field(default_factory=dict)
    capture_ids: tuple[str, ...] = ()
    """What tells this stream from the call's others."""


def drop_if_stalled(transport: asyncio.WriteTransport) -> None:
    """An exchange that has stopped reading would keep the prompt, and so the call, from ever ending."""
    if transport.get_write_buffer_size() > _MOST_UNSENT_BYTES:
        transport.abort()


class Line(Protocol):
    """Audio is at 8 kHz both ways. Sending on a line that has been hung up does nothing."""

    async def answer(self) -> CallDetails:
        """Read the protocol's opening."""

    async def receive(self) -> Samples | str | None:
        """Audio, a key, or None when the caller has hung up."""

    async def send(self, frame: Samples) -> None: ...

    async def discard_unplayed(self) -> None: ...

    async def hang_up(self) -> None: ...
