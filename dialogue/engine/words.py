"""The words that requests draw on: the shipped lexicon, learned words and directories."""

import math
import os
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import cast

from dialogue.acquisition.directory import Directory, index_directory
from dialogue.acquisition.presenting import Ranked
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import hearing_weights
from dialogue.engine.lazy import Location, Once
from dialogue.engine.models import LazyModels
from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.lexicon.entry import LexiconId
from dialogue.lexicon.index import WordIndex
from dialogue.lexicon.learned import LearnedWords
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.lexicon.store import Store, open_store
from dialogue.logmath import floored_log
from dialogue.text.inflection import inflections
from dialogue.text.words import clean_word, word_key

KINDS = ("word", "name")
INFLECTED_AS_TAUGHT = 0.97  # assumed: that the possessive of a learned word is meant as it stands
RECENT_DIRECTORIES = 8  # applications tend to send the same contact list with call after call


class KnownWords:
    def __init__(self, models: LazyModels, db: Location | None = None) -> None:
        self._models = models
        self._db = None if db is None else os.fspath(db)
        self._once = Once()
        self.recent_directory = lru_cache(maxsize=RECENT_DIRECTORIES)(self.index_names)

    @property
    def store(self) -> Store:
        return self._once("store", lambda: open_store(self._db))

    @property
    def learned(self) -> LearnedWords:
        return self._once("learned", lambda: LearnedWords(self.store, self.index_names))

    def scope(
        self,
        lexicon: LexiconId,
        *,
        use_lexicon: bool = True,
        directory: str | Iterable[str] | None = None,
        accent: str | None = None,
        kind: str = "word",
    ) -> Scope:
        """`directory` is a list of names, or the id of a registered one."""
        if kind not in KINDS:
            raise InvalidInputError(f"the kind must be {' or '.join(map(repr, KINDS))}, not {kind[:40]!r}")
        names: Directory | None
        if isinstance(directory, str):
            names = cast(Directory, self.learned.directory(lexicon.tenant, directory))  # made by index_names
        else:
            names = None if directory is None else self.recent_directory(tuple(directory))
        scope = Scope(lexicon, use_lexicon, names, accent, kind=kind)
        scope.accent_profile()  # so that an unknown accent is refused at once
        return scope

    def vocabulary(self, scope: Scope) -> Vocabulary:
        return Vocabulary.of(
            hearing_weights().log_linear,
            learned=self.learned.index(scope.lexicon) if scope.use_lexicon else None,
            shipped=shipped_lexicon(scope.kind) if scope.use_lexicon and self._models.language.is_english else None,
            directory=scope.directory,
            forgotten=scope.forgotten,
        )

    def for_correction(self, scope: Scope) -> tuple[list[WordIndex], bool]:
        """The user's own words, and whether the shipped ones count too."""
        if scope.directory is not None:
            return [scope.directory], False
        return (
            ([self.learned.index(scope.lexicon)], self._models.language.is_english)
            if scope.use_lexicon
            else ([], False)
        )

    def as_listed(self, scope: Scope, word: str, corrections: list[Ranked], n: int) -> list[Ranked]:
        """A directory's forms become its names, and a learned word's possessive is right as it stands."""
        if scope.directory is not None:
            written = {word_key(found.spelling): found.spelling for found in corrections}
            names, _ = scope.directory.share_out({c.spelling: floored_log(c.probability) for c in corrections}, n)
            return [
                Ranked(written.get(word_key(name.spelling), name.spelling), name.phones, math.exp(score), True)
                for name, score, _ in names
            ]
        if not scope.use_lexicon:
            return corrections
        word, learned = clean_word(word), self.learned.index(scope.lexicon)
        for inflection in () if word in learned else inflections(word):
            if not inflection.is_plural and (stems := learned.lookup(inflection.stem)):
                others = [
                    found._replace(probability=found.probability * (1 - INFLECTED_AS_TAUGHT))
                    for found in corrections
                    if word_key(found.spelling) != word_key(word)
                ]
                return [Ranked(word, inflection.say(stems[0].phones), INFLECTED_AS_TAUGHT, True), *others][:n]
        return corrections

    def forget(self, word: str, lexicon: LexiconId) -> None:
        if not self.store.remove(lexicon, word):
            raise NotFoundError(f"the lexicon {lexicon.name!r} has no word {word!r}")

    def register_directory(self, tenant: str, directory_id: str, names: Iterable[str]) -> int:
        count = self.store.put_directory(tenant, directory_id, list(names))
        self.learned.directory(tenant, directory_id)  # indexed now, so that no caller waits for it
        return count

    def index_names(self, names: Collection[str]) -> Directory:
        return index_directory(names, self._models.letter_sound, self._models.language.lexicon)

    def close(self) -> None:
        if "store" in self._once:
            self.store.close()
