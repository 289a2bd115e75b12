"""A caller who answers truthfully, and as people do: with lead-ins, corrections and pauses, drawn at random.

All of its speech is spliced. The word, its letters, "yes" and "no" are real recordings. The words around them ("my name
is", "with a") are synthetic, in Flite's voice awb, which the phone model never heard.
"""

import random
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Postfix, Prefix

from dialogue.acquisition.keypad import to_keys
from dialogue.audio.foreground import speech_gain
from dialogue.audio.io import RATE, Samples, read_audio
from dialogue.conversation import Keys, Question
from dialogue.session.multi_tap import to_taps
from dialogue.session.state import Choice, State
from recipes.acoustic.corpus import ISOLATED_WORD_SETS, is_kept_for_tuning
from recipes.data import read_records
from recipes.hearing.held_out import said_words

# How often the caller does each thing. These are assumptions: no recordings of real calls were to be had.
LEAD_IN, CLOSING, SPELLS_UNASKED = 0.45, 0.1, 0.1
CORRECTS = 0.7
"""When the offer is wrong in one place."""
RESPELLS = 0.4
"""Otherwise. The rest is a bare no."""
PAUSES, SAYS_UM = 0.2, 0.1
"""In a spelling."""
PAUSE_SECONDS = (1.0, 2.5)
LEAD_INS = (
    *[("my name is",), ("it's",)] * 3,
    ("this is",),
    ("the name is",),
    ("yeah, it's",),
    ("um, it's",),
    ("um", 0.4),
    ("um", 1.0),
    ("you can put down",),  # not in the spoken grammar
)

_MARGIN = RATE // 12
"""Of silence kept at each end of a spliced clip."""
_TUNING_SPELLER = "robo-f-narrator"
_SHORTEST_TUNING_WORD = 5  # so that they are about as long as the dev words

Clips = tuple[Path, ...]
Speech = tuple[Path | str | float, ...]
"""Recordings, words to synthesise, and seconds of silence."""


@dataclass(frozen=True)
class Word:
    text: str
    speaker: str
    clip: Path


class Recordings:
    """Of the dev voices; or, for `tuning`, of the train splits' voices that the phone model never heard."""

    def __init__(self, data: Path, *, tuning: bool = False) -> None:
        self._letters: dict[tuple[str, str, str], Path] = {}
        if tuning:
            said = [Word(each.text, each.speaker, each.paths[0]) for each in said_words(data)]
            said = [word for word in said if len(word.text) >= _SHORTEST_TUNING_WORD and word.speaker[:3] != "sc-"]
            for row, clip in _rows(data / "speech/words-robotutor/train.tsv"):
                if (row["speaker"], row["kind"]) == (_TUNING_SPELLER, "letter"):
                    self._letters |= {(each, "letter", row["text"]): clip for each in {word.speaker for word in said}}
        else:
            for row, clip in _rows(data / "speech/letters/dev.tsv"):
                self._letters.setdefault((row["speaker"], row["kind"], row["letter"]), clip)
            tables = (data / "speech" / name / "dev.tsv" for name in ISOLATED_WORD_SETS)
            said = [Word(row["text"], row["speaker"], clip) for table in tables for row, clip in _rows(table)]
        # Nobody was recorded saying "space" or "hyphen", so only plain words can be spelled.
        self.words = [word for word in said if all((word.speaker, "letter", c) in self._letters for c in word.text)]
        self._replies: dict[str, list[Word]] = defaultdict(list)
        for word in short_words(data, tuning=tuning):
            self._replies[word.text].append(word)

    def letters(self, speaker: str, text: str, kind: str = "letter") -> Clips:
        """A voice that has no NATO words gives the letters' names again."""
        return tuple(self._letters.get((speaker, kind, c)) or self._letters[speaker, "letter", c] for c in text)

    def reply(self, speaker: str, text: str, rng: random.Random, *, again: bool = False) -> Clips:
        """A stranger's yes or no, since the speakers of the words recorded few."""
        return (rng.choice(self._replies[text]).clip,)


def short_words(data: Path, *, tuning: bool) -> list[Word]:
    """Speech Commands: "yes", "no" and a few others, from many people on their own microphones."""
    rows = _rows(data / "speech/speech-commands" / ("train.tsv" if tuning else "dev.tsv"))
    return [Word(row["text"], row["speaker"], clip) for row, clip in rows if not tuning or is_kept_for_tuning(row)]


