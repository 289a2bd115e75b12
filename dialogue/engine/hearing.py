"""From what was said, spelled and keyed to ranked candidates."""

import dataclasses
from collections.abc import Callable, Iterable
from functools import cache

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.keypad import check_keys
from dialogue.acquisition.ranking import Hypotheses, Ranking
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.scoring import EvidenceScorer
from dialogue.acquisition.second_opinion import Opinion, second_opinion
from dialogue.acquisition.weights import hearing_weights
from dialogue.audio.foreground import foreground
from dialogue.audio.io import RATE, Samples
from dialogue.engine.models import LazyModels
from dialogue.engine.results import ResultBuilder, to_candidate
from dialogue.engine.words import KnownWords
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.limits import (
    LONG_WORD_SYMBOLS,
    MAX_PHONES,
    check_at_most,
    check_candidate_count,
    one_at_a_time,
    usable_cores,
)
from dialogue.results import Candidate, Result
from dialogue.second_pass.gate import Gate
from dialogue.speech.hypotheses import Mode, NBest, RecognitionResult
from dialogue.text.words import clean_word

HYPOTHESES_SHOWN = 10
SURE = 0.97  # of the first pass; above it, the second changes next to nothing
_RESCORED_MODES = (Mode.WORD, Mode.LETTERS, Mode.BOTH)
_NO_EVIDENCE = Evidence()


class Hearing:
    def __init__(self, models: LazyModels, words: KnownWords, results: ResultBuilder) -> None:
        self._models = models
        self._words = words
        self._results = results
        self.gate = Gate(usable_cores())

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
        with one_at_a_time(if_large=_is_long(evidence)):
            ranked = self._ranking(evidence, scope).best(n)
        return dataclasses.replace(
            self._results.build(ranked, playback=playback),
            heard=_shown(evidence.phone_nbests),
            heard_letters=_shown(evidence.letter_nbests),
            rescorer=self._models.rescorer_name if evidence.rescored_nbests else None,
        )

    def second_pass(
        self,
        samples: Samples,
        heard: RecognitionResult,
        mode: Mode,
        scope: Scope,
        *,
        earlier: Evidence = _NO_EVIDENCE,
        deadline: float | None = None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> RecognitionResult:
        """`heard`, with the rescorer's verdict if there is a rescorer, a doubt and, before any deadline, time.

        `earlier` is what else is known of the word. It chooses the spellings that are worth scoring.
        """
        rescorer = self._models.rescorer
        if rescorer is None or mode not in _RESCORED_MODES or not (heard.phone_nbest or heard.letter_nbest):
            return heard
        weights, speech = hearing_weights(), foreground(samples)
        ranking = self._ranking(earlier.with_heard(heard), scope)

        @cache
        def first_pass() -> Hypotheses:
            with one_at_a_time(if_large=_is_long(ranking.scorer.evidence)):
                return ranking.hypotheses()

        def listen(abandoned: Callable[[], bool]) -> Opinion | None:
            utterance = EvidenceScorer(_NO_EVIDENCE.with_heard(heard), weights, scope.accent_profile())
            listening = rescorer.listen(speech, abandoned=abandoned)
            return second_opinion(
                listening, ranking, first_pass(), utterance, scope.kind, amid_words=heard.is_amid_words
            )

        opinion = self.gate.run(
            listen,
            audio_seconds=len(speech) / RATE,
            sure=lambda: first_pass().confidence >= SURE,
            deadline=deadline,
            cancelled=cancelled,
        )
        if opinion is None:
            return heard
        own = {kind: weights.second_pass[f"{rescorer.name} {kind}"] for kind in opinion.features}
        return dataclasses.replace(heard, rescored=opinion.nbest(own))

    def transcript(
        self, samples: Samples, *, deadline: float | None = None, cancelled: Callable[[], bool] = lambda: False
    ) -> str | None:
        """The rescorer's plain reading of the caller's words. None without a rescorer, or without time."""
        rescorer = self._models.rescorer
        if rescorer is None:
            return None
        speech = foreground(samples)
        return self.gate.run(
            lambda abandoned: rescorer.listen(speech, abandoned=abandoned).transcript(),
            audio_seconds=len(speech) / RATE,
            deadline=deadline,
            cancelled=cancelled,
        )

    def as_said(self, spelling: str, phone_nbests: tuple[NBest, ...], scope: Scope) -> Candidate | None:
        """None if a directory lacks the spelling, or it cannot be said."""
        evidence = Evidence(phone_nbests=phone_nbests)
        with one_at_a_time(if_large=_is_long(evidence) or len(spelling) > LONG_WORD_SYMBOLS):
            ranked = self._ranking(evidence, scope).as_said(clean_word(spelling))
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


def _is_long(evidence: Evidence) -> bool:
    said = [nbest[0].text.split() for nbest in evidence.phone_nbests if nbest]
    spelled = [nbest[0].text for nbest in evidence.letter_nbests if nbest]
    return any(len(symbols) > LONG_WORD_SYMBOLS for symbols in (*said, *spelled, *evidence.keys))


def _shown(lists: tuple[NBest, ...]) -> tuple[str, ...]:
    return tuple(hypothesis.text for hypothesis in lists[-1][:HYPOTHESES_SHOWN]) if lists else ()
