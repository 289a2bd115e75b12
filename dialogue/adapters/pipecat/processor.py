"""The frame processor itself."""

import asyncio
from contextlib import suppress
from typing import TYPE_CHECKING

from pipecat.frames.frames import (
    BotStartedSpeakingFrame,
    BotStoppedSpeakingFrame,
    CancelFrame,
    EndFrame,
    Frame,
    InputAudioRawFrame,
    InputDTMFFrame,
    InterruptionFrame,
    StartFrame,
    TTSAudioRawFrame,
    TTSSpeakFrame,
    TTSStoppedFrame,
)
from pipecat.processors.frame_processor import FrameDirection, FrameProcessor
from pipecat.services.tts_service import TTSService

from dialogue.adapters.audio import CallerFeed, spoken
from dialogue.adapters.captured import Captured
from dialogue.adapters.pipecat.pronunciations import LearnedPronunciations
from dialogue.audio.io import RATE
from dialogue.errors import InvalidInputError
from dialogue.interface.arguments import DialogueOptions
from dialogue.interface.asynchronous import AsyncDialogue
from dialogue.lexicon.entry import DEFAULT_LEXICON
from dialogue.session.reply import Prompt

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from dialogue import Client, Spellneme

_SYNTHESIS_SECONDS = 10
"""A prompt that has not begun by then is given up, so that a failed synthesiser cannot hold the call for ever."""


class SpellnemeProcessor(FrameProcessor):
    """Goes straight after the transport's input. Until `ask` is called it changes no frame.

    `tts` is the pipeline's synthesiser: it says the prompts, and is taught the words of `lexicon`. With `output`, the
    transport's output, the prompts are in Spellneme's own voice instead.
    """

    def __init__(
        self,
        spellneme: "Spellneme | Client",
        *,
        tts: TTSService | None = None,
        output: FrameProcessor | None = None,
        lexicon: str = DEFAULT_LEXICON,
    ) -> None:
        super().__init__()
        if (speaker := output or tts) is None:
            raise InvalidInputError("give the pipeline's `tts` or the transport's `output`, to say the prompts")
        self._spellneme = spellneme
        self._speaker = speaker
        self._own_voice = output is not None
        self._lexicon = lexicon
        self._pronunciations = tts and LearnedPronunciations(spellneme, tts)
        if tts and self._pronunciations:
            tts.add_text_transformer(self._pronunciations)
        self._loading: asyncio.Task[None] | None = None
        self._caller: CallerFeed | None = None
        self._one_at_a_time = asyncio.Lock()
        self._speaking, self._quiet = asyncio.Event(), asyncio.Event()
        self._quiet.set()
        self._ended = False

    async def ask(self, **options: "Unpack[DialogueOptions]") -> Captured:
        """Hold one dialogue, with the options of `start_dialogue`. Calls that overlap take turns."""
        options.setdefault("lexicon", self._lexicon)
        async with self._one_at_a_time:
            self._caller = caller = CallerFeed()
            if self._ended:
                caller.hang_up()
            try:
                dialogue = await AsyncDialogue.start(self._spellneme, **options)
                captured = Captured(await dialogue.converse(caller, lambda prompt: self._play(prompt, dialogue)))
            finally:
                self._caller = None
                if self._pronunciations:
                    self._pronunciations.offered = None
        if self._pronunciations and captured.word:
            self._pronunciations.add(captured.word)
        return captured

    async def process_frame(self, frame: Frame, direction: FrameDirection) -> None:
        await super().process_frame(frame, direction)
        match frame:
            case InputAudioRawFrame() if self._caller:
                self._caller.hear(frame.audio, frame.sample_rate, frame.num_channels)
                frame.audio = bytes(len(frame.audio))  # a streaming recognizer that gets nothing at all disconnects
            case InputDTMFFrame() if self._caller:
                self._caller.press(frame.button.value)
                return
            case BotStartedSpeakingFrame():
                self._quiet.clear()
                self._speaking.set()
            case BotStoppedSpeakingFrame():
                self._quiet.set()
            case StartFrame() if self._pronunciations:
                self._loading = self.create_task(self._pronunciations.load(self._lexicon))
            case EndFrame() | CancelFrame():
                self._ended = True
                if self._caller:
                    self._caller.hang_up()
        await self.push_frame(frame, direction)

    async def cleanup(self) -> None:
        if self._loading:
            await self.cancel_task(self._loading)
        await super().cleanup()  # type: ignore[no-untyped-call, unused-ignore]

    async def _play(self, prompt: Prompt, dialogue: AsyncDialogue) -> None:
        """Frames go straight to the speaker: an interruption that passed the language model would cancel its tool."""
        if self._pronunciations:
            self._pronunciations.offered = next(iter(dialogue.reply.candidates), None)
        try:
            frames = await self._frames(prompt)
            await self._quiet.wait()
            self._speaking.clear()
            for frame in frames:
                await self._speaker.queue_frame(frame)
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(self._speaking.wait(), _SYNTHESIS_SECONDS)
            await self._quiet.wait()
        except asyncio.CancelledError:
            await self._speaker.queue_frame(InterruptionFrame())
            raise

    async def _frames(self, prompt: Prompt) -> list[Frame]:
        if not self._own_voice:
            return [TTSSpeakFrame(prompt.text, append_to_context=False)]
        audio = await spoken(self._spellneme, prompt)
        return [*(TTSAudioRawFrame(frame, RATE, 1) for frame in audio), TTSStoppedFrame()]