class Caller:
    def __init__(self, word: Word, recordings: Recordings) -> None:
        self.word = word
        self.used_keypad = False
        self.said_yes_to: str | None = None
        self._recordings = recordings
        self._times_asked: dict[Question, int] = defaultdict(int)

    def answer(self, state: State) -> Speech | Keys:
        # Seeded by the question, so that under every policy the same question gets the same answer.
        self._times_asked[state.question] += 1
        rng = random.Random(f"{self.word.clip.name} {state.question.value} {self._times_asked[state.question]}")
        self.said_yes_to = None
        if state.question.asks_for_keys:
            self.used_keypad = True
            return Keys((to_keys if state.question is Question.KEYS else to_taps)(self.word.text))
        # Three times misunderstood, anyone would do as the prompt says and press a key.
        if state.question is Question.CONFIRM and state.misunderstandings >= 3:
            self.used_keypad = True
            return Keys("1" if self._confirms(state) else "2")
        return self._speak(state, rng)

    def _speak(self, state: State, rng: random.Random) -> Speech:
        match state.question:
            case Question.WORD | Question.WORD_AND_LETTERS:
                said: Speech = (*(rng.choice(LEAD_INS) if rng.random() < LEAD_IN else ()), self.word.clip)
                if rng.random() < SPELLS_UNASKED or state.question is Question.WORD_AND_LETTERS:
                    return (*said, 0.2, *self._letters(self.word.text))
                return (*said, rng.choice(["please", "thanks"])) if rng.random() < CLOSING else said
            case Question.LETTERS | Question.CODE_WORDS:
                return self._spelling("nato" if state.question is Question.CODE_WORDS else "letter", rng)
            case Question.CHOICE if state.choice and (letters := _true_alternative(state.choice, self.word.text)):
                return self._letters(letters)
        if self._confirms(state):
            return self._recordings.reply(self.word.speaker, "yes", rng)
        no = self._recordings.reply(self.word.speaker, "no", rng)
        if state.question is Question.CONFIRM and not state.misunderstandings:
            if (correction := self._correction(state.candidates[0].spelling.lower(), rng)) and rng.random() < CORRECTS:
                return (*no, *correction)
            if rng.random() < RESPELLS:
                return (*no, "it's", *self._letters(self.word.text))
        return no

    def _spelling(self, kind: str, rng: random.Random) -> Speech:
        letters: list[Path | str | float] = [*self._recordings.letters(self.word.speaker, self.word.text, kind)]
        if len(letters) > 3 and (chance := rng.random()) < PAUSES + SAYS_UM:
            letters.insert(rng.randrange(2, len(letters) - 1), rng.uniform(*PAUSE_SECONDS) if chance < PAUSES else "um")
        return tuple(letters)

    def _correction(self, offered: str, rng: random.Random) -> Speech:
        """Empty unless the offer is wrong in one place, by a letter or two."""
        word = self.word.text
        start = Prefix.similarity(offered, word)
        end = Postfix.similarity(offered[start:], word[start:])
        old, new = offered[start : len(offered) - end], word[start : len(word) - end]
        if max(len(old), len(new)) > 2 or not (old + new).isalpha():
            return ()
        place = () if end else ("at the end",)
        if not new:
            is_doubled = len(old) == 1 and word[start - 1 : start] == old
            return ("just one", *self._letters(old)) if is_doubled else ("without the", *self._letters(old), *place)
        if not old and len(new) == 1 and word[start - 1 : start] == new:
            return ("double", *self._letters(new))
        if old and rng.random() < 0.5:
            return (*self._letters(new), "not", *self._letters(old))
        return ("with an" if new[0] in "aefhilmnorsx" else "with a", *self._letters(new), *place)

    def _letters(self, text: str) -> Clips:
        return self._recordings.letters(self.word.speaker, text)

    def _confirms(self, state: State) -> bool:
        if state.question is Question.CONFIRM and state.candidates[0].spelling.lower() == self.word.text:
            self.said_yes_to = state.candidates[0].spelling
        return self.said_yes_to is not None


def splice(speech: Sequence[Path | str | float]) -> Samples:
    """Every piece is brought to one level, as if one person had said them all."""
    pieces = (
        np.zeros(round(each * RATE), np.float32) if isinstance(each, float) else _trimmed(each) for each in speech
    )
    return np.concatenate(list(pieces))


@cache
def _trimmed(source: Path | str) -> Samples:
    samples = read_audio(source) if isinstance(source, Path) else _synthesised(source)
    loud = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 30)
    return (samples[max(0, loud[0] - _MARGIN) : loud[-1] + _MARGIN] * np.float32(speech_gain(samples))).clip(-1, 1)


def _synthesised(text: str) -> Samples:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["flite", "-voice", "awb", "-t", text, "-o", f"{folder}/said.wav"], check=True)
        return read_audio(Path(folder, "said.wav"))


def _true_alternative(choice: Choice, word: str) -> str | None:
    """A caller answers about the place, whatever else is wrong with the spellings."""
    fitting = [a for a in choice.alternatives if word.startswith(choice.before + a) or word.endswith(a + choice.after)]
    return max(fitting, key=lambda a: (choice.spelling(a) == word, len(a)), default=None)


def _rows(table: Path) -> list[tuple[dict[str, str], Path]]:
    return [(row, table.parent / row["path"]) for row in read_records(table)]
