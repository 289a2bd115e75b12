"""What the call loop needs of a telephone protocol."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from dialogue.audio.io import TELEPHONE_RATE, Samples
from dialogue.errors import InvalidInputError

FRAME = TELEPHONE_RATE // 50
"""Samples in the 20 ms that exchanges send and expect at a time."""


class ProtocolError(InvalidInputError):
    """The other end does not speak the protocol."""

    reason = "PROTOCOL_ERROR"


@dataclass(frozen=True)
class CallDetails:
    id: str
    parameters: Mapping[str, str] = field(default_factory=dict)


class Line(Protocol):
    """Audio is at 8 kHz both ways. Sending on a line that has been hung up does nothing."""

    async def answer(self) -> CallDetails:
        """Read the protocol's opening."""

    async def receive(self) -> Samples | str | None:
        """Audio, a key, or None when the caller has hung up."""

    async def send(self, frame: Samples) -> None: ...

    async def discard_unplayed(self) -> None: ...

    async def hang_up(self) -> None: ...
