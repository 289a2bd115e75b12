"""A trained model that helps a project: the shipped English one, or the user's own."""

from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import LexiconId
from dialogue.phonology.phones import Phones


class SeedModel:
    """A word that the model cannot read gets no help, rather than stopping the review."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._scope = engine.words.scope(LexiconId())

    def pronounce(self, word: str, n: int) -> list[Phones]:
        try:
            result = self._engine.text.pronounce(word, self._scope, n)
        except InvalidInputError:
            return []
        return [tuple(candidate.phones.split()) for candidate in result.candidates]

    def respell(self, phones: Phones) -> str:
        """Empty unless the phones are English."""
        try:
            return self._engine.models.respeller.respell(phones) if self._engine.models.language.is_english else ""
        except InvalidInputError:
            return ""
