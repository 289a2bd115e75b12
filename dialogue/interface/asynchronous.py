"""The dialogue for asyncio programs. All hearing happens on other threads, so the event loop is never held up."""

import asyncio
import queue
import threading
from collections.abc import AsyncIterable, Awaitable, Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

from dialogue.errors import InvalidInputError
from dialogue.interface.arguments import DialogueOptions, Recording
from dialogue.interface.dialogue import Chunk, Dialogue, LiveInput, LiveOutput, RawFormat
from dialogue.session.reply import Prompt, Reply
from dialogue.session.state import Outcome

if TYPE_CHECKING:
    from typing_extensions import Unpack

Play = Callable[[Prompt], Awaitable[None]]

_QUIET_LINE_SECONDS = 0.6
_SAMPLE_BYTES = 2


class HoldsDialogues(Protocol):
    """A `Spellneme` or a `Client`."""

    def start_dialogue(self, **options: "Unpack[DialogueOptions]") -> Dialogue: ...

    def resume_dialogue(self, state: bytes) -> Dialogue: ...


class AsyncDialogue:
    """The methods of `Dialogue` as coroutines, and `converse`, which holds the rest of it on a live line."""

    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue = dialogue

    @classmethod
    async def start(cls, spellneme: HoldsDialogues, **options: "Unpack[DialogueOptions]") -> "AsyncDialogue":
        """`spellneme` is a `Spellneme` or a `Client`, and the options are those of its `start_dialogue`."""
        return cls(await asyncio.to_thread(lambda: spellneme.start_dialogue(**options)))

    @classmethod
    async def resume(cls, spellneme: HoldsDialogues, state: bytes) -> "AsyncDialogue":
        return cls(await asyncio.to_thread(spellneme.resume_dialogue, state))

    @property
    def reply(self) -> Reply:
        return self._dialogue.reply

    @property
    def state(self) -> bytes:
        return self._dialogue.state

    async def say(self, audio: Recording) -> Reply:
        return await asyncio.to_thread(self._dialogue.say, audio)

    async def type(self, text: str) -> Reply:
        return await asyncio.to_thread(self._dialogue.type, text)

    async def press(self, keys: str) -> Reply:
        return await asyncio.to_thread(self._dialogue.press, keys)

    async def stay_silent(self) -> Reply:
        return await asyncio.to_thread(self._dialogue.stay_silent)

    async def converse(
        self, caller: AsyncIterable[bytes | str], play: Play, *, rate: int = 16000, channels: int = 1
    ) -> Reply:
        """Ask and listen until there is an outcome, and return the last reply once its prompt has been played.

        `caller` gives 16-bit samples as bytes, and each key as a string; its end is a hang-up. `play` returns when its
        prompt has been heard to the end, and is cancelled if the caller answers first.
        """
        call = _LiveCall(self._dialogue, play, RawFormat("linear16", rate, channels))
        await call.run(caller)
        return self.reply if self.reply.outcome else replace(self.reply, question=None, outcome=Outcome.HUNG_UP)


class _LiveCall:
    """One thread hears the caller. What it finds, and any part's error, comes back to the loop through `_outputs`."""

    def __init__(self, dialogue: Dialogue, play: Play, layout: RawFormat) -> None:
        self._dialogue = dialogue
        self._play = play
        self._layout = layout
        self._loop = asyncio.get_running_loop()
        self._inputs: queue.SimpleQueue[LiveInput | None] = queue.SimpleQueue()
        self._outputs: asyncio.Queue[LiveOutput | Exception | None] = asyncio.Queue()
        self._playing: asyncio.Task[None] | None = None
        self._caller_left = False
        self._abandoned = False

    async def run(self, caller: AsyncIterable[bytes | str]) -> None:
        self._playing = asyncio.create_task(self._say(self._dialogue.reply.prompt))
        reading = asyncio.create_task(self._read(caller))
        # Not the loop's own pool, which a few long calls would fill.
        threading.Thread(target=self._hear, name="dialogue", daemon=True).start()
        try:
            while (output := await self._outputs.get()) is not None:
                if isinstance(output, Exception):
                    raise output
                await self._stop_playing()
                if isinstance(output, Reply) and not self._caller_left:
                    self._playing = asyncio.create_task(self._say(output.prompt))
            await asyncio.wait([self._playing, reading], return_when=asyncio.FIRST_COMPLETED)
            if not self._outputs.empty() and isinstance(late := self._outputs.get_nowait(), Exception):
                raise late
        finally:
            self._abandoned = True
            self._inputs.put(None)
            reading.cancel()
            await self._stop_playing()

    @property
    def _over_prompt(self) -> bool:
        return self._playing is not None and not self._playing.done()

    async def _say(self, prompt: Prompt) -> None:
        try:
            await self._play(prompt)
        except Exception as error:
            self._outputs.put_nowait(error)

    async def _stop_playing(self) -> None:
        if self._playing and self._playing.cancel():
            await asyncio.wait([self._playing])

    async def _read(self, caller: AsyncIterable[bytes | str]) -> None:
        try:
            async for item in caller:
                if not isinstance(item, str | bytes | bytearray | memoryview):
                    raise InvalidInputError(f"the caller must give bytes or a key, not {type(item).__name__}")
                self._inputs.put(item if isinstance(item, str) else Chunk(bytes(item), self._over_prompt))
        except Exception as error:
            self._outputs.put_nowait(error)
        else:
            self._caller_left = True
            self._inputs.put(None)

    def _hear(self) -> None:
        try:
            with closing(self._dialogue._stream(self._live_inputs(), self._layout)) as outputs:
                for output in outputs:
                    self._report(output)
        except Exception as error:
            self._report(error)
        self._report(None)

    def _live_inputs(self) -> Iterator[LiveInput]:
        frames = round(_QUIET_LINE_SECONDS * self._layout.rate)
        while True:
            try:
                item = self._inputs.get(timeout=_QUIET_LINE_SECONDS)
            except queue.Empty:  # some lines send nothing during silence, and time must pass all the same
                item = Chunk(bytes(frames * self._layout.channels * _SAMPLE_BYTES), self._over_prompt)
            if self._abandoned:
                raise _AbandonedError  # a plain end would take the speech under way for an answer
            if item is None:
                return
            yield item

    def _report(self, output: LiveOutput | Exception | None) -> None:
        with suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._outputs.put_nowait, output)


class _AbandonedError(Exception):
    """Nobody waits for the dialogue any more."""
