"""Finds where the caller's utterance starts and ends in a stream of audio, while others may be talking.

WebRTC's voice activity detector costs almost nothing, but misses quiet speech, and takes steady noise and other people
for speech. So it hears the audio levelled, and a frame counts only if it also stands out:

- from the *floor*, the quietest recent frames, which is the steady noise;
- from the *background*, the loudest of the recent frames that were not the caller's, which is other talkers;
- and not far under the caller's own level, from this turn or an earlier one.

On a call's first turn, a distant voice in an otherwise quiet room cannot be told from a quiet caller. If a much louder
voice follows, the first is taken for background from then on, and the recognizer leaves it out.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import webrtcvad

from dialogue.audio.foreground import FRAME, SILENCE_DB, frame_levels
from dialogue.audio.io import RATE, Samples

_FRAMES_A_SECOND = RATE // FRAME

_LEAD_IN_FRAMES = 30
"""Kept from before speech is certain, so that a soft first consonant is not cut."""
_TAIL_FRAMES = 15
"""Kept after speech; the rest of a pause is not worth decoding."""
_ONSET_FRAMES = 5
"""Of speech among the lead-in; a click has fewer."""
_RESUME_FRAMES = 3
_NOTICE_FRAMES = 25
_FLOOR_FRAMES = 2 * _FRAMES_A_SECOND
_BACKGROUND_FRAMES = 3 * _FRAMES_A_SECOND
_RISE_FRAMES = 14
"""The latest frames may be the start of the caller's first syllable, so they are not yet background."""
_FADE_FRAMES = 4
_SETTLING_FRAMES = 40
_TRAILING_FRAMES = 3 * _FRAMES_A_SECOND // 2
"""For how long weak speech alone can keep a turn open."""

# Levels are in decibels below full scale. The margins were chosen on speakers kept out of the train splits.
QUIETEST_SPEECH = -70.0
_MUTED = SILENCE_DB + 1
_ABOVE_FLOOR = 6.0
_ONSET_ABOVE_FLOOR = 18.0
"""Asked until the background is known. A distant voice has less contrast, since its echo fills its pauses."""
_ABOVE_BACKGROUND = 3.0
_ONSET_ABOVE_BACKGROUND = 6.0
_BACKGROUND_PERCENTILE = 95
_BELOW_PEAK = 30.0
_SURELY_THE_CALLER = 9.0
"""This near to the caller's peak, sound is theirs however loud the background."""
_WEAK = 13.0
_ANOTHER_VOICE = 8.0
"""A voice louder by this much is nearer than the one that began the turn."""
_BELOW_EARLIER_TURN = 13.0
_LOWERED_AFTER_SILENCE = 8.0
"""A caller who was not heard may have moved away from the telephone."""
_LEVELLED_FLOOR = -55.0
_MOST_GAIN = 30.0


class _Frame(NamedTuple):
    samples: Samples
    level: float
    voiced: bool


