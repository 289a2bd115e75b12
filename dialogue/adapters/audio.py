"""Audio on its way from a framework to the dialogue, and back."""

import asyncio
import io
import wave
from typing import TYPE_CHECKING

from dialogue.audio.io import RATE, StreamDecoder, to_pcm16
from dialogue.session.reply import Prompt
from dialogue.session.turns import KEYPAD

if TYPE_CHECKING:
    from dialogue import Client, Spellneme

FRAME_BYTES = 2 * RATE // 50


class PcmConverter:
    """Turns 16-bit samples of any rate and number of channels, which may change midway, into mono at RATE."""

    def __init__(self) -> None:
        self._layout = (RATE, 1)
        self._decoder: StreamDecoder | None = None

    def convert(self, data: bytes, rate: int, channels: int) -> bytes:
        if (rate, channels) != self._layout:
            self._decoder, self._layout = StreamDecoder("linear16", rate, channels), (rate, channels)
        return to_pcm16(self._decoder.feed(data)) if self._decoder else data

    def finish(self) -> bytes:
        return to_pcm16(self._decoder.finish()) if self._decoder else b""


class CallerFeed:
    """Takes what a framework pushes, and gives it to `AsyncDialogue.converse`."""

    def __init__(self) -> None:
        self._converter = PcmConverter()
        self._items: asyncio.Queue[bytes | str | None] = asyncio.Queue()

    def hear(self, data: bytes, rate: int, channels: int) -> None:
        if converted := self._converter.convert(data, rate, channels):
            self._items.put_nowait(converted)

    def press(self, key: str) -> None:
        """The keys A to D, which few telephones have, mean nothing to the dialogue."""
        if len(key) == 1 and key in KEYPAD:
            self._items.put_nowait(key)

    def hang_up(self) -> None:
        self._items.put_nowait(None)

    def __aiter__(self) -> "CallerFeed":
        return self

    async def __anext__(self) -> bytes | str:
        if (item := await self._items.get()) is None:
            raise StopAsyncIteration
        return item


async def spoken(spellneme: "Spellneme | Client", prompt: Prompt) -> list[bytes]:
    """The prompt in Spellneme's own voice: frames of 20 ms, mono at RATE."""
    with wave.open(io.BytesIO(await asyncio.to_thread(spellneme.say, prompt, rate=RATE))) as file:
        samples = file.readframes(file.getnframes())
    return [samples[at : at + FRAME_BYTES].ljust(FRAME_BYTES, b"\0") for at in range(0, len(samples), FRAME_BYTES)]
