"""What a synthesiser is given: phrases of ARPAbet words, and their spelling in its own symbols."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from dialogue.audio.io import Samples
from dialogue.phonology.phones import Phones, strip_stress
from dialogue.resources import grammar_rows

_ROWS = {tuple(row[0].split("+")): row for row in grammar_rows("playback/voices.txt")}


@dataclass(frozen=True, slots=True)
class Phrase:
    """What is said in one breath."""

    words: tuple[Phones, ...]
    ending: str
    """The punctuation mark that sets the tune."""


class Synthesiser(Protocol):
    name: str

    def speak(self, phrase: Phrase) -> tuple[Samples, int]:
        """The sound, and its sample rate."""


class SymbolSet(IntEnum):
    """The columns of grammars/playback/voices.txt."""

    ESPEAK = 1
    PIPER_AMERICAN = 2
    PIPER_BRITISH = 3


def transcribe(phones: Phones, symbols: SymbolSet) -> list[str]:
    """One string for each sound. Both engines want the stress mark on the vowel, not before the syllable."""
    marks = {"1": "'", "2": ","} if symbols is SymbolSet.ESPEAK else {"1": "ˈ", "2": "ˌ"}
    plain = strip_stress(phones)
    written = []
    at = 0
    while at < len(phones):
        pair = plain[at : at + 2]
        key = pair if len(pair) == 2 and pair in _ROWS else (phones[at] if (phones[at],) in _ROWS else plain[at],)
        written.append(marks.get(phones[at][-1], "") + _ROWS[key][symbols])
        at += len(key)
    return written
