"""A task for LiveKit Agents that hears the caller's own audio and keys, and returns a spelling with its sound."""

import asyncio
from collections.abc import AsyncIterable, AsyncIterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from dialogue.adapters.audio import CallerFeed, spoken
from dialogue.adapters.captured import Captured
from dialogue.adapters.extras import from_extra
from dialogue.audio.io import RATE
from dialogue.interface.arguments import DialogueOptions
from dialogue.interface.asynchronous import AsyncDialogue
from dialogue.session.reply import Prompt

with from_extra("livekit"):
    from livekit import rtc
    from livekit.agents import AgentTask, ModelSettings, stt
    from livekit.agents.utils.aio import cancel_and_wait

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from dialogue import Client, Spellneme

__all__ = ["SpellnemeTask"]

_KEY_EVENT: Any = "sip_dtmf_received"


class SpellnemeTask(AgentTask[Captured]):
    """Await it in a tool or in `on_enter`. The options are those of `start_dialogue`.

    While it runs, the session's recognizer, turn detection and language model rest. The prompts are said by the
    session's synthesiser, or by Spellneme's if there is none or `own_voice` is set. Keys come from `room`, which by
    default is the session's.
    """

    def __init__(
        self,
        spellneme: "Spellneme | Client",
        *,
        own_voice: bool = False,
        room: rtc.Room | None = None,
        **options: "Unpack[DialogueOptions]",
    ) -> None:
        super().__init__(
            instructions="", stt=_AudioTap(), vad=None, llm=None, turn_handling={"turn_detection": "manual"}
        )
        self._spellneme = spellneme
        self._own_voice = own_voice
        self._room = room
        self._options = options
        self._caller = CallerFeed()
        self._asking: asyncio.Task[None] | None = None

    async def on_enter(self) -> None:
        with suppress(RuntimeError):  # the session has no room
            self._room = self._room or self.session.room_io.room
        if self._room:
            self._room.on(_KEY_EVENT, self._on_key)
        self._options.setdefault("keypad", self._room is not None and self._is_on_a_telephone())
        self._asking = asyncio.create_task(self._ask())

    async def on_exit(self) -> None:
        if self._room:
            self._room.off(_KEY_EVENT, self._on_key)
        if self._asking:
            await cancel_and_wait(self._asking)

    async def stt_node(self, audio: AsyncIterable[rtc.AudioFrame], model_settings: ModelSettings) -> None:
        async for frame in audio:
            self._caller.hear(bytes(frame.data), frame.sample_rate, frame.num_channels)

    async def _ask(self) -> None:
        result: Captured | Exception
        try:
            dialogue = await AsyncDialogue.start(self._spellneme, **self._options)
            result = Captured(await dialogue.converse(self._caller, self._play))
        except Exception as error:
            result = error
        if not self.done():
            self.complete(result)

    async def _play(self, prompt: Prompt) -> None:
        if self._own_voice or self.session.tts is None:
            speech = self.session.say(prompt.text, audio=_as_frames(await spoken(self._spellneme, prompt)))
        else:
            speech = self.session.say(prompt.text)
        try:
            await speech.wait_for_playout()
        except asyncio.CancelledError:
            speech.interrupt(force=True)
            raise

    def _on_key(self, event: rtc.SipDTMF) -> None:
        caller = self._linked_participant()
        if caller is None or event.participant is None or event.participant.identity == caller.identity:
            self._caller.press(event.digit)

    def _is_on_a_telephone(self) -> bool:
        caller = self._linked_participant()
        return caller is None or caller.kind == rtc.ParticipantKind.PARTICIPANT_KIND_SIP

    def _linked_participant(self) -> rtc.RemoteParticipant | None:
        with suppress(RuntimeError):
            return self.session.room_io.linked_participant
        return None


class _AudioTap(stt.STT[Any]):
    """LiveKit calls `stt_node` only for an agent that has a recognizer. This is never asked to recognize anything."""

    def __init__(self) -> None:
        super().__init__(capabilities=stt.STTCapabilities(streaming=True, interim_results=False))

    async def _recognize_impl(self, buffer: Any, **options: Any) -> stt.SpeechEvent:
        raise NotImplementedError("SpellnemeTask hears the audio itself")


async def _as_frames(frames: list[bytes]) -> AsyncIterator[rtc.AudioFrame]:
    for frame in frames:
        yield rtc.AudioFrame(frame, RATE, 1, len(frame) // 2)
