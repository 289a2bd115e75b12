"""The dialogue, as a recognizer and a conversation agent that work as a pair.

Home Assistant gives the audio to the recognizer with no word of the conversation, and then gives the agent only text.
The dialogue needs both at once. So the recognizer keeps the recording and answers with a ticket for it, and the agent,
handed that ticket as its text, takes the turn with the recording.
"""

import re
import secrets
import time
from typing import TYPE_CHECKING, Generic, TypeVar

from wyoming.asr import Transcribe, Transcript
from wyoming.handle import Handled
from wyoming.info import AsrModel, AsrProgram, HandleModel, HandleProgram, Info

from dialogue.adapters.captured import Captured
from dialogue.adapters.wyoming.connection import LANGUAGES, Service, artifact
from dialogue.errors import NotFoundError
from dialogue.interface.asynchronous import AsyncDialogue
from dialogue.lexicon.entry import DEFAULT_LEXICON

if TYPE_CHECKING:
    from dialogue import Client, Spellneme

T = TypeVar("T")

_TICKET = re.compile(r"recording [0-9a-f]{16}")
_RECORDING_SECONDS, _MOST_RECORDINGS = 60, 32
_DIALOGUE_SECONDS, _MOST_DIALOGUES = 300, 256


class TeachingService(Service):
    """A conversation's first turn is the name itself. Once confirmed, it is in `lexicon`."""

    def __init__(self, spellneme: "Spellneme | Client", *, lexicon: str = DEFAULT_LEXICON) -> None:
        self._spellneme = spellneme
        self._lexicon = lexicon
        self._recordings = _ShortLived[bytes](_RECORDING_SECONDS, _MOST_RECORDINGS)
        self._dialogues = _ShortLived[AsyncDialogue](_DIALOGUE_SECONDS, _MOST_DIALOGUES)

    def _describe(self) -> Info:
        about = artifact("Spellneme teaching", "Learns a name, with its spelling and its sound")
        return Info(
            asr=[AsrProgram(**about, models=[AsrModel(**about, languages=LANGUAGES)])],
            handle=[HandleProgram(**about, models=[HandleModel(**about, languages=LANGUAGES)])],
        )

    async def _transcribe(self, request: Transcribe, wav: bytes | None) -> Transcript:
        ticket = f"recording {secrets.token_hex(8)}" if wav else ""
        if wav:
            self._recordings.put(ticket, wav)
        return Transcript(ticket, language=LANGUAGES[0])

    async def _handle(self, transcript: Transcript) -> Handled:
        wav = self._recordings.take(transcript.text)
        if wav is None and _TICKET.fullmatch(transcript.text):
            raise NotFoundError("that recording is gone; please say it again")
        conversation = str((transcript.context or {}).get("conversation_id") or secrets.token_hex(16))
        dialogue = self._dialogues.take(conversation) or await AsyncDialogue.start(
            self._spellneme, keypad=False, lexicon=self._lexicon
        )
        try:
            reply = await (dialogue.say(wav) if wav else dialogue.type(transcript.text))
        finally:
            if not dialogue.reply.outcome:
                self._dialogues.put(conversation, dialogue)
        context = {"conversation_id": conversation, **Captured(reply).summary()}
        return Handled(reply.prompt.text, context, continue_conversation=not reply.outcome)


class _ShortLived(Generic[T]):
    """Keeps the newest items for a while. Each can be taken once."""

    def __init__(self, seconds: float, most: int) -> None:
        self._seconds = seconds
        self._most = most
        self._items: dict[str, tuple[float, T]] = {}

    def put(self, key: str, item: T) -> None:
        self._items[key] = (time.monotonic() + self._seconds, item)
        self._drop_old()

    def take(self, key: str) -> T | None:
        self._drop_old()
        return self._items.pop(key)[1] if key in self._items else None

    def _drop_old(self) -> None:
        now = time.monotonic()
        self._items = dict([(key, kept) for key, kept in self._items.items() if kept[0] > now][-self._most :])
