"""Learns letter-to-sound one word at a time, as context rules and as an n-gram over letter-sound pairs."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass

from dialogue.bootstrap.alignment import OnlineAligner, Sounds, letters_of, looks_like, phones_of
from dialogue.bootstrap.cv_context import CvContextModel
from dialogue.bootstrap.ngram import END, START, LiveNgram
from dialogue.bootstrap.rules import ContextRules
from dialogue.phonology.phones import Phones

# Assumed, not fitted.
_ORDER = 6
_MAX_ACTIVE = 8
_BEAM = 10.0
_LOOKAHEAD_WEIGHT = 0.5  # the n-gram looks only backwards; the rules and the CV contexts tell it what lies ahead
_RARE = 3e-4
_Posteriors = list[dict[str, float]]


@dataclass(frozen=True, slots=True)
class Predictions:
    by_rules: Phones
    by_ngram: list[Phones]
    """Best first."""


class Learner:
    def __init__(self, phone_set: Iterable[str] = ()) -> None:
        self._phone_set = tuple(phone_set)
        self.rules = ContextRules()
        self._aligner = OnlineAligner()
        self._cv_context = CvContextModel()
        self._ngram = LiveNgram(_ORDER)
        self._tokens: dict[tuple[str, str], str] = {}

    def align(self, word: str, phones: Phones) -> Sounds:
        return self._aligner.align(letters_of(word), phones)

    def learn(self, word: str, sounds: Sounds) -> None:
        self._count(letters_of(word), sounds, +1)

    def forget(self, word: str, sounds: Sounds) -> None:
        self._count(letters_of(word), sounds, -1)

    def realign(self, word: str, sounds: Sounds) -> Sounds:
        """Align a learned word afresh, as the other words would have it, and learn that instead."""
        letters = letters_of(word)
        self._aligner.count(letters, sounds, -1)
        better = self._aligner.align(letters, phones_of(sounds))
        self._aligner.count(letters, sounds, +1)
        if better != sounds:
            self._count(letters, sounds, -1)
            self._count(letters, better, +1)
        return better

    def predict(self, word: str) -> Predictions:
        """A letter never seen says the phone that looks most like it, or nothing."""
        letters = letters_of(word)
        posteriors = [
            seen or {self._lookalike(it): 1.0} for it, seen in zip(letters, self.rules.posteriors(letters), strict=True)
        ]
        by_rules = phones_of(tuple(max(sorted(sounds), key=sounds.__getitem__) for sounds in posteriors))
        return Predictions(by_rules, list(self._search(letters, posteriors)))

    def suspicion(self, word: str, sounds: Sounds) -> float:
        """The log odds against a learned pronunciation, as judged by all the other words."""
        letters, phones = letters_of(word), phones_of(sounds)
        self._count(letters, sounds, -1)
        posteriors = self.rules.posteriors(letters)
        scores = self._search(letters, posteriors)
        if phones not in scores:
            forced = [{sound: max(seen.get(sound, 0), _RARE)} for sound, seen in zip(sounds, posteriors, strict=True)]
            scores |= self._search(letters, forced)
        self._count(letters, sounds, +1)
        own = scores.pop(phones)
        return max(scores.values(), default=own - _BEAM) - own

    def _count(self, letters: str, sounds: Sounds, change: int) -> None:
        self._aligner.count(letters, sounds, change)
        self.rules.count(letters, sounds, change)
        self._cv_context.count(letters, sounds, change)
        self._ngram.count("".join(map(self._token, letters, sounds)), change)

    def _lookalike(self, letter: str) -> str:
        alike = [phone for phone in self._phone_set if looks_like(letter, phone)]
        return min(alike, key=lambda phone: (phone != letter, len(phone)), default="")

    def _token(self, letter: str, sound: str) -> str:
        return self._tokens.setdefault((letter, sound), chr(ord(END) + 1 + len(self._tokens)))

    def _search(self, letters: str, posteriors: _Posteriors) -> dict[Phones, float]:
        beam: list[tuple[float, Sounds, str]] = [(0.0, (), START)]
        likely = [
            {sound: probability for sound, probability in seen.items() if probability >= _RARE} or {"": 1.0}
            for seen in posteriors
        ]
        for letter, by_rules, by_cv_context in zip(
            letters, likely, self._cv_context.probabilities(letters, likely), strict=True
        ):
            choices = [
                (sound, (probability * by_cv_context[sound]) ** _LOOKAHEAD_WEIGHT)
                for sound, probability in by_rules.items()
            ]
            tokens = [self._token(letter, sound) for sound, _ in choices]
            longer = [
                (score + math.log(probability * weight), (*sounds, sound), before + token)
                for score, sounds, before in beam
                for (sound, weight), token, probability in zip(
                    choices, tokens, self._ngram.probabilities(before, tokens), strict=True
                )
            ]
            beam = heapq.nlargest(_MAX_ACTIVE, longer)
            beam = [path for path in beam if path[0] > beam[0][0] - _BEAM]
        ended = [
            (score + math.log(self._ngram.probabilities(before, END)[0]), sounds) for score, sounds, before in beam
        ]
        scores: dict[Phones, float] = {}
        for score, sounds in sorted(ended, reverse=True):
            scores.setdefault(phones_of(sounds), score)
        return scores
