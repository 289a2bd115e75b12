"""A caller who answers every question truthfully, with recordings of the dev voices."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from dialogue.acquisition.keypad import to_keys
from dialogue.audio.io import RATE, Samples, read_audio, through_telephone
from dialogue.conversation import Keys, Question
from dialogue.conversation.turn_taking import hear_clip
from dialogue.engine import Engine
from dialogue.session.multi_tap import to_taps
from dialogue.session.state import Choice, State
from dialogue.speech.hypotheses import Mode, RecognitionResult
from recipes.acoustic.corpus import ISOLATED_WORD_SETS
from recipes.data import read_records

_MARGIN = RATE // 12
"""Of silence kept at each end of a spliced clip."""

Clips = tuple[Path, ...]


@dataclass(frozen=True)
class Word:
    text: str
    speaker: str
    clip: Path


class Recordings:
    def __init__(self, data: Path) -> None:
        self._letters: dict[tuple[str, str, str], Path] = {}
        for row, clip in _rows(data / "speech/letters/dev.tsv"):
            self._letters.setdefault((row["speaker"], row["kind"], row["letter"]), clip)
        said = [
            Word(row["text"], row["speaker"], clip)
            for name in ISOLATED_WORD_SETS
            for row, clip in _rows(data / "speech" / name / "dev.tsv")
        ]
        # Nobody was recorded saying "space" or "hyphen", so only plain words can be spelled.
        self.words = [word for word in said if all((word.speaker, "letter", c) in self._letters for c in word.text)]
        self._replies: dict[str, list[Word]] = defaultdict(list)
        self._replies["no"] = [word for word in said if word.text == "no"]
        for row, clip in _rows(data / "speech/an4/train.tsv"):
            if row["text"] == "yes":
                self._replies["yes"].append(Word("yes", row["speaker"], clip))

    def letters(self, speaker: str, text: str, kind: str = "letter") -> Clips:
        """A voice that has no NATO words gives the letters' names again."""
        return tuple(self._letters.get((speaker, kind, c)) or self._letters[speaker, "letter", c] for c in text)

    def reply(self, speaker: str, text: str, rng: random.Random, *, again: bool) -> Clips:
        """In the caller's own voice if there is such a clip, but never the same clip when asked again."""
        own = [word for word in self._replies[text] if (word.speaker == speaker) != again]
        return (rng.choice(own or self._replies[text]).clip,)


class Channel:
    """Carries spliced clips to the recognizer. Each splice is decoded once, however many dialogues use it."""

    def __init__(self, engine: Engine, *, telephone: bool) -> None:
        self._engine = engine
        self._telephone = telephone
        self._heard: dict[tuple[Clips, Mode], RecognitionResult] = {}

    def hear(self, clips: Clips, mode: Mode) -> RecognitionResult:
        if (clips, mode) not in self._heard:
            samples = splice(clips)
            carried = through_telephone(samples) if self._telephone else samples
            self._heard[clips, mode] = hear_clip(
                self._engine.models.recognizer, self._engine.models.letter_sound, carried, mode
            )
        return self._heard[clips, mode]


class Caller:
    def __init__(self, word: Word, recordings: Recordings, channel: Channel) -> None:
        self.word = word
        self.seconds_spoken = 0.0
        self.used_keypad = False
        self.said_yes_to: str | None = None
        self._recordings = recordings
        self._channel = channel
        self._rng = random.Random(str(word.clip.name))

    def answer(self, state: State) -> RecognitionResult | Keys:
        self.said_yes_to = None
        if state.question in (Question.KEYS, Question.MULTI_TAP):
            self.used_keypad = True
            return Keys((to_keys if state.question is Question.KEYS else to_taps)(self.word.text))
        # Three times misunderstood, anyone would do as the prompt says and press a key.
        if state.question is Question.CONFIRM and state.misunderstandings >= 3:
            self.used_keypad = True
            return Keys("1" if self._confirms(state) else "2")
        clips = self._speak(state)
        self.seconds_spoken += len(splice(clips)) / RATE
        return self._channel.hear(clips, state.question.mode)

    def _speak(self, state: State) -> Clips:
        word, recordings = self.word, self._recordings
        match state.question:
            case Question.WORD:
                return (word.clip,)
            case Question.WORD_AND_LETTERS:
                return (word.clip, *recordings.letters(word.speaker, word.text))
            case Question.LETTERS:
                return recordings.letters(word.speaker, word.text)
            case Question.CODE_WORDS:
                return recordings.letters(word.speaker, word.text, "nato")
            case Question.CHOICE if state.choice and (letters := _true_alternative(state.choice, word.text)):
                return recordings.letters(word.speaker, letters)
        reply = "yes" if self._confirms(state) else "no"
        return recordings.reply(word.speaker, reply, self._rng, again=state.misunderstandings > 0)

    def _confirms(self, state: State) -> bool:
        if state.question is Question.CONFIRM and state.candidates[0].spelling.lower() == self.word.text:
            self.said_yes_to = state.candidates[0].spelling
        return self.said_yes_to is not None


def splice(clips: Sequence[Path]) -> Samples:
    return np.concatenate([_trimmed(clip) for clip in clips]) if len(clips) > 1 else read_audio(clips[0])


@cache
def _trimmed(clip: Path) -> Samples:
    samples = read_audio(clip)
    loud = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 50)
    return samples[max(0, loud[0] - _MARGIN) : loud[-1] + _MARGIN]


def _true_alternative(choice: Choice, word: str) -> str | None:
    """A caller answers about the place, whatever else is wrong with the spellings."""
    fitting = [a for a in choice.alternatives if word.startswith(choice.before + a) or word.endswith(a + choice.after)]
    return max(fitting, key=lambda a: (choice.spelling(a) == word, len(a)), default=None)


def _rows(table: Path) -> list[tuple[dict[str, str], Path]]:
    return [(row, table.parent / row["path"]) for row in read_records(table)]
