"""From audio to what Whisper's encoder takes: the frames that hold speech, as a log-mel spectrogram."""

import functools

import numpy as np
from numpy.typing import NDArray

from dialogue.audio.io import RATE, Samples

FRAME = RATE // 50
"""Samples in one frame of the encoder."""
MAX_FRAMES = 1500

_WINDOW, _HOP, _BANDS = 400, 160, 80
_DECADES = 8  # of power, from the peak down to the floor
LOG_PEAK = (
    0.5  # fixed, so that loudness does not matter and padding always has one value; converted models depend on it
)
LEAD_FRAMES, _TAIL_FRAMES = 4, 4  # of padding, computed with the speech

_MARGIN_FRAMES = 5  # kept around anything audible; weak sounds such as f and th hide there
_NOISY_MARGIN_FRAMES = 12  # in noise, whole syllables do
_REACH_FRAMES = 22  # how far a word may extend beyond its loud part
_SPEECH_RANGE = 30.0  # its loudest frame over the weakest that matters
_LEAST_RANGE = 2.0  # loudest frame over quietest: anything steadier is hiss or hum
_QUIETEST_FRAME = 2e-5  # under one step of 16-bit audio


def speech_only(samples: Samples) -> Samples:
    """Without silence or distant talk at the ends, and with pauses shortened. Empty if nothing stands out."""
    frames = np.pad(samples, (0, -len(samples) % FRAME)).reshape(-1, FRAME)
    levels = np.maximum(frames[: len(samples) // FRAME].std(axis=1), _QUIETEST_FRAME)
    if not len(levels) or levels.max() < _LEAST_RANGE * levels.min():
        return samples[:0]
    # The fifth loudest frame, so that a click does not set the scale.
    loudest, floor = np.sort(levels)[-5:][0], np.percentile(levels, 10)
    audible = levels >= min(max(2.5 * floor, loudest / _SPEECH_RANGE), loudest / 4)
    loud = np.flatnonzero(levels >= min(max(10 * floor, loudest / _SPEECH_RANGE), loudest / 3))
    is_noisy = floor > loudest / _SPEECH_RANGE
    margin = _NOISY_MARGIN_FRAMES if is_noisy else _MARGIN_FRAMES
    keep = np.convolve(audible, np.ones(2 * margin + 1))[margin:][: len(frames)] > 0
    keep[: max(0, loud[0] - _REACH_FRAMES)] = keep[loud[-1] + 1 + _REACH_FRAMES :] = False
    return np.asarray(frames[keep].ravel(), np.float32)


def log_mel(samples: Samples, frames: int | None = None) -> NDArray[np.float32]:
    """As [band, 2 x frames]. `frames` defaults to as few as hold the samples."""
    frames = frames or min(MAX_FRAMES, LEAD_FRAMES + -(-len(samples) // FRAME) + _TAIL_FRAMES)
    padded = np.pad(samples, (LEAD_FRAMES * FRAME + _WINDOW // 2, frames * FRAME))
    windows = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::_HOP][: 2 * frames]
    power = np.abs(np.fft.rfft(windows * np.hanning(_WINDOW + 1)[:-1])) ** 2
    # einsum, as a BLAS product would start threads of its own
    bands = np.einsum("bf,tf->bt", _mel_filters(), power)
    relative = np.log10(np.maximum(bands / (bands.max() or 1), 10.0**-_DECADES))
    return np.ascontiguousarray((relative + LOG_PEAK + 4) / 4, np.float32)


@functools.cache
def _mel_filters() -> NDArray[np.float64]:
    """Slaney's: triangles of equal area, on a scale that is linear up to 1 kHz (15 mel) and logarithmic above."""
    log_step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(RATE / 2 / 1000) / log_step, _BANDS + 2)
    edges = np.where(mels < 15, mels * 1000 / 15, 1000 * np.exp(log_step * (mels - 15)))
    hertz = np.fft.rfftfreq(_WINDOW, 1 / RATE)
    triangles = [(edges[band : band + 3], 2 / (edges[band + 2] - edges[band])) for band in range(_BANDS)]
    return np.array([np.interp(hertz, corners, [0, height, 0]) for corners, height in triangles])
