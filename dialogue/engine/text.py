"""The commands that take text: spell, pronounce, respell and correct."""

import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from dialogue.acquisition import typed_input
from dialogue.acquisition.presenting import Ranked
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.typed_words import WordPronouncer
from dialogue.acquisition.weights import hearing_weights
from dialogue.engine.lazy import Once
from dialogue.engine.models import LazyModels
from dialogue.engine.results import ResultBuilder
from dialogue.engine.words import KnownWords
from dialogue.errors import InvalidInputError
from dialogue.lexicon.shipped import NAME, shipped_lexicon
from dialogue.limits import check_candidate_count
from dialogue.names.origins import origin_code
from dialogue.names.pronouncer import NamePronouncer
from dialogue.respelling.reading import read_pronunciation
from dialogue.results import Result
from dialogue.text.words import clean_word, word_key
from dialogue.transliteration.scripts import check_transliterations

if TYPE_CHECKING:
    from dialogue.correction.corrector import Suggestion


class TextCommands:
    def __init__(self, models: LazyModels, words: KnownWords, results: ResultBuilder) -> None:
        self._models = models
        self._words = words
        self._results = results
        self._once = Once()

    def spell(self, text: str, scope: Scope, n: int, *, fast: bool = False, playback: bool = True) -> Result:
        check_candidate_count(n)
        model, log_new = self._models.letter_sound, hearing_weights().log_linear.new
        phones = read_pronunciation(text, model)
        ranked = typed_input.spell(phones, model, self._words.vocabulary(scope), log_new, n, fast=fast)
        if scope.kind == NAME and model.is_english:
            as_name = shipped_lexicon().as_name
            ranked = [r._replace(spelling=as_name(r.spelling)) if r.spelling.islower() else r for r in ranked]
        return self._results.build(ranked, playback=playback)

    def pronounce(
        self,
        word: str,
        scope: Scope,
        n: int,
        *,
        also: Mapping[str, str] | None = None,
        origin: str | None = None,
        fast: bool = False,
        playback: bool = True,
    ) -> Result:
        return self._results.build(self.pronunciations(word, scope, n, also, fast, origin), playback=playback)

    def respell(self, word: str, phones: str | None, scope: Scope, n: int) -> Result:
        """A respelling of the given phones, or of each of the word's likeliest pronunciations."""
        self._models.language.require_english("respellings are English, and this model is not")
        if phones is None:
            return self.pronounce(word, scope, n)
        check_candidate_count(n)
        word = clean_word(word)
        known = self._words.vocabulary(scope).written(word) is not None
        return self._results.build([Ranked(word, self._models.language.read_phones(phones), 1.0, known)])

    def correct(self, word: str, scope: Scope, n: int) -> Result:
        check_candidate_count(n)
        own, shipped = self._words.for_correction(scope)
        correction = self._models.corrector.correct(
            word, own, shipped=shipped, accent=scope.accent_profile(), n=n, kind=scope.kind
        )
        ranked = [self._said(found, scope) for found in correction.suggestions]
        listed = self._words.as_listed(scope, word, ranked, n)
        is_first = bool(listed) and word_key(listed[0].spelling) == word_key(word)
        already_right = correction.already_right if listed is ranked else is_first
        return dataclasses.replace(self._results.build(listed), already_right=already_right)

    def did_you_mean(self, word: str, scope: Scope) -> "Suggestion | None":
        own, shipped = self._words.for_correction(scope)
        suggestion = (
            self._models.corrector.did_you_mean(word, own, shipped=shipped, kind=scope.kind) if own or shipped else None
        )
        return None if suggestion and suggestion.spelling.lower() in scope.forgotten else suggestion

    def pronunciations(
        self,
        word: str,
        scope: Scope,
        n: int,
        also: Mapping[str, str] | None = None,
        fast: bool = False,
        origin: str | None = None,
    ) -> list[Ranked]:
        check_candidate_count(n)
        language = self._models.language
        if also:
            check_transliterations(also)
            language.require_english("transliterations help English pronunciations only, and this model is not")
        if origin is not None:
            origin = origin_code(origin)
            language.require_english("an origin helps English pronunciations only, and this model is not")
        names = self._once("names", lambda: NamePronouncer(language.model)) if language.is_english else None
        pronouncer = WordPronouncer(language.model, names, self._words.vocabulary(scope), origin, also or {}, fast)
        return pronouncer.pronounce(clean_word(word), n)

    def _said(self, suggestion: "Suggestion", scope: Scope) -> Ranked:
        """A suggestion with accents, abbreviations or several parts is in no lexicon, and is read as a whole."""
        spelling, phones, vocabulary = suggestion.spelling, suggestion.phones, self._words.vocabulary(scope)
        if (
            scope.directory is None
            and not vocabulary.listed(spelling)
            and not (spelling.isascii() and spelling.isalpha())
        ):
            with suppress(InvalidInputError):
                phones = self.pronunciations(spelling, scope, 1, fast=True)[0].phones
        is_guess = scope.directory is None and bool(vocabulary.listed(spelling)) and not vocabulary.attested(spelling)
        return Ranked(spelling, phones, suggestion.probability, True, is_guess)