def _low_level(levels: Sequence[float]) -> float:
    return sorted(levels)[len(levels) // 12]


class Endpointer:
    """Listens for one utterance, which ends after `pause` seconds without speech, or `longest` seconds in all.

    `caller_level` is that of the endpointer which heard the same caller's last turn.
    """

    def __init__(self, *, pause: float, longest: float, caller_level: float | None = None) -> None:
        self.started = False
        self.ended = False
        self.cut_short = False
        """Whether it ended only because it was too long."""
        self._pause_frames = round(pause * _FRAMES_A_SECOND)
        self._frames_left = round(longest * _FRAMES_A_SECOND)
        self._earlier_level = caller_level
        self._detector = webrtcvad.Vad(2)
        self._unframed: Samples = np.zeros(0, np.float32)
        self._levels: deque[float] = deque(maxlen=_FLOOR_FRAMES)
        self._others: deque[float] = deque(maxlen=_BACKGROUND_FRAMES)
        self._held: deque[_Frame] = deque(maxlen=_LEAD_IN_FRAMES)
        self._run: deque[float] = deque(maxlen=_RESUME_FRAMES)
        self._turn: list[float] = []
        self._floor = self._peak = QUIETEST_SPEECH
        self._quiet_frames = self._weak_frames = self._muted_frames = 0

    @property
    def ending(self) -> bool:
        """Whether the pause is nearly over, with nothing more to decode unless the speaker goes on."""
        return self._quiet_frames > max(_TAIL_FRAMES, self._pause_frames - _NOTICE_FRAMES)

    @property
    def caller_level(self) -> float | None:
        """To hand to the endpointer of the next turn."""
        if self.started:
            return self._peak
        return None if self._earlier_level is None else self._earlier_level - _LOWERED_AFTER_SILENCE

    def feed(self, samples: Samples, *, louder_than: float = QUIETEST_SPEECH) -> Samples:
        """The part of the audio so far that is now worth decoding. Only sound `louder_than` can start an utterance."""
        audio = np.concatenate([self._unframed, samples])
        whole = len(audio) - len(audio) % FRAME
        self._unframed = audio[whole:]
        speech = [audio[:0]]
        for frame, level in zip(audio[:whole].reshape(-1, FRAME), frame_levels(audio).tolist(), strict=True):
            if self.ended:
                break
            self._held.append(self._measure(frame, level, QUIETEST_SPEECH if self.started else louder_than))
            if self._continues() if self.started else self._starts():
                speech += (held.samples for held in self._held)
                self._held.clear()
        return np.concatenate(speech)

    def _measure(self, samples: Samples, level: float, louder_than: float) -> _Frame:
        self._muted_frames += level <= _MUTED
        if level > _MUTED:  # a muted line says nothing of the noise that will come back with the sound
            self._levels.append(level)
            self._floor = _low_level(self._levels)
        gain = 10 ** (min(max(_LEVELLED_FLOOR - self._floor, 0), _MOST_GAIN) / 20)
        pcm = ((samples - samples.mean()) * (gain * 32767)).clip(-32767, 32767).astype("<i2")
        return _Frame(samples, level, self._detector.is_speech(pcm.tobytes(), RATE) and level > louder_than)

    def _background(self) -> float:
        return sorted(self._others)[len(self._others) * _BACKGROUND_PERCENTILE // 100] if self._others else self._floor

    def _onset_level(self) -> float:
        earlier = SILENCE_DB if self._earlier_level is None else self._earlier_level
        if len(self._others) >= _SETTLING_FRAMES:
            return max(self._background() + _ONSET_ABOVE_BACKGROUND, earlier - _BELOW_EARLIER_TURN)
        # The frames in which a stream fades in are no floor. The digital silence of a noise gate is.
        is_gated = self._muted_frames > _RISE_FRAMES or self._held[-1].level <= _MUTED
        floor = SILENCE_DB if is_gated else _low_level(list(self._levels)[_FADE_FRAMES:] or [0])
        return max(floor + _ONSET_ABOVE_FLOOR, earlier - _SURELY_THE_CALLER)

    def _starts(self) -> bool:
        if len(self._held) > _RISE_FRAMES:
            self._others.append(self._held[-1 - _RISE_FRAMES].level)
        needed = self._onset_level()
        # Earlier frames are judged again, as the floor is unknown in a stream that opens with speech.
        speech = sorted(f.level for f in self._held if f.voiced and f.level > self._floor + _ABOVE_FLOOR)
        if len(speech) > _ONSET_FRAMES and speech[-_RESUME_FRAMES] > needed:
            self.started, self._peak = True, speech[-_RESUME_FRAMES]
        return self.started

    def _continues(self) -> bool:
        frame = self._held[-1]
        self._run.append(frame.level if frame.voiced else SILENCE_DB)
        self._turn.append(frame.level)
        sustained = min(self._run) if len(self._run) == _RESUME_FRAMES else SILENCE_DB
        self._peak = max(self._peak, sustained)
        earlier = self._turn[:-_RISE_FRAMES]
        if earlier and sustained > max(earlier) + _ANOTHER_VOICE:
            self._others += earlier
            del self._turn[:-_RISE_FRAMES]
        self._weak_frames = 0 if sustained > self._peak - _WEAK else self._weak_frames + 1
        # Behind a noise gate, all that has been heard so far is the word itself, which is no floor.
        is_gated = len(self._levels) < _SETTLING_FRAMES and self._muted_frames > _RISE_FRAMES
        over_others = min(self._background() + _ABOVE_BACKGROUND, self._peak - _SURELY_THE_CALLER)
        over_all = SILENCE_DB if is_gated else max(self._floor + _ABOVE_FLOOR, over_others)
        is_speech = sustained > max(over_all, self._peak - _BELOW_PEAK)
        self._quiet_frames = 0 if is_speech and self._weak_frames < _TRAILING_FRAMES else self._quiet_frames + 1
        self._frames_left -= 1
        paused = self._quiet_frames >= self._pause_frames
        self.cut_short = self._frames_left <= 0 and not paused
        self.ended = paused or self.cut_short
        return self._quiet_frames <= _TAIL_FRAMES
