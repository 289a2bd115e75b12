"""From one recording, whole or streamed, to ranked spellings. The library and the server both hear through this."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dialogue.acquisition.scope import Scope
from dialogue.audio.endpointing import Endpointer
from dialogue.audio.io import RATE, Samples
from dialogue.conversation.turn_taking import ENDPOINT_SILENCE
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.limits import MAX_CLIP_SECONDS, check_at_most
from dialogue.results import Result
from dialogue.speech.hypotheses import Mode, RecognitionResult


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

    def hear(self, said: Clip | None, first_pass: RecognitionResult | None = None) -> Result:
        """`first_pass` is what the recognizer made of `said`, if it has decoded it already."""
        heard = [self._heard(said, self.mode, first_pass)] if said else []
        heard += [self._heard(self.spelled, Mode.LETTERS)] if self.spelled else []
        hearing = self.engine.hearing
        return hearing.rank(hearing.evidence(heard, self.keys, self.refused), self.scope, self.n)

    def _heard(self, clip: Clip, mode: Mode, first_pass: RecognitionResult | None = None) -> RecognitionResult:
        heard = self.engine.models.recognizer.recognize(clip.samples, mode) if first_pass is None else first_pass
        if not heard:
            raise NoSpeechError(f"{clip.name}: no speech was heard")
        return self.engine.hearing.second_pass(clip.samples, heard, mode, self.scope)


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
        return self._recognition.hear(Clip(np.concatenate(self._speech)), self._decoding.finish())

    def close(self) -> None:
        self._decoding.close()


def no_audio() -> InvalidInputError:
    return InvalidInputError("the stream ended with no audio", reason="BAD_AUDIO")
