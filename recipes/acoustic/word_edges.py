"""How a word that is said alone begins and ends.

Its last consonant may be released as loudly as a vowel, so that only its length tells a final t from ts. Its first is
often half lost to a noise gate or to a recording that starts late. The ranges are assumed.
"""

import numpy as np
from scipy import ndimage, signal

from recipes.acoustic.features import RATE, Floats

VOWEL_BAND = signal.butter(2, (250, 1200), "bandpass", fs=RATE, output="sos")
VOWEL_RANGE_DB = 13
RAMP = RATE // 50
LOUD_ENDING_CHANCE, LOUDEST_ENDING_DB = 0.4, 13
LATE_GATE_CHANCE, MOST_LOST = 0.45, 0.7  # of tight cuts; as a share of what comes before the first vowel


def vowel_span(samples: Floats) -> slice:
    """From the start of the first strong vowel to the end of the last."""
    power = ndimage.uniform_filter1d(signal.sosfilt(VOWEL_BAND, samples) ** 2, RATE // 50)
    strong = np.flatnonzero(power >= power.max() * 10 ** (-VOWEL_RANGE_DB / 10))
    return slice(strong[0], strong[-1] + 1)


def tight_span(samples: Floats, rng: np.random.Generator) -> slice:
    """Where an editor or a noise gate would cut."""
    loud = np.flatnonzero(np.abs(samples) >= np.abs(samples).max() * rng.uniform(0.01, 0.05))
    return slice(loud[0], loud[-1] + 1)


def gated_span(samples: Floats, rng: np.random.Generator) -> slice:
    span = tight_span(samples, rng)
    if rng.random() >= LATE_GATE_CHANCE:
        return span
    onset = np.clip(vowel_span(samples).start - span.start, 0, RATE // 6)
    return slice(span.start + int(onset * rng.uniform(0, MOST_LOST)), span.stop)


def with_loud_ending(samples: Floats, rng: np.random.Generator) -> Floats:
    """Sometimes. Only the hiss is raised, and never far above the vowels."""
    if rng.random() >= LOUD_ENDING_CHANCE:
        return samples
    ramp = ((np.arange(len(samples)) - vowel_span(samples).stop) / RAMP).clip(0, 1)
    hiss = np.diff(samples, prepend=0) * ramp / 2
    most = np.abs(samples).max() / (np.abs(hiss).max() + 1e-6) / 2
    gain = min(10 ** (rng.uniform(0, LOUDEST_ENDING_DB) / 20) - 1, most)
    return np.asarray(samples + gain * hiss, np.float32)
