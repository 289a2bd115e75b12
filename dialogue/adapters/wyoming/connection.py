"""What both services do with a connection: describe themselves, gather a recording, and report errors."""

import asyncio
from abc import ABC, abstractmethod
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioChunkConverter, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, Eventable
from wyoming.info import Attribution, Describe, Info
from wyoming.server import AsyncEventHandler

from dialogue.adapters.audio import PcmConverter
from dialogue.audio.io import RATE, from_pcm16, to_wav
from dialogue.errors import InvalidInputError, SpellnemeError, UnavailableError
from dialogue.limits import MAX_CLIP_SECONDS, check_at_most

LANGUAGES = ["en"]


def artifact(name: str, description: str) -> dict[str, Any]:
    """The fields that every program and model in an `Info` has."""
    return {
        "name": name,
        "description": description,
        "attribution": Attribution(name="Spellneme", url=""),
        "installed": True,
        "version": version("spellneme"),
    }


class Service(ABC):
    """Call `listen`, or give the service to a Wyoming `AsyncServer` as its factory of handlers."""

    async def listen(self, host: str, port: int) -> asyncio.Server:
        async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            # The client has gone, or does not speak Wyoming; the last two are how its reader meets stray JSON.
            with suppress(ConnectionError, asyncio.IncompleteReadError, KeyError, AttributeError):
                await self(reader, writer).run()

        try:
            return await asyncio.start_server(serve, host, port)
        except OSError as error:
            raise UnavailableError(f"cannot listen on {host}, port {port}: {error.strerror}") from error

    def __call__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> AsyncEventHandler:
        return _Connection(self, reader, writer)

    @abstractmethod
    def _describe(self) -> Info: ...

    @abstractmethod
    async def _transcribe(self, request: Transcribe, wav: bytes | None) -> Transcript:
        """`wav` is None if no audio came."""

    async def _handle(self, transcript: Transcript) -> Eventable:
        raise InvalidInputError("this service only hears names; the one that teaches them is on another port")


class _Connection(AsyncEventHandler):
    def __init__(self, service: Service, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        super().__init__(reader, writer)
        self._service = service
        self._request = Transcribe()
        self._recording = _Recording()

    async def handle_event(self, event: Event) -> bool:
        try:
            answer = await self._answer(event)
        except SpellnemeError as error:
            await self.write_event(Error(str(error), error.reason).event())
            return False  # some clients pass over an error, and would wait for ever
        if answer:
            await self.write_event(answer.event())
        return True

    async def _answer(self, event: Event) -> Eventable | None:
        if Describe.is_type(event.type):
            return self._service._describe()
        if Transcribe.is_type(event.type):
            self._request = Transcribe.from_event(event)
        elif AudioStart.is_type(event.type):
            self._recording = _Recording()
        elif AudioChunk.is_type(event.type):
            self._recording.add(event)
        elif AudioStop.is_type(event.type):
            request, recording = self._request, self._recording
            self._request, self._recording = Transcribe(), _Recording()
            if request.language and not str(request.language).lower().startswith("en"):
                raise InvalidInputError(f"only English is heard, not {request.language!r}")
            return await self._service._transcribe(request, recording.to_wav())
        elif Transcript.is_type(event.type):
            if not isinstance(event.data.get("text"), str) or not isinstance(event.data.get("context") or {}, dict):
                raise InvalidInputError("a transcript needs a text, and its context must be an object")
            return await self._service._handle(Transcript.from_event(event))
        return None


class _Recording:
    """An error waits for the end of the audio, since a client reads nothing until it has sent it all."""

    def __init__(self) -> None:
        self._to_16_bits = AudioChunkConverter(width=2)
        self._converter = PcmConverter()
        self._samples = bytearray()
        self._seconds = 0.0
        self._error: SpellnemeError | None = None

    def add(self, event: Event) -> None:
        try:
            self._samples += b"" if self._error else self._converted(event)
        except SpellnemeError as error:
            self._error = error

    def to_wav(self) -> bytes | None:
        if self._error:
            raise self._error
        samples = bytes(self._samples) + self._converter.finish()
        return to_wav(from_pcm16(samples), RATE) if samples else None

    def _converted(self, event: Event) -> bytes:
        rate, width, channels = layout = [event.data.get(field) for field in ("rate", "width", "channels")]
        if not (isinstance(rate, int) and isinstance(channels, int) and rate > 0 < channels and width in (2, 4)):
            raise InvalidInputError(
                f"cannot read audio whose rate, width and channels are {layout}", reason="BAD_AUDIO"
            )
        chunk = AudioChunk.from_event(event)
        if len(chunk.audio) % (chunk.width * channels):
            raise InvalidInputError("a chunk of audio ends in the middle of a sample", reason="BAD_AUDIO")
        self._seconds += chunk.seconds
        check_at_most(self._seconds, MAX_CLIP_SECONDS, "seconds of audio")
        return self._converter.convert(self._to_16_bits.convert(chunk).audio, rate, channels)
