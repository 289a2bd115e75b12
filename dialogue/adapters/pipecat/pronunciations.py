"""Makes a pipeline's synthesiser say learned words as the caller did."""

import asyncio
import logging
from typing import TYPE_CHECKING

from pipecat.services.tts_service import TTSService
from pipecat.utils.text.transforms.pronunciations import pronunciation_transform

from dialogue.errors import SpellnemeError
from dialogue.phonology.notation import is_arpabet, to_ipa
from dialogue.results import Candidate

if TYPE_CHECKING:
    from dialogue import Client, Spellneme

_RESPELLING_SECONDS = 2
"""After this the word is said as written, rather than keep the caller waiting."""

logger = logging.getLogger(__name__)


class LearnedPronunciations:
    """A text transform. It writes the service's own markup for phones or, where there is none, a respelling."""

    def __init__(self, spellneme: "Spellneme | Client", tts: TTSService) -> None:
        self._spellneme = spellneme
        self._tts = tts
        self._phones: dict[str, str] = {}
        self._respellings: dict[tuple[str, str], str | None] = {}
        self.offered: Candidate | None = None
        """A word that is being read back, and is not learned yet."""

    async def load(self, lexicon: str) -> None:
        try:
            entries = await asyncio.to_thread(lambda: list(self._spellneme.learned(lexicon=lexicon)))
        except SpellnemeError as error:
            logger.warning("learned words will be said as written: %s", error)
            return
        for entry in sorted(entries, key=lambda entry: -entry.weight):
            self._phones.setdefault(entry.spelling.lower(), " ".join(entry.phones))

    def add(self, word: Candidate) -> None:
        self._phones[word.spelling.lower()] = word.phones

    async def __call__(self, text: str, text_type: str) -> str:
        known = self._phones | ({self.offered.spelling.lower(): self.offered.phones} if self.offered else {})
        lower_case = text.lower()
        ipa, respellings = {}, {}
        for word, phones in known.items():
            if phones and word in lower_case and is_arpabet(phones.split()):
                sound = to_ipa(tuple(phones.split()))
                if self._tts.supports_pronunciations and self._tts.format_pronunciation(word, sound):
                    ipa[word] = sound
                elif respelling := await self._respelling(word, phones):
                    respellings[word] = respelling

        def write(word: str, sound: str) -> str | None:
            return sound if word.lower() in respellings else self._tts.format_pronunciation(word, sound)

        return await pronunciation_transform(ipa | respellings, write)(text, text_type)

    async def _respelling(self, word: str, phones: str) -> str | None:
        if (word, phones) not in self._respellings:
            try:
                respelling = await asyncio.wait_for(asyncio.to_thread(self._respell, word, phones), _RESPELLING_SECONDS)
            except (SpellnemeError, asyncio.TimeoutError) as error:
                logger.warning("a learned word is said as written: %r", error)
                return None
            self._respellings[word, phones] = respelling
        return self._respellings[word, phones]

    def _respell(self, word: str, phones: str) -> str | None:
        """None for a word that is said as it is written, which a synthesiser reads better than any respelling."""
        if self._spellneme.pronounce(word, n=1, use_lexicon=False).candidates[0].phones == phones:
            return None
        respelling = self._spellneme.respell(word, phones).candidates[0].respelling
        return respelling and respelling.lower()  # capitals would be read as letters
