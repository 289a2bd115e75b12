"""Notices audio that Asterisk labels as 16-bit at 8 kHz when it is not.

Dialled without c(slin), Asterisk sends the caller's own codec under that label, and older releases do the same with
wider linear audio. A frame's size alone does not tell, since a line may use packets of 10 or 40 ms. So wider audio is
known by coming faster than time passes, and a codec by its bytes: read as 16-bit samples they are very loud, and the
low bytes are distributed as the high ones are, which is never so of sound.
"""

import time

import numpy as np

from dialogue.service.telephone.line import FRAME

_USUAL_BYTES = 2 * FRAME
_BYTES_A_SECOND = 50 * _USUAL_BYTES
_WIDER_BYTES = (640, 960, 1280, 1764, 1920)  # 20 ms at 16, 24, 32, 44.1 and 48 kHz
_FASTEST = 1.5
_EARLY_SECONDS = 1
_BYTES_JUDGED = 4000
_LOUD = 4000
_ALIKE = 0.2
"""Total variation distance between the distributions of the two bytes."""


class CodecCheck:
    def __init__(self) -> None:
        self._connected = time.monotonic()
        self._wide_seconds = 0.0
        self._unjudged = bytearray()

    def is_wrong(self, frame: bytes) -> bool:
        if len(frame) == _USUAL_BYTES:
            return False
        if len(frame) % 2:
            return True
        if len(frame) in _WIDER_BYTES:
            self._wide_seconds += len(frame) / _BYTES_A_SECOND
            return self._wide_seconds > _FASTEST * (time.monotonic() - self._connected) + _EARLY_SECONDS
        self._unjudged += frame
        if len(self._unjudged) < _BYTES_JUDGED:
            return False
        audio, self._unjudged = bytes(self._unjudged), bytearray()
        return _is_coded(audio)


def _is_coded(audio: bytes) -> bool:
    pairs = np.frombuffer(audio, np.uint8).reshape(-1, 2)
    low, high = (np.bincount(column >> 3, minlength=32) / len(pairs) for column in pairs.T)
    loudness = np.abs(np.frombuffer(audio, "<i2").astype(np.int32)).mean()
    return bool(loudness > _LOUD and np.abs(low - high).sum() / 2 < _ALIKE)
