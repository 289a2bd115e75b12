"""What a telephone or a studio does to a voice, imitated on its log filter-bank energies.

The ranges are assumed. One unit is 4.3 dB.
"""

import numpy as np
from scipy import ndimage

from recipes.acoustic.features import Floats

SUPPRESSION_CHANCE, COMPRESSION_CHANCE, WAVERING_CHANCE = 0.25, 0.25, 0.5


def suppress_noise(features: Floats, rng: np.random.Generator) -> Floats:
    """Whatever is weak is made weaker, soft consonants included."""
    level = ndimage.uniform_filter(features, (3, rng.choice([3, 15, 40])))
    weakness = level.max() - rng.uniform(4, 9) - level
    return np.asarray(features - (weakness * rng.uniform(0.3, 1.5)).clip(0, rng.uniform(1.5, 5)), np.float32)


def compress_bands(features: Floats, rng: np.random.Generator) -> Floats:
    """Each wide band is evened out over time."""
    level = ndimage.uniform_filter(features, (rng.integers(3, 12), rng.choice([20, 40, 80])))
    gain = (level.max(axis=0) - level).clip(max=rng.uniform(3, 6)) * rng.uniform(0.2, 0.7)
    return np.asarray(features + gain - rng.uniform(0, 0.7), np.float32)


def random_gains(shape: tuple[int, ...], knots: tuple[int, int], rng: np.random.Generator) -> Floats:
    """A smooth surface through so many random points in time and in frequency."""
    gains = rng.standard_normal(knots)
    return np.asarray(ndimage.zoom(gains, np.divide(shape, knots), order=1, mode="nearest"), np.float32)


def processed(features: Floats, rng: np.random.Generator, *, has_talker: bool) -> Floats:
    """Compression would raise another talker to the caller's level, so it is left out when there is one."""
    features = features + random_gains((1, features.shape[1]), (1, 9), rng) * rng.uniform(0, 1.1)
    if rng.random() < WAVERING_CHANCE:
        features = features + random_gains(features.shape, (2 + len(features) // 10, 5), rng) * rng.uniform(0, 0.9)
    if rng.random() < SUPPRESSION_CHANCE:
        features = suppress_noise(features, rng)
    if not has_talker and rng.random() < COMPRESSION_CHANCE:
        features = compress_bands(features, rng)
    return features
