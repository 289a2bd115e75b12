"""The engine's heavy parts, each loaded when first needed and then shared by all threads."""

import os
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from dialogue.acquisition.directory import index_directory
from dialogue.lexicon.index import WordIndex
from dialogue.lexicon.learned import LearnedWords
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.lexicon.store import Store, open_store
from dialogue.phonology.phones import Phones
from dialogue.respelling.respeller import Respeller
from dialogue.spellnemes.first_guess import first_guess
from dialogue.spellnemes.model import SpellnemeModel

if TYPE_CHECKING:
    from dialogue.correction.corrector import Corrector
    from dialogue.speech.recognizer import Recognizer
    from dialogue.speech.voice import Voice
    from dialogue.transliteration.reranker import Reranker

Location = str | os.PathLike[str]
_Part = TypeVar("_Part")


class Parts:
    def __init__(
        self, *, model: Location | None = None, vosk_model: Location | None = None, db: Location | None = None
    ) -> None:
        self._model_folder = None if model is None else Path(model)
        self._vosk_folder = None if vosk_model is None else Path(vosk_model)
        self._db = None if db is None else os.fspath(db)
        self._loaded: dict[str, Any] = {}
        self._locks: dict[str, threading.RLock] = {}
        # Applications tend to send the same contact list with call after call.
        self.recent_directory = lru_cache(maxsize=8)(self.index_names)

    @property
    def model(self) -> SpellnemeModel:
        return self._once("model", lambda: SpellnemeModel.load(self._model_folder))

    @property
    def recognizer(self) -> "Recognizer":
        from dialogue.speech.recognizer import Recognizer

        return self._once("recognizer", lambda: Recognizer(self._vosk_folder, self._say))

    @property
    def store(self) -> Store:
        return self._once("store", lambda: open_store(self._db))

    @property
    def learned(self) -> LearnedWords:
        return self._once("learned", lambda: LearnedWords(self.store, self.index_names))

    @property
    def respeller(self) -> Respeller:
        return self._once("respeller", lambda: Respeller(self.model))

    @property
    def corrector(self) -> "Corrector":
        from dialogue.correction.corrector import Corrector

        return self._once("corrector", lambda: Corrector(self.model))

    @property
    def reranker(self) -> "Reranker":
        from dialogue.transliteration.reranker import Reranker

        return self._once("reranker", Reranker.load)

    def voice(self, name: Location | None = None) -> "Voice":
        from dialogue.speech.voice import load_voice

        chosen = None if name is None else os.fspath(name)
        return self._once(f"voice {chosen}", lambda: load_voice(chosen, pronounce=self._say))

    def index_names(self, names: Sequence[str]) -> WordIndex:
        return index_directory(names, self.model, shipped_lexicon() if self.model.is_english else WordIndex())

    def close(self) -> None:
        if "store" in self._loaded:
            self.store.close()

    def _say(self, word: str) -> Phones:
        listed = shipped_lexicon().lookup(word)
        return listed[0].phones if listed else first_guess(word, self.model)

    def _once(self, name: str, load: Callable[[], _Part]) -> _Part:
        if name not in self._loaded:
            with self._locks.setdefault(name, threading.RLock()):
                if name not in self._loaded:
                    self._loaded[name] = load()
        part: _Part = self._loaded[name]
        return part
