"""The answers that users get."""

import math
from dataclasses import dataclass

from dialogue.phonology.phones import Phones, strip_stress


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One spelling with one pronunciation. Playback forms are None where the model's phones are not English."""

    spelling: str
    phones: str
    """Space-separated; ARPAbet with stress digits for English."""
    probability: float
    """Of the answers given 0.8, about 80% are right."""
    known: bool
    """Whether the spelling is in the shipped lexicon, the learned words or the directory."""
    ipa: str | None = None
    x_sampa: str | None = None
    respelling: str | None = None
    ssml: str | None = None
    """A <phoneme> element that makes a synthesiser say exactly these phones."""
    spelled_ssml: str | None = None
    """A <say-as> element that makes a synthesiser spell the word."""
    read_back: str | None = None
    """The letters to read aloud, with code words for those easily confused."""
    guessed: bool | None = None
    """True if the spelling is known but no dictionary has this pronunciation, which is a model's guess."""
    origin: str | None = None
    """From `pronounce`: the origin whose rules gave this reading, such as "es". None for an English reading."""


@dataclass(frozen=True, kw_only=True)
class Result:
    candidates: tuple[Candidate, ...]
    """Best first. Empty only when a directory or refusals rule out every spelling."""
    heard: tuple[str, ...] = ()
    """The recognizer's phone n-best, when a word was said."""
    heard_letters: tuple[str, ...] = ()
    """The recognizer's spelling n-best, when a word was spelled."""
    already_right: bool | None = None
    """From spelling correction: whether the input was a known word."""
    rescorer: str | None = None
    """The second-pass model that helped to rank these candidates, such as "whisper-small"; None if none did."""


@dataclass(frozen=True, slots=True)
class SyllableVerdict:
    letters: str
    intended: Phones
    """The share of the pronunciation that falls to these letters."""
    read_as: Phones
    """The likeliest reading, without stress."""
    correctness: float
    """The probability that the letters are read as intended."""
    clarity: float
    """The probability that they are unambiguous, whatever was intended."""
    stress_agrees: bool
    """Whether capitals match primary stress. True if either side marks none."""

    @property
    def is_right(self) -> bool:
        return self.read_as == strip_stress(self.intended) and self.stress_agrees


@dataclass(frozen=True, slots=True)
class Assessment:
    syllables: tuple[SyllableVerdict, ...]

    @property
    def is_right(self) -> bool:
        return all(syllable.is_right for syllable in self.syllables)

    @property
    def score(self) -> float:
        """From 0 to 1: the mean over syllables of correctness times clarity, halved where the stress is wrong."""
        return math.fsum(
            syllable.correctness * syllable.clarity * (1 if syllable.stress_agrees else 0.5)
            for syllable in self.syllables
        ) / len(self.syllables)
