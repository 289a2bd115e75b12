"""Plays prompts down a line in real time, so that one can be stopped at once."""

import asyncio
from collections.abc import Iterator

import numpy as np

from dialogue.audio.io import TELEPHONE_RATE, Samples
from dialogue.service.telephone.line import FRAME, Line
from dialogue.session.reply import Prompt
from dialogue.tts.voice import Voice

_FRAME_SECONDS = FRAME / TELEPHONE_RATE
_MOST_CATCHING_UP = 0.06
"""Seconds sent in a burst after a delay. An exchange's jitter buffer would drop more."""
_GAIN = np.float32(0.5)
"""Brings the voice to the usual level of speech on a line, which also keeps its echo down."""


class Player:
    def __init__(self, line: Line, voice: Voice) -> None:
        self._line = line
        self._voice = voice
        self._task: asyncio.Task[None] | None = None

    @property
    def playing(self) -> bool:
        """Raises whatever stopped the last prompt from being said."""
        if self._task and self._task.done():
            task, self._task = self._task, None
            task.result()
        return self._task is not None

    async def play(self, prompt: Prompt) -> None:
        """Returns as soon as the prompt has started."""
        await self.stop()
        self._task = asyncio.create_task(self._send(self._voice.stream(prompt.parts, TELEPHONE_RATE)))

    async def stop(self) -> None:
        if self.playing:
            self.close()
            await self._line.discard_unplayed()

    def close(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None

    async def _send(self, phrases: Iterator[Samples]) -> None:
        loop = asyncio.get_running_loop()
        due = loop.time()
        coming = loop.run_in_executor(None, next, phrases, None)
        while (phrase := await coming) is not None:
            # The next phrase is made while this one plays.
            coming = loop.run_in_executor(None, next, phrases, None)
            for frame in np.pad(phrase * _GAIN, (0, -len(phrase) % FRAME)).reshape(-1, FRAME):
                await self._line.send(frame)
                due = max(due, loop.time() - _MOST_CATCHING_UP) + _FRAME_SECONDS
                await asyncio.sleep(due - loop.time())
