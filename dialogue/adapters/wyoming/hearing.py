"""Speech to text, where the speech is one name."""

import asyncio
from collections.abc import Iterable
from typing import TYPE_CHECKING

from wyoming.asr import Transcribe, Transcript
from wyoming.info import AsrModel, AsrProgram, Info

from dialogue.adapters.wyoming.connection import LANGUAGES, Service, artifact
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.lexicon.entry import DEFAULT_LEXICON
from dialogue.results import Candidate

if TYPE_CHECKING:
    from dialogue import Client, Spellneme

_MODELS = {"word": "A name, said", "letters": "A name, spelled", "both": "A name, said and then spelled"}
_FIELDS = ("spelling", "phones", "ipa", "respelling", "probability")


class HearingService(Service):
    """Answers with one of a request's `transcript_names`, or else of `names`, or else with any name."""

    def __init__(
        self, spellneme: "Spellneme | Client", *, lexicon: str = DEFAULT_LEXICON, names: Iterable[str] = ()
    ) -> None:
        self._spellneme = spellneme
        self._lexicon = lexicon
        self._names = list(names)

    def _describe(self) -> Info:
        models = [AsrModel(**artifact(name, what), languages=LANGUAGES) for name, what in _MODELS.items()]
        return Info(asr=[AsrProgram(**artifact("Spellneme names", "Hears one name"), models=models)])

    async def _transcribe(self, request: Transcribe, wav: bytes | None) -> Transcript:
        candidates = await asyncio.to_thread(self._hear, request, wav) if wav else ()
        listed = [{field: getattr(candidate, field) for field in _FIELDS} for candidate in candidates]
        return Transcript(candidates[0].spelling if candidates else "", {"candidates": listed}, LANGUAGES[0])

    def _hear(self, request: Transcribe, wav: bytes) -> tuple[Candidate, ...]:
        names = request.transcript_names or self._names
        if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
            raise InvalidInputError("transcript_names must be a list of strings")
        names = [name for name in names if any(map(str.isalnum, name))]  # a home may call a lamp by an emoji alone
        try:
            return self._spellneme.hear(
                wav, mode=str(request.name or "word"), kind="name", directory=names or None, lexicon=self._lexicon
            ).candidates
        except NoSpeechError:
            return ()
