"""The call loop: one dialogue on one line, whatever the protocol."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

import numpy as np
import soxr

from dialogue.audio.io import RATE, TELEPHONE_RATE, Samples
from dialogue.conversation import Audio, Conversation, HangUp, KeyPress, Reply, failure_prompt
from dialogue.conversation.call_results import RENEWAL_SECONDS, Capture
from dialogue.errors import SpellnemeError, UnavailableError
from dialogue.service.telephone.line import FRAME, Line, ProtocolError
from dialogue.service.telephone.player import Player
from dialogue.service.telephone.tones import ToneDetector
from dialogue.session.turns import KEYPAD
from dialogue.tts.voice import Voice

T = TypeVar("T")

_OPENING_WRITE_SECONDS = 0.5
_BATCH = 3 * FRAME
"""Samples heard at a time: handing every frame to a thread would cost more than hearing it."""
_QUIET_LINE_SECONDS = 0.6
_BACKLOG = 50
_SAME_PRESS_SAMPLES = 2 * TELEPHONE_RATE
"""A key that is signalled this soon after its tone was heard is the same press."""


class TelephoneCall:
    def __init__(self, line: Line, conversation: Conversation, voice: Voice, capture: Capture) -> None:
        """The result is kept before the last prompt, so it is there when the call ends."""
        self._line = line
        self._conversation = conversation
        self._capture = capture
        # The call's own, one for its turns and one for its lease, so that a wait for the store holds up nothing else.
        self._threads = ThreadPoolExecutor(2, "telephone")
        self._player = Player(line, voice)
        self._inbox: asyncio.Queue[Samples | str | Exception | None] = asyncio.Queue(_BACKLOG)
        self._tones = ToneDetector()
        self._resampler = soxr.ResampleStream(TELEPHONE_RATE, RATE, 1, dtype="float32")
        self._signals_keys = False
        self._last_tone = ""
        self._since_tone = 0
        self._kept = False

    async def run(self) -> Reply:
        reading = asyncio.create_task(self._read())
        opened = asyncio.Event()
        leasing = asyncio.create_task(self._keep_open(self._conversation.reply, opened))
        try:
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(opened.wait(), _OPENING_WRITE_SECONDS)
            await self._player.play(self._conversation.reply.prompt)
            if await self._converse():
                await self._finish_playing()
        except ProtocolError:
            raise
        except SpellnemeError:
            await self._player.play(failure_prompt(self._conversation.options))
            await self._finish_playing()
            raise
        finally:
            reading.cancel()
            self._player.close()
            leasing.cancel()
            ending = self._in_thread(self._end)
            self._threads.shutdown(wait=False)
            await asyncio.shield(ending)
        return self._conversation.reply

    def _in_thread(self, step: Callable[..., T], *arguments: object) -> "asyncio.Future[T]":
        return asyncio.wrap_future(self._threads.submit(step, *arguments))

    async def _keep_open(self, opening: Reply, opened: asyncio.Event) -> None:
        while True:
            with suppress(UnavailableError):
                await self._in_thread(self._capture.keep, opening)
            opened.set()
            await asyncio.sleep(RENEWAL_SECONDS)

    async def _converse(self) -> bool:
        """Returns whether the caller is still there."""
        while (item := await self._next()) is not None:
            if isinstance(item, str):
                reply = await self._in_thread(self._on_key, item)
            else:
                reply = await self._in_thread(self._on_audio, item, self._player.playing)
            if reply and reply.outcome:
                await self._in_thread(self._end)
                await self._player.play(reply.prompt)
                return True
            if reply:
                await self._player.play(reply.prompt)
            elif self._conversation.caller_is_answering:
                await self._player.stop()
        return False

    async def _finish_playing(self) -> None:
        while self._player.playing and await self._next() is not None:
            pass

    async def _read(self) -> None:
        batch: list[Samples] = []
        try:
            while True:
                item = await self._line.receive()
                if isinstance(item, np.ndarray):
                    batch += [item] if len(item) else []
                    if sum(map(len, batch)) < _BATCH:
                        continue
                if batch:
                    await self._inbox.put(np.concatenate(batch))
                    batch.clear()
                if not isinstance(item, np.ndarray):
                    await self._inbox.put(item)
                if item is None:
                    return
        except Exception as error:
            await self._inbox.put(error)

    async def _next(self) -> Samples | str | None:
        try:
            item = await asyncio.wait_for(self._inbox.get(), _QUIET_LINE_SECONDS)
        except asyncio.TimeoutError:
            # Some lines send nothing during silence. Time must pass all the same, and Asterisk drops an idle socket.
            if not self._player.playing:
                await self._line.send(np.zeros(FRAME, np.float32))
            return np.zeros(round(_QUIET_LINE_SECONDS * TELEPHONE_RATE), np.float32)
        if isinstance(item, Exception):
            raise item
        return item

    def _on_key(self, key: str) -> Reply | None:
        already_heard = not self._signals_keys and key == self._last_tone and self._since_tone < _SAME_PRESS_SAMPLES
        self._signals_keys = True
        return None if already_heard or len(key) != 1 or key not in KEYPAD else self._conversation.handle(KeyPress(key))

    def _on_audio(self, samples: Samples, over_prompt: bool) -> Reply | None:
        keys, samples = self._tones.feed(samples)
        self._since_tone += len(samples)
        reply = None
        for key in "" if self._signals_keys else keys:
            self._last_tone, self._since_tone = key, 0
            reply = self._conversation.handle(KeyPress(key)) or reply
        widened = self._resampler.resample_chunk(samples)
        return reply or self._conversation.handle(Audio(widened, over_prompt))

    def _end(self) -> None:
        if not self._kept:
            self._conversation.handle(HangUp())
            self._capture.keep(self._conversation.reply)
            self._kept = True
