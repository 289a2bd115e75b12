"""Hands a decoder the caller's part of an utterance that is still arriving.

The model tells the caller from other talkers by level, so it needs one gain throughout, and the caller's level is not
known until they have spoken. So nothing is released until the network has enough audio to begin with, which delays
nothing and makes a short turn the same as a whole recording. If a much louder voice comes after that, what was released
was not the caller, and the decoder must start again.
"""

from typing import NamedTuple

import numpy as np

from dialogue.audio.foreground import FRAME, Levels, foreground_span, frame_levels, speech_gain
from dialogue.audio.io import RATE, Samples

FIRST_RELEASE = 2 * RATE  # Vosk waits for a chunk and the look-ahead, 2.3 s in all
LATER_RELEASE = RATE // 4
RESTART_RATIO = 1.8  # 5 dB; the model was trained over that range of levels
MOST_RESTARTS = 3

_NOTHING = np.zeros(0, np.float32)


class Release(NamedTuple):
    samples: Samples = _NOTHING
    restart: bool = False
    """Whether these replace all that went before."""


class ForegroundStream:
    def __init__(self) -> None:
        self._pieces: list[Samples] = [_NOTHING]
        self._unjudged = 0
        self._levels: Levels = _NOTHING
        self._released = 0  # the place up to which audio has gone out
        self._gain = 0.0
        self._restarts = 0

    def caller_levels(self) -> Levels:
        span = foreground_span(self._levels) or slice(0, 0)
        return self._levels[span.start // FRAME : span.stop // FRAME]

    def feed(self, samples: Samples, *, last: bool = False) -> Release:
        """Sound after the caller's latest is held back: it goes out only if they speak again."""
        self._pieces.append(samples)
        self._unjudged += len(samples)
        if self._unjudged < LATER_RELEASE and not last:
            return Release()
        audio = np.concatenate(self._pieces)
        self._pieces, self._unjudged = [audio], 0
        self._levels = np.concatenate([self._levels, frame_levels(audio[len(self._levels) * FRAME :])])
        span = foreground_span(self._levels)
        if span is None or (len(speech := audio[span]) < FIRST_RELEASE and not (self._gain or last)):
            return Release()
        gain, stop = speech_gain(speech), span.start + len(speech)
        restart = not self._gain or (self._gain > RESTART_RATIO * gain and (last or self._restarts < MOST_RESTARTS))
        if restart:
            self._restarts += bool(self._gain)
            self._gain, self._released = gain, span.start
        fresh, self._released = audio[self._released : stop], max(self._released, stop)
        return Release((fresh * np.float32(self._gain)).clip(-1, 1), restart)
