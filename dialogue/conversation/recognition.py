"""From one recording, whole or streamed, to ranked spellings. The library and the server both hear through this."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.audio.endpointing import Endpointer
from dialogue.audio.io import RATE, Samples
from dialogue.conversation.turn_taking import ENDPOINT_SILENCE
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.limits import MAX_CLIP_SECONDS, check_at_most
from dialogue.results import Result
from dialogue.speech.hypotheses import Mode, RecognitionResult

_LIVE_SECOND_PASS_SECONDS = 1.0
"""Somebody whose pause ended the stream is waiting. Other requests wait their turn, so that load changes no answer."""


@dataclass(frozen=True)
class Clip:
    samples: Samples
    name: str = "audio"
    """What errors call it."""


@dataclass(frozen=True)
class Recognition:
    """How to hear a word, and what else is known about it."""

    engine: Engine
    scope: Scope
    mode: Mode
    n: int
    spelled: Clip | None = None
    keys: str | None = None
    refused: Sequence[str] = ()

    def hear(
        self, said: Clip | None, first_pass: RecognitionResult | None = None, deadline: float | None = None
    ) -> Result:
        """`first_pass` is what the recognizer made of `said`, if it has decoded it already."""
        heard = [self._first_pass(said, self.mode, first_pass)] if said else []
        heard += [self._first_pass(self.spelled, Mode.LETTERS)] if self.spelled else []
        clips = [(clip, mode) for clip, mode in ((said, self.mode), (self.spelled, Mode.LETTERS)) if clip]
        hearing = self.engine.hearing
        whole = hearing.evidence(heard, self.keys, self.refused)
        keyed = Evidence(keys=whole.keys, refused=whole.refused)
        for at, (clip, mode) in enumerate(clips):
            others = reduce(Evidence.with_heard, heard[:at] + heard[at + 1 :], keyed)
            heard[at] = hearing.second_pass(
                clip.samples, heard[at], mode, self.scope, earlier=others, deadline=deadline
            )
        return hearing.rank(hearing.evidence(heard, self.keys, self.refused), self.scope, self.n)

    def _first_pass(self, clip: Clip, mode: Mode, decoded: RecognitionResult | None = None) -> RecognitionResult:
        heard = self.engine.models.recognizer.recognize(clip.samples, mode) if decoded is None else decoded
        if not heard:
            raise NoSpeechError(f"{clip.name}: no speech was heard")
        return heard


class StreamRecognition:
    """Decodes samples while they arrive."""

    def __init__(self, recognition: Recognition, *, until_pause: bool) -> None:
        self._recognition = recognition
        self._decoding = recognition.engine.models.recognizer.start(recognition.mode)
        self._endpointer = None
        if until_pause:
            self._endpointer = Endpointer(pause=ENDPOINT_SILENCE[recognition.mode], longest=MAX_CLIP_SECONDS + 1)
        self._speech: list[Samples] = []
        self._length = 0

    def feed(self, samples: Samples) -> bool:
        """Whether the caller has finished speaking."""
        self._length += len(samples)
        check_at_most(self._length / RATE, MAX_CLIP_SECONDS, "seconds of audio")
        speech = self._endpointer.feed(samples) if self._endpointer else samples
        self._speech.append(speech)
        self._decoding.feed(speech)
        return bool(self._endpointer and self._endpointer.ended)

    def finish(self) -> Result:
        if not self._length:
            raise no_audio()
        first_pass = self._decoding.finish()
        deadline = time.monotonic() + _LIVE_SECOND_PASS_SECONDS if self._endpointer else None
        return self._recognition.hear(Clip(np.concatenate(self._speech)), first_pass, deadline)

    def close(self) -> None:
        self._decoding.close()


def no_audio() -> InvalidInputError:
    return InvalidInputError("the stream ended with no audio", reason="BAD_AUDIO")
