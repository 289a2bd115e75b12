"""What depends on the model's language. The lexicon, the recognizer, stress and playback exist for English only."""

from dataclasses import dataclass

from dialogue.errors import InvalidInputError
from dialogue.lexicon.index import Lexicon, WordIndex
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.respelling.reading import read_pronunciation
from dialogue.spellnemes.model import SpellnemeModel


@dataclass(frozen=True)
class Language:
    model: SpellnemeModel

    @property
    def is_english(self) -> bool:
        return self.model.is_english

    @property
    def lexicon(self) -> Lexicon:
        """The shipped one, which is empty for other languages."""
        return shipped_lexicon() if self.is_english else WordIndex()

    def require_english(self, refusal: str) -> None:
        if not self.is_english:
            raise InvalidInputError(refusal)

    def can_play_back(self, phones: Phones) -> bool:
        return self.is_english and bool(phones) and self.model.phones.issuperset(strip_stress(phones))

    def read_phones(self, text: str) -> Phones:
        """With stress put on, if the user gave none."""
        phones = read_pronunciation(text, self.model)
        return self.model.assign_stress(phones) if self.is_english else phones
