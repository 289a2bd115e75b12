"""Asterisk's AudioSocket: over TCP, each message is a type byte, a big-endian 16-bit length and a payload."""

import asyncio
import struct
from enum import IntEnum
from uuid import UUID

from dialogue.audio.io import Samples, from_pcm16, to_pcm16
from dialogue.service.telephone.codec_check import CodecCheck
from dialogue.service.telephone.line import CallDetails, ProtocolError, drop_if_stalled

_HEADER = struct.Struct(">BH")
_UUID_BYTES = 16
_WIDER_AUDIO = range(0x11, 0x19)


class _Kind(IntEnum):
    HANG_UP = 0x00
    UUID = 0x01
    KEY = 0x03
    AUDIO = 0x10
    ERROR = 0xFF


class AudioSocketLine:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer
        self._codec = CodecCheck()

    async def answer(self) -> CallDetails:
        kind, payload = await self._read()
        if kind != _Kind.UUID or len(payload) != _UUID_BYTES:
            raise ProtocolError("an AudioSocket call must open with its UUID")
        return CallDetails(str(UUID(bytes=payload)))

    async def receive(self) -> Samples | str | None:
        while True:
            kind, payload = await self._read()
            if kind in (_Kind.HANG_UP, _Kind.ERROR):
                return None
            if kind == _Kind.KEY:
                return payload.decode("latin-1")
            if kind in _WIDER_AUDIO or (kind == _Kind.AUDIO and self._codec.is_wrong(payload)):
                raise ProtocolError("the audio is not 16-bit at 8 kHz; dial with c(slin)", reason="NOT_SLIN")
            if kind == _Kind.AUDIO:
                return from_pcm16(payload)

    async def send(self, frame: Samples) -> None:
        self._write(_Kind.AUDIO, to_pcm16(frame))
        drop_if_stalled(self._writer.transport)

    async def discard_unplayed(self) -> None:
        """Asterisk plays each frame as it arrives, so none is waiting."""

    async def hang_up(self) -> None:
        self._write(_Kind.HANG_UP, b"")
        self._writer.close()

    async def _read(self) -> tuple[int, bytes]:
        try:
            kind, length = _HEADER.unpack(await self._reader.readexactly(_HEADER.size))
            return kind, await self._reader.readexactly(length)
        except (asyncio.IncompleteReadError, OSError):
            return _Kind.HANG_UP, b""

    def _write(self, kind: _Kind, payload: bytes) -> None:
        # In one piece: Asterisk waits only 5 ms for the rest of a message.
        if not self._writer.is_closing():
            self._writer.write(_HEADER.pack(kind, len(payload)) + payload)
