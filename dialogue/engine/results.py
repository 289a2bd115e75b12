"""Turns ranked words into the records that users get, with their playback forms."""

import dataclasses
from collections.abc import Iterable

from dialogue.acquisition.presenting import Ranked
from dialogue.engine.models import LazyModels
from dialogue.phonology.notation import to_ipa, to_x_sampa
from dialogue.results import Candidate, Result
from dialogue.text.playback import doubtful_positions, phoneme_ssml, read_back, spelled_ssml

CLOSE_RIVAL = 0.1  # assumed: a spelling this likely, against the one read back, puts their differences in doubt
RIVALS_COMPARED = 3


class ResultBuilder:
    def __init__(self, models: LazyModels) -> None:
        self._models = models

    def build(self, ranked: list[Ranked], *, playback: bool = True) -> Result:
        def rivals(of: Ranked) -> set[str]:
            return {
                other.spelling
                for other in ranked[:RIVALS_COMPARED]
                if other.probability >= CLOSE_RIVAL * of.probability
            }

        if not playback:
            return Result(candidates=tuple(map(to_candidate, ranked)))
        return Result(candidates=tuple(self.with_playback(to_candidate(r), rivals(r) - {r.spelling}) for r in ranked))

    def with_playback(self, candidate: Candidate, rivals: Iterable[str] = ()) -> Candidate:
        spelling, phones = candidate.spelling, tuple(candidate.phones.split())
        if not self._models.language.can_play_back(phones):
            return dataclasses.replace(candidate, spelled_ssml=spelled_ssml(spelling))
        return dataclasses.replace(
            candidate,
            ipa=to_ipa(phones),
            x_sampa=to_x_sampa(phones),
            respelling=self._models.respeller.respell(phones, spelling),
            ssml=phoneme_ssml(spelling, phones),
            spelled_ssml=spelled_ssml(spelling),
            read_back=read_back(spelling, doubtful_positions(spelling, rivals)),
        )


def to_candidate(ranked: Ranked) -> Candidate:
    phones = " ".join(ranked.phones)
    return Candidate(
        spelling=ranked.spelling,
        phones=phones,
        probability=ranked.probability,
        known=ranked.known,
        guessed=ranked.guessed or None,
        origin=ranked.origin,
    )
