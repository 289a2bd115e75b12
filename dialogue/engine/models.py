"""The models, each loaded when first needed and then shared by all threads."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from dialogue.engine.language import Language
from dialogue.engine.lazy import Location, Once
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import Phones
from dialogue.respelling.respeller import Respeller
from dialogue.second_pass.catalogue import choose_rescorer, open_rescorer
from dialogue.spellnemes.first_guess import first_guess
from dialogue.spellnemes.model import SpellnemeModel

if TYPE_CHECKING:
    from dialogue.correction.corrector import Corrector
    from dialogue.second_pass.rescorer import Rescorer
    from dialogue.speech.recognizer import Recognizer
    from dialogue.tts.voice import Voice


class LazyModels:
    def __init__(
        self, *, model: Location | None = None, vosk_model: Location | None = None, rescorer: str | None = None
    ) -> None:
        self._model_folder = None if model is None else Path(model)
        self._vosk_folder = None if vosk_model is None else Path(vosk_model)
        self._rescorer_choice = rescorer
        self._once = Once()

    @property
    def letter_sound(self) -> SpellnemeModel:
        return self._once("model", lambda: SpellnemeModel.load(self._model_folder))

    @property
    def language(self) -> Language:
        return Language(self.letter_sound)

    @property
    def recognizer(self) -> "Recognizer":
        from dialogue.speech.recognizer import Recognizer

        return self._once("recognizer", lambda: Recognizer(self._vosk_folder, self.first_pronunciation))

    @property
    def rescorer_name(self) -> str | None:
        """What the choice of a second pass comes to, without loading it."""
        return self._once("rescorer name", lambda: choose_rescorer(self._rescorer_choice))

    @property
    def rescorer(self) -> "Rescorer | None":
        return self._once("rescorer", lambda: open_rescorer(self.rescorer_name or "none"))

    @property
    def respeller(self) -> Respeller:
        return self._once("respeller", lambda: Respeller(self.letter_sound))

    @property
    def corrector(self) -> "Corrector":
        from dialogue.correction.corrector import Corrector

        return self._once("corrector", lambda: Corrector(self.letter_sound))

    def voice(self, name: Location | None = None) -> "Voice":
        from dialogue.tts.voice import load_voice

        chosen = None if name is None else os.fspath(name)
        return self._once(f"voice {chosen}", lambda: load_voice(chosen, pronounce=self.first_pronunciation))

    def first_pronunciation(self, word: str) -> Phones:
        listed = shipped_lexicon().lookup(word)
        return listed[0].phones if listed else first_guess(word, self.letter_sound)
