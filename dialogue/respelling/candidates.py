"""The spellings of one syllable: generated, filtered and scored."""

import math
from collections import defaultdict
from enum import Flag, auto
from functools import lru_cache
from typing import NamedTuple

from dialogue.phonology.phones import Phones
from dialogue.respelling.ambiguity import clarity
from dialogue.respelling.filters import is_rude, looks_english, looks_like_one_syllable
from dialogue.respelling.reading import SyllableReader
from dialogue.respelling.rules import first_by_rule, spell_by_rule
from dialogue.respelling.stored import RespellingTables, rules_digest
from dialogue.spellnemes.model import SpellnemeModel

_MODEL_SPELLINGS = 5
_KEPT_SPELLINGS = 3
# Scores are log probabilities. The costs below were chosen on the development words.
_RULE_RANK_COST = 0.1
_MODEL_COST = 0.6
_WORD_BONUS = 0.3
_CLARITY_WEIGHT = 0.5
_MISREAD_COST = 4.0


class Part(Flag):
    """The parts of the system, which the benchmark leaves out one at a time."""

    MODEL = auto()
    RULES = auto()
    READ_BACK = auto()
    VOWEL_COUNT = auto()
    AMBIGUITY = auto()
    WORDS = auto()
    ALL = MODEL | RULES | READ_BACK | VOWEL_COUNT | AMBIGUITY | WORDS


class Spelled(NamedTuple):
    letters: str
    score: float


class SyllableSpeller:
    def __init__(self, model: SpellnemeModel, tables: RespellingTables, parts: Part = Part.ALL) -> None:
        self.reader = SyllableReader(model, tables.words)
        self._model = model
        self._tables = tables
        self._parts = parts
        self._ready = tables.syllables if parts is Part.ALL and tables.rules_digest == rules_digest() else {}
        self._words = defaultdict(list)
        for word, pronunciations in tables.words.items():
            if len(pronunciations) == 1 and Part.WORDS in parts:
                self._words[pronunciations[0]].append(word)
        self.spellings = lru_cache(maxsize=50_000)(self._spellings)

    def _spellings(self, syllable: Phones) -> list[Spelled]:
        """At least one spelling of the unstressed phones, best first, and none of them rude."""
        ready = self._ready.get(" ".join(syllable))
        return _unpack(ready) if ready else self._work_out(syllable)

    def _work_out(self, syllable: Phones) -> list[Spelled]:
        by_rule = {letters: rank for letters, rank in spell_by_rule(syllable).items() if not is_rude(letters)}
        costs: dict[str, float] = {}
        # Where the plain spelling is rude, the model would only offer look-alikes.
        if Part.MODEL in self._parts and not is_rude(first_by_rule(syllable)):
            guesses = self._model.spell(syllable, _MODEL_SPELLINGS, fast=True)
            costs |= {guess.spelling: _MODEL_COST for guess in guesses if looks_english(guess.spelling)}
        if Part.RULES in self._parts:
            costs |= {letters: _RULE_RANK_COST * rank for letters, rank in by_rule.items()}
        for word in self._words.get(" ".join(syllable), ()):
            costs[word] = min(costs.get(word, _WORD_BONUS), _WORD_BONUS) - _WORD_BONUS
        scored = [
            Spelled(letters, round(score - cost, 2))
            for letters, cost in costs.items()
            if not is_rude(letters) and (score := self._judge(letters, syllable)) is not None
        ]
        best = sorted(scored, key=lambda spelled: -spelled.score)[:_KEPT_SPELLINGS]
        return best or [Spelled(next(iter(by_rule), None) or _softened(first_by_rule(syllable)), -_MISREAD_COST)]

    def _judge(self, letters: str, syllable: Phones) -> float | None:
        """None if a filter rejects the letters."""
        if Part.VOWEL_COUNT in self._parts and not looks_like_one_syllable(letters):
            return None
        probability = 1.0
        if Part.READ_BACK in self._parts:
            reading, probability = next(iter(self.reader.readings(letters).items()), ((), 0.0))
            if reading != syllable:
                return None
        if Part.AMBIGUITY in self._parts:
            probability *= clarity(letters, self._tables.ambiguity) ** _CLARITY_WEIGHT
        return math.log(max(probability, math.exp(-_MISREAD_COST)))


def pack(spellings: list[Spelled]) -> str:
    return " ".join(f"{letters} {score:g}" for letters, score in spellings)


def _unpack(text: str) -> list[Spelled]:
    fields = text.split()
    return [Spelled(letters, float(score)) for letters, score in zip(fields[::2], fields[1::2], strict=True)]


def _softened(letters: str) -> str:
    """An h after the vowel keeps the sound near, and the word out of sight."""
    end = max(letters.rstrip("e").rfind(vowel) for vowel in "aeiouy") + 1 or len(letters)
    return f"{letters[:end]}h{letters[end:]}"
