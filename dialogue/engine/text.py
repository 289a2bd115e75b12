"""The commands that take text: spell, pronounce, respell and correct."""

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING

from dialogue.acquisition import typed_input
from dialogue.acquisition.presenting import Ranked
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.weights import hearing_weights
from dialogue.engine.models import LazyModels
from dialogue.engine.results import ResultBuilder
from dialogue.engine.words import KnownWords
from dialogue.limits import check_candidate_count
from dialogue.respelling.reading import read_pronunciation
from dialogue.results import Result
from dialogue.spellnemes.model import G2PHypothesis
from dialogue.text.words import clean_word, word_key
from dialogue.transliteration.reranker import LIST_LENGTH
from dialogue.transliteration.scripts import check_transliterations

if TYPE_CHECKING:
    from dialogue.correction.corrector import Suggestion


class TextCommands:
    def __init__(self, models: LazyModels, words: KnownWords, results: ResultBuilder) -> None:
        self._models = models
        self._words = words
        self._results = results

    def spell(self, text: str, scope: Scope, n: int, *, fast: bool = False, playback: bool = True) -> Result:
        check_candidate_count(n)
        model, log_new = self._models.letter_sound, hearing_weights().log_linear.new
        phones = read_pronunciation(text, model)
        ranked = typed_input.spell(phones, model, self._words.vocabulary(scope), log_new, n, fast=fast)
        return self._results.build(ranked, playback=playback)

    def pronounce(
        self,
        word: str,
        scope: Scope,
        n: int,
        *,
        also: Mapping[str, str] | None = None,
        fast: bool = False,
        playback: bool = True,
    ) -> Result:
        return self._results.build(self.pronunciations(word, scope, n, also, fast), playback=playback)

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
        correction = self._models.corrector.correct(word, own, shipped=shipped, accent=scope.accent_profile(), n=n)
        ranked = [Ranked(found.spelling, found.phones, found.probability, True) for found in correction.suggestions]
        listed = self._words.as_listed(scope, word, ranked, n)
        is_first = bool(listed) and word_key(listed[0].spelling) == word_key(word)
        already_right = correction.already_right if listed is ranked else is_first
        return dataclasses.replace(self._results.build(listed), already_right=already_right)

    def did_you_mean(self, word: str, scope: Scope) -> "Suggestion | None":
        own, shipped = self._words.for_correction(scope)
        suggestion = self._models.corrector.did_you_mean(word, own, shipped=shipped) if own or shipped else None
        return None if suggestion and suggestion.spelling.lower() in scope.forgotten else suggestion

    def pronunciations(
        self, word: str, scope: Scope, n: int, also: Mapping[str, str] | None = None, fast: bool = False
    ) -> list[Ranked]:
        check_candidate_count(n)
        model, nbest = self._models.letter_sound, max(n, LIST_LENGTH) if also else n

        def guess(plain: str) -> list[G2PHypothesis]:
            guesses = model.pronounce(plain, nbest, fast=fast)
            return self._models.reranker.rerank(plain, guesses, also) if also else guesses

        if also:
            check_transliterations(also)
            self._models.language.require_english(
                "transliterations help English pronunciations only, and this model is not"
            )
        ranked = typed_input.pronounce(clean_word(word), model, self._words.vocabulary(scope), guess, nbest)
        return (typed_input.reorder_listed(ranked, model, self._models.reranker, also) if also else ranked)[:n]
