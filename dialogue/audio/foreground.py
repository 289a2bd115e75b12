"""Finds the part of a recording in which the nearest talker speaks.

The caller is taken to be the loudest voice. Frames within CORE_DB of that peak are surely theirs, and the frames well
away from those show how loud the background is. The foreground runs from the first to the last sound that stands clear
of that background, with a margin at each end for weak consonants. In a quiet room this keeps a spelling that trails
off by 30 dB; among other talkers it keeps little but the core. What is left of other voices inside the span, the phone
model has learned to ignore, by their level.

Levels are in decibels below full scale, in the band that a telephone passes, so that rumble counts for nothing.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from dialogue.audio.io import RATE, Samples

Levels = NDArray[np.float32]

FRAME = RATE // 50
SILENCE_DB = -95.0  # under one step of 16-bit audio
TARGET_PEAK = 0.4  # what the phone model was trained at
SILENT_END = RATE // 20  # samples of digital silence that the phone model expects at each end
_BAND = slice(4, 80)  # 200 to 4,000 Hz, in bins of 50 Hz
_WINDOW = (np.hanning(FRAME + 2)[1:-1] ** 0.5 * 2 / FRAME).astype(np.float32)

# Chosen on speakers kept out of the train splits.
SMOOTHING_FRAMES = 5  # a median over these removes clicks
CORE_DB = 9.0
WIDEST_RANGE_DB = 35.0
OVER_BACKGROUND_DB = 10.0
BACKGROUND_PERCENTILES = (15, 70)
BACKGROUND_RANGE_DB = 14.0  # sound further above the quiet moments than this is likelier the caller, fading
LEAST_RANGE_DB = 6.0  # anything steadier is hiss or hum
MARGIN_FRAMES = 18


def frame_levels(samples: Samples) -> Levels:
    """One for each whole frame."""
    frames = samples[: len(samples) - len(samples) % FRAME].reshape(-1, FRAME)
    spectra = np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * _WINDOW)[:, _BAND]
    power = (spectra.real**2 + spectra.imag**2).sum(axis=1)
    return np.asarray(10 * np.log10(np.maximum(power, 10 ** (SILENCE_DB / 10))), np.float32)


def smoothed(levels: Levels) -> Levels:
    windows = sliding_window_view(np.pad(levels, SMOOTHING_FRAMES // 2, "edge"), SMOOTHING_FRAMES)
    return np.asarray(np.median(windows, axis=1), np.float32)


def foreground_span(levels: Levels) -> slice | None:
    """In samples; its stop may lie past the end. None if nothing in the levels is like speech."""
    if not len(levels):
        return None
    smooth = smoothed(levels)
    peak = smooth.max()
    if peak - levels.min() < LEAST_RANGE_DB:
        return None
    near_core = np.convolve(smooth >= peak - CORE_DB, np.ones(2 * MARGIN_FRAMES + 1))[MARGIN_FRAMES:-MARGIN_FRAMES]
    elsewhere = smooth[near_core == 0]
    quiet, usual = np.percentile(elsewhere if len(elsewhere) else [SILENCE_DB], BACKGROUND_PERCENTILES)
    background = min(usual, quiet + BACKGROUND_RANGE_DB)
    loud = np.flatnonzero(smooth >= np.clip(background + OVER_BACKGROUND_DB, peak - WIDEST_RANGE_DB, peak - CORE_DB))
    return slice(max(int(loud[0]) - MARGIN_FRAMES, 0) * FRAME, (int(loud[-1]) + 1 + MARGIN_FRAMES) * FRAME)


def speech_gain(samples: Samples) -> float:
    """What brings the voice to TARGET_PEAK. A knock or a click does not count, as it would make the voice distant."""
    peaks = np.abs(np.pad(samples, (0, -len(samples) % FRAME))).reshape(-1, FRAME).max(axis=1)
    return TARGET_PEAK / max(min(float(peaks.max()), 1.5 * float(smoothed(peaks).max())), 1e-5)


def foreground(samples: Samples) -> Samples:
    """The caller's part of a whole recording, at the model's level. Empty for silence or steady noise."""
    span = foreground_span(frame_levels(samples))
    if span is None:
        return samples[:0]
    return (samples[span] * np.float32(speech_gain(samples[span]))).clip(-1, 1)
