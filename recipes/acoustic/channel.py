"""What lies between a caller's mouth and the recognizer: the room, other talkers, noise and a telephone line.

All the ranges are assumed, and chosen to be wider than any one measured condition.
"""

import io
from collections.abc import Callable

import numpy as np
import soundfile
import soxr
from scipy import fft, ndimage, signal

from dialogue.audio.foreground import TARGET_PEAK
from dialogue.audio.io import TELEPHONE_RATE
from recipes.acoustic.features import RATE, Floats

PACKET = TELEPHONE_RATE // 50
# Decibels under the caller. A dry voice any nearer could not be told from a caller who trails off.
DISTANT_TALKER_DB, DRY_TALKER_DB = (8, 24), (14, 28)

Talker = Callable[[int], Floats]
"""Gives so many samples of somebody else's speech."""


def active_level(samples: Floats) -> float:
    """The root mean square of the sound, leaving out its pauses."""
    power = ndimage.uniform_filter1d(samples**2, RATE // 50)[:: RATE // 100]
    return float(np.sqrt(power[power >= np.median(power)].mean().clip(min=1e-12)))


def mixed_in(samples: Floats, other: Floats, level: float, decibels_under: float) -> Floats:
    return np.asarray(samples + other * (level / active_level(other) * 10 ** (-decibels_under / 20)), np.float32)


def coloured_noise(length: int, rng: np.random.Generator) -> Floats:
    noise = signal.lfilter([1], [1, -rng.choice([0, 0.6, 0.9, 0.97, 0.99])], rng.standard_normal(length))
    return np.asarray(noise / noise.std(), np.float32)


def reverberate(samples: Floats, echo_decibels: float, rng: np.random.Generator) -> Floats:
    """`echo_decibels` is the echo's strength against the direct sound; it grows with distance."""
    length = int(rng.uniform(0.1, 0.6) * RATE)
    response = rng.standard_normal(length) * np.exp(-6.9 * np.arange(length) / length)
    response *= 10 ** (echo_decibels / 20) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(signal.oaconvolve(samples, response.astype(np.float32))[: len(samples)], np.float32)


def compress(samples: Floats, rng: np.random.Generator) -> Floats:
    """Even out the loudness, as studios and telephones do."""
    level = np.sqrt(ndimage.uniform_filter1d(samples**2, int(rng.uniform(0.02, 0.1) * RATE)).clip(min=0))
    return np.asarray(samples / (level + level.max() / 30 + 1e-6) ** rng.uniform(0.3, 0.8), np.float32)


def with_other_talkers(samples: Floats, level: float, talker: Talker, rng: np.random.Generator) -> Floats:
    others = np.sum([talker(len(samples)) for _ in range(rng.choice([1, 2, 4], p=[0.7, 0.2, 0.1]))], axis=0)
    is_distant = rng.random() < 0.8
    if is_distant:
        others = reverberate(others, rng.uniform(-3, 25), rng)
    decibels = rng.uniform(*(DISTANT_TALKER_DB if is_distant else DRY_TALKER_DB))
    mixture = mixed_in(samples, others, level, decibels)
    if rng.random() < 0.2:  # they begin or stop while the caller speaks
        turn = rng.integers(len(samples))
        quiet = slice(0, turn) if rng.random() < 0.5 else slice(turn, None)
        mixture[quiet] = samples[quiet]
    return mixture


def band_limit(narrow: Floats, rng: np.random.Generator) -> Floats:
    low = rng.uniform(100, 400) if rng.random() < 0.8 else 1
    high = rng.uniform(3000, 3800) if rng.random() < 0.85 else TELEPHONE_RATE / 2
    size = fft.next_fast_len(len(narrow) + PACKET, real=True)
    corners = [low * rng.uniform(0.3, 0.8), low, high, high + rng.uniform(80, 350)]
    gain = np.interp(fft.rfftfreq(size, 1 / TELEPHONE_RATE), corners, [0, 1, 1, 0])
    return np.asarray(fft.irfft(fft.rfft(narrow, size) * gain, size)[: len(narrow)], np.float32)


def lose_packets(narrow: Floats, rng: np.random.Generator) -> None:
    """A lost packet is silent, or is concealed by a fading copy of the one before."""
    packets = narrow[: len(narrow) // PACKET * PACKET].reshape(-1, PACKET)
    concealment = rng.choice([0, 0.7])
    for lost in np.flatnonzero(rng.random(len(packets)) < rng.uniform(0.01, 0.05)):
        packets[lost] = packets[lost - 1] * concealment


def telephone(samples: Floats, rng: np.random.Generator) -> Floats:
    narrow = band_limit(soxr.resample(samples, RATE, TELEPHONE_RATE), rng)
    narrow *= rng.uniform(0.1, 0.8) / max(np.abs(narrow).max(), 1e-4)
    coded = io.BytesIO()
    codec = str(rng.choice(["ULAW", "ALAW", "GSM610"], p=[0.55, 0.15, 0.3]))
    soundfile.write(coded, narrow, TELEPHONE_RATE, codec, format="WAV")
    coded.seek(0)
    decoded = soundfile.read(coded, frames=len(narrow), dtype="float32")[0]
    if rng.random() < 0.15:
        lose_packets(decoded, rng)
    return np.asarray(soxr.resample(decoded, TELEPHONE_RATE, RATE), np.float32)


def through_a_room_and_a_line(samples: Floats, level: float, talker: Talker | None, rng: np.random.Generator) -> Floats:
    """`level` is the caller's, which the silence around them would otherwise lower."""
    if rng.random() < 0.25:
        samples = reverberate(samples, -rng.uniform(2, 18), rng)
    if talker:
        samples = with_other_talkers(samples, level, talker, rng)
    if rng.random() < (0.8 if talker else 0.3):
        samples = mixed_in(samples, coloured_noise(len(samples), rng), level, rng.uniform(12, 30 if talker else 40))
    if rng.random() < (0.04 if talker else 0.15):
        samples = compress(samples, rng)
    if rng.random() < (0.72 if talker else 0.35):
        samples = telephone(samples, rng)
    peak = TARGET_PEAK * 10 ** rng.uniform(-0.25, 0.15)
    return np.asarray(samples * (peak / max(np.abs(samples).max(), 1e-4)), np.float32)
