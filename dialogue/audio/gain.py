"""Bring speech to the level the model was trained at, and drop the silence around it, as it arrives."""

import numpy as np

from dialogue.audio.io import RATE, Samples

# Assumed, not fitted.
TARGET_PEAK = 0.4
FRAME = RATE // 50
MARGIN = RATE // 4  # silence kept on each side; weak sounds such as f and th hide in it
LOOK_AHEAD = RATE // 4  # lets the gain settle on a word's vowel before its first consonant goes out
SURE_RANGE = 20.0  # loudest frame over quietest: speech has surely begun
LEAST_RANGE = 2.0  # anything steadier is hiss or hum
QUIETEST_FRAME = 2e-5  # under one step of 16-bit audio
NOISE_PERCENTILE = 5
# A frame is speech if it is this far above the noise, within these bounds below the loudest frame.
OVER_NOISE = 2.5
WIDEST_SPEECH_RANGE, NARROWEST_SPEECH_RANGE = 100, 4

_NOTHING = np.zeros(0, np.float32)


class GainNormaliser:
    def __init__(self) -> None:
        self._held: Samples = _NOTHING
        self._levels: list[float] = []  # of every whole frame so far
        self._released = 0  # samples released or dropped
        self._started = False
        self._peak = 0.0

    def feed(self, samples: Samples) -> Samples:
        self._take(samples)
        if not self._started and self._range() < SURE_RANGE:
            return _NOTHING
        return self._release(len(self._held) - LOOK_AHEAD)

    def finish(self, samples: Samples = _NOTHING) -> Samples:
        self._take(samples)
        if not self._started and self._range() < LEAST_RANGE:
            return _NOTHING
        return self._release(len(self._held))

    def _take(self, samples: Samples) -> None:
        self._held = np.concatenate([self._held, samples])
        fresh = self._held[len(self._levels) * FRAME - self._released :]
        frames = fresh[: len(fresh) // FRAME * FRAME].reshape(-1, FRAME)
        self._levels += np.maximum(frames.std(axis=1), QUIETEST_FRAME).tolist()

    def _range(self) -> float:
        return max(self._levels) / min(self._levels) if self._levels else 0

    def _release(self, available: int) -> Samples:
        """Silence at the end stays held: it goes out only if more speech follows."""
        levels = np.array(self._levels)
        loudest, floor = levels.max(), np.percentile(levels, NOISE_PERCENTILE)
        threshold = min(max(OVER_NOISE * floor, loudest / WIDEST_SPEECH_RANGE), loudest / NARROWEST_SPEECH_RANGE)
        loud = np.flatnonzero(levels >= threshold)
        start = 0 if self._started else max(0, int(loud[0]) * FRAME - MARGIN)
        stop = min(
            available, (int(loud[-1]) + 1) * FRAME + MARGIN - self._released, len(levels) * FRAME - self._released
        )
        if stop <= start:
            return _NOTHING
        speech = self._held[start:]
        self._peak = max(self._peak, float(np.abs(speech).max()))
        self._held, self._released, self._started = self._held[stop:], self._released + stop, True
        return np.asarray(speech[: stop - start] * (TARGET_PEAK / self._peak), np.float32)
