"""Says phones and prompts aloud, in a Piper voice or with eSpeak NG."""

import logging
import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from dialogue.audio.io import RATE, Samples, resample
from dialogue.errors import InvalidInputError, UnavailableError
from dialogue.limits import MAX_PHONES, check_at_most
from dialogue.phonology.notation import VOWELS, check_arpabet, has_stress
from dialogue.phonology.phones import Phones
from dialogue.resources import grammar_rows
from dialogue.tts.espeak import ESPEAK, EspeakSynthesiser
from dialogue.tts.piper import PiperSynthesiser
from dialogue.tts.symbols import Phrase, Synthesiser

DEFAULT_VOICE = "en_US-ljspeech-medium"
VOICE_RATES = (8000, 16000)
MAX_PROMPT_CHARACTERS = 3000
"""Room for the read-back of the longest word."""

Pronounce = Callable[[str], Phones]
"""Gives the stressed phones of a written word or number."""

_PROMPT_WORDS = {row[0]: tuple(row[1:]) for row in grammar_rows("playback/prompt-words.txt")}
_TOKEN = re.compile(r"[^\W_]+(?:['’][^\W_]+)*|[,;:.?!]")
_PAUSE_SECONDS = {",": 0.2, ";": 0.3, ":": 0.3, ".": 0.35, "?": 0.35, "!": 0.35}
_LEAD_IN_SECONDS = 0.1
_MARGIN_SECONDS = 0.04
_PEAK = 0.7
_SILENCE = 0.004  # of the peak: low enough to keep a final f or th
_LONGEST_PHRASE = 25  # words; a neural voice's cost grows faster than the length
_CACHED_PHRASES = 512

logger = logging.getLogger(__name__)


class Voice:
    """Each phrase is synthesised once and kept, so a prompt costs only the words that are new in it."""

    def __init__(self, synthesiser: Synthesiser, pronounce: Pronounce | None = None) -> None:
        self.name = synthesiser.name
        self._synthesiser = synthesiser
        self._pronounce = pronounce and lru_cache(maxsize=4096)(pronounce)
        self._sound = lru_cache(maxsize=_CACHED_PHRASES)(self._synthesise)

    def say_phones(self, phones: Phones, rate: int = RATE) -> Samples:
        return self.say([phones], rate)

    def say(self, parts: Sequence[str | Phones], rate: int = RATE) -> Samples:
        """Say text and exact phones in turn, as in ["Did you say", ("K", "AE1", "T"), "?"]."""
        phrases = list(self.stream(parts, rate))
        return np.concatenate([_silence(_LEAD_IN_SECONDS, rate), *phrases])

    def stream(self, parts: Sequence[str | Phones], rate: int = RATE) -> Iterator[Samples]:
        """A phrase at a time and with no silence first, so that a reply can start while the rest is made."""
        if rate not in VOICE_RATES:
            raise InvalidInputError(f"the voice speaks at 8000 or 16000 samples a second, not {rate}")
        check_at_most(sum(map(len, parts)), MAX_PROMPT_CHARACTERS, "characters to say")
        phrases = self._phrases(parts)
        if not phrases:
            raise InvalidInputError("there is nothing to say: give a word or phones")
        for phrase in phrases:
            yield np.concatenate([self._sound(phrase, rate), _silence(_PAUSE_SECONDS[phrase.ending], rate)])

    def _phrases(self, parts: Sequence[str | Phones]) -> list[Phrase]:
        """Given phones are a phrase of their own: that sets the word off, and lets the text around it be reused."""
        phrases = []
        words: list[Phones] = []
        set_off = False

        def end(ending: str) -> None:
            if words:
                phrases.append(Phrase(tuple(words), ending))
                words.clear()

        for token in (token for part in parts for token in (_TOKEN.findall(part) if isinstance(part, str) else [part])):
            if isinstance(token, str) and token in _PAUSE_SECONDS:
                end(token)
                continue
            if set_off or not isinstance(token, str) or len(words) == _LONGEST_PHRASE:
                end(",")
            set_off = not isinstance(token, str)
            if phones := self._phones_of(token) if isinstance(token, str) else _sayable(token):
                words.append(phones)
        end(".")
        return phrases

    def _phones_of(self, word: str) -> Phones:
        if self._pronounce is None:
            raise TypeError("a voice that says text must be loaded with `pronounce`")
        return _PROMPT_WORDS.get(word) or _PROMPT_WORDS.get(word.lower()) or _sayable(self._pronounce(word))

    def _synthesise(self, phrase: Phrase, rate: int) -> Samples:
        samples, own_rate = self._synthesiser.speak(phrase)
        peak = float(np.abs(samples).max(initial=0))
        if peak == 0:
            return _silence(_MARGIN_SECONDS, rate)
        loud = np.flatnonzero(np.abs(samples) > _SILENCE * peak)
        margin = round(_MARGIN_SECONDS * own_rate)
        trimmed = samples[max(0, loud[0] - margin) : loud[-1] + margin]
        return resample(trimmed * np.float32(_PEAK / peak), own_rate, rate)


def load_voice(name_or_folder: str | Path | None = None, *, pronounce: Pronounce | None = None) -> Voice:
    """Load a Piper voice by name, folder or file, or "espeak". Only text, not phones, needs `pronounce`.

    With none named, here or in SPELLNEME_VOICE, the default Piper voice is used, and eSpeak NG if it cannot be had.
    """
    chosen = name_or_folder or os.environ.get("SPELLNEME_VOICE")
    if not chosen:
        return Voice(_any_synthesiser(), pronounce)
    return Voice(EspeakSynthesiser() if chosen == ESPEAK else PiperSynthesiser(chosen), pronounce)


def _any_synthesiser() -> Synthesiser:
    try:
        return PiperSynthesiser(DEFAULT_VOICE)
    except UnavailableError as no_piper:
        try:
            fallback = EspeakSynthesiser()
        except UnavailableError as no_espeak:
            raise UnavailableError(
                f"there is no voice to speak with: {no_piper}, and {no_espeak}. "
                "Get either, or set SPELLNEME_VOICE to the folder of a Piper voice",
                reason="NO_VOICE",
            ) from no_piper
        logger.warning("speaking with eSpeak NG: %s", no_piper)
        return fallback


def _sayable(phones: Phones) -> Phones:
    """Checked, and stressed on the first vowel if no stress is given: voices mumble a word that has none."""
    check_at_most(len(phones), MAX_PHONES, "phones")
    check_arpabet(phones)
    first = next((at for at, phone in enumerate(phones) if phone in VOWELS), None)
    if first is None or has_stress(phones):
        return tuple(phones)
    return tuple(phone + "01"[at == first] if phone in VOWELS else phone for at, phone in enumerate(phones))


def _silence(seconds: float, rate: int) -> Samples:
    return np.zeros(round(seconds * rate), np.float32)
