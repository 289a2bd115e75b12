"""Finds where an utterance starts and ends in a stream of audio.

WebRTC's voice activity detector costs almost nothing, but misses quiet speech and takes steady noise for speech. So
it hears the audio levelled, and a frame counts only if it also stands out from the quietest recent frames.
"""

from collections import deque
from typing import NamedTuple

import numpy as np
import webrtcvad

from dialogue.audio.io import RATE, Samples

FRAME = RATE // 50
_FRAMES_A_SECOND = RATE // FRAME

_LEAD_IN_FRAMES = 30
"""Kept from before speech is certain, so that a soft first consonant is not cut."""
_TAIL_FRAMES = 15
"""Kept after speech; the rest of a pause is not worth decoding."""
_ONSET_FRAMES = 6
"""Of speech among the lead-in; a click has fewer."""
_RESUME_FRAMES = 3
_NOTICE_FRAMES = 25
_FLOOR_FRAMES = 2 * _FRAMES_A_SECOND

# Levels are in decibels below full scale.
QUIETEST_SPEECH = -70.0
_MUTED = -95.0
"""A muted line says nothing of the noise that will come back with the sound."""
_ABOVE_FLOOR = 6.0
_BELOW_PEAK = 30.0
_LEVELLED_FLOOR = -55.0
_MOST_GAIN = 30.0


class _Frame(NamedTuple):
    samples: Samples
    level: float
    voiced: bool


class Endpointer:
    """Listens for one utterance, which ends after `pause` seconds without speech, or `longest` seconds in all."""

    def __init__(self, *, pause: float, longest: float) -> None:
        self.started = False
        self.ended = False
        self.cut_short = False
        """Whether it ended only because it was too long."""
        self._pause_frames = round(pause * _FRAMES_A_SECOND)
        self._frames_left = round(longest * _FRAMES_A_SECOND)
        self._detector = webrtcvad.Vad(2)
        self._unframed: Samples = np.zeros(0, np.float32)
        self._levels: deque[float] = deque(maxlen=_FLOOR_FRAMES)
        self._held: deque[_Frame] = deque(maxlen=_LEAD_IN_FRAMES)
        self._floor = self._peak = QUIETEST_SPEECH
        self._speech_run = 0
        self._quiet_frames = 0

    @property
    def ending(self) -> bool:
        """Whether the pause is nearly over, with nothing more to decode unless the speaker goes on."""
        return self._quiet_frames > max(_TAIL_FRAMES, self._pause_frames - _NOTICE_FRAMES)

    def feed(self, samples: Samples, *, louder_than: float = QUIETEST_SPEECH) -> Samples:
        """The part of the audio so far that is now worth decoding. Only sound `louder_than` can start an utterance."""
        audio = np.concatenate([self._unframed, samples])
        whole = len(audio) - len(audio) % FRAME
        self._unframed = audio[whole:]
        speech = [audio[:0]]
        for frame in audio[:whole].reshape(-1, FRAME):
            if self.ended:
                break
            self._held.append(self._measure(frame, QUIETEST_SPEECH if self.started else louder_than))
            if self._continues() if self.started else self._starts():
                speech += (held.samples for held in self._held)
                self._held.clear()
        return np.concatenate(speech)

    def _measure(self, samples: Samples, louder_than: float) -> _Frame:
        centred = samples - samples.mean()
        level = float(10 * np.log10(np.dot(centred, centred) / FRAME + 1e-10))
        if level > _MUTED:
            self._levels.append(level)
            self._floor = sorted(self._levels)[len(self._levels) // 12]
        gain = 10 ** (min(max(_LEVELLED_FLOOR - self._floor, 0), _MOST_GAIN) / 20)
        pcm = (centred * (gain * 32767)).clip(-32767, 32767).astype("<i2")
        return _Frame(samples, level, self._detector.is_speech(pcm.tobytes(), RATE) and level > louder_than)

    def _speech_level(self) -> float:
        return max(self._floor + _ABOVE_FLOOR, self._peak - _BELOW_PEAK)

    def _starts(self) -> bool:
        # Earlier frames are judged again, as the floor is unknown in a stream that opens with speech.
        threshold = self._speech_level()
        speech = [frame.level for frame in self._held if frame.voiced and frame.level > threshold]
        if len(speech) >= _ONSET_FRAMES:
            self.started, self._peak = True, max(speech)
        return self.started

    def _continues(self) -> bool:
        frame = self._held[-1]
        self._speech_run = self._speech_run + 1 if frame.voiced and frame.level > self._speech_level() else 0
        if self._speech_run >= _RESUME_FRAMES:
            self._peak = max(self._peak, frame.level)
            self._quiet_frames = 0
        else:
            self._quiet_frames += 1
        self._frames_left -= 1
        paused = self._quiet_frames >= self._pause_frames
        self.cut_short = self._frames_left <= 0 and not paused
        self.ended = paused or self.cut_short
        return self._quiet_frames <= _TAIL_FRAMES
