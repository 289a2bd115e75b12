"""From what was said, spelled and keyed to ranked candidates."""

import dataclasses
from collections.abc import Iterable

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.keypad import check_keys
from dialogue.acquisition.ranking import Ranking
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.weights import hearing_weights
from dialogue.engine.models import LazyModels
from dialogue.engine.results import ResultBuilder, to_candidate
from dialogue.engine.words import KnownWords
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.limits import MAX_PHONES, check_at_most, check_candidate_count
from dialogue.results import Candidate, Result
from dialogue.speech.hypotheses import NBest, RecognitionResult
from dialogue.text.words import clean_word

HYPOTHESES_SHOWN = 10


class Hearing:
    def __init__(self, models: LazyModels, words: KnownWords, results: ResultBuilder) -> None:
        self._models = models
        self._words = words
        self._results = results

    def evidence(
        self, heard: Iterable[RecognitionResult], keys: str | None = None, refused: Iterable[str] = ()
    ) -> Evidence:
        evidence = Evidence(keys=() if keys is None else (check_keys(keys),), refused=tuple(refused))
        for utterance in heard:
            if not (utterance.phone_nbest or utterance.letter_nbest):
                raise NoSpeechError("no speech was heard" if not utterance else "no word or letters were heard")
            evidence = evidence.with_heard(utterance)
        if not (evidence.phone_nbests or evidence.letter_nbests or evidence.keys):
            raise InvalidInputError("there is nothing to hear: give audio or keys", reason="EMPTY_INPUT")
        return evidence

    def rank(self, evidence: Evidence, scope: Scope, n: int, *, playback: bool = True) -> Result:
        check_candidate_count(n)
        return dataclasses.replace(
            self._results.build(self._ranking(evidence, scope).best(n), playback=playback),
            heard=_shown(evidence.phone_nbests),
            heard_letters=_shown(evidence.letter_nbests),
        )

    def as_said(self, spelling: str, phone_nbests: tuple[NBest, ...], scope: Scope) -> Candidate | None:
        """None if a directory lacks the spelling, or it cannot be said."""
        ranked = self._ranking(Evidence(phone_nbests=phone_nbests), scope).as_said(clean_word(spelling))
        return to_candidate(ranked) if ranked else None

    def _ranking(self, evidence: Evidence, scope: Scope) -> Ranking:
        self._models.language.require_english(
            "hearing needs a model with English (ARPAbet) phones, and this one has others"
        )
        for phone_nbest in evidence.phone_nbests:
            check_at_most(len(phone_nbest[0].text.split()), MAX_PHONES, "phones heard for one word")
        return Ranking(
            evidence,
            self._models.letter_sound,
            self._words.vocabulary(scope),
            hearing_weights(),
            scope.accent_profile(),
        )


def _shown(lists: tuple[NBest, ...]) -> tuple[str, ...]:
    return tuple(hypothesis.text for hypothesis in lists[-1][:HYPOTHESES_SHOWN]) if lists else ()
