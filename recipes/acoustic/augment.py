"""Make one recording sound like many speakers, rooms and lines."""

import io
from typing import NamedTuple

import numpy as np
import soundfile
import soxr
from scipy import ndimage, signal

from recipes.acoustic.features import RATE, Floats, filter_bank
from recipes.acoustic.network import MEL_BINS, SUBSAMPLING

HOP, FIRST_CENTRE = 160, 200  # of the filter bank's frames, in samples


class Manner(NamedTuple):
    """The ranges by which a source's voices are changed."""

    pitch: tuple[float, float]
    pace: tuple[float, float]


class Augmented(NamedTuple):
    features: Floats
    seconds: Floats
    """For each output frame, its moment in the clean clip."""


def coloured_noise(length: int, rng: np.random.Generator) -> Floats:
    noise = signal.lfilter([1], [1, -rng.choice([0, 0.6, 0.9, 0.98])], rng.standard_normal(length))
    return np.asarray(noise / noise.std(), np.float32)


def non_speech(rng: np.random.Generator) -> Floats:
    """A second or so of hiss, bursts, hum or chords."""
    time = np.arange(int(rng.uniform(0.5, 1.5) * RATE)) / RATE
    sound = coloured_noise(len(time), rng)
    if rng.random() < 0.5:
        pitches = rng.uniform(50, 1700, rng.integers(1, 5))
        sound = sound * 0.02 + np.sin(2 * np.pi * pitches[:, None] * time).sum(0)
    if rng.random() < 0.5:
        sound = sound * np.exp(-(time % rng.uniform(0.2, 1)) * rng.uniform(3, 60))
    return np.asarray(sound / np.abs(sound).max() * 0.5, np.float32)


def reverberate(samples: Floats, rng: np.random.Generator) -> Floats:
    length = int(rng.uniform(0.1, 0.6) * RATE)
    response = rng.standard_normal(length) * np.exp(-6.9 * np.arange(length) / length)
    response *= 10 ** (-rng.uniform(2, 18) / 20) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(signal.oaconvolve(samples, response.astype(np.float32))[: len(samples)], np.float32)


def telephone(samples: Floats, rng: np.random.Generator) -> Floats:
    narrow = soxr.resample(samples, RATE, 8000)
    if rng.random() < 0.4:
        narrow = signal.sosfilt(signal.butter(3, rng.uniform(100, 320), "high", fs=8000, output="sos"), narrow)
    coded = io.BytesIO()
    soundfile.write(coded, narrow.clip(-1, 1), 8000, str(rng.choice(["ULAW", "GSM610"])), format="WAV")
    coded.seek(0)
    decoded = soundfile.read(coded, frames=len(narrow), dtype="float32")[0]
    return np.asarray(soxr.resample(decoded, 8000, RATE), np.float32)


def compress(samples: Floats, rng: np.random.Generator) -> Floats:
    """Even out the loudness, as studios and telephones do."""
    level = np.sqrt(ndimage.uniform_filter1d(samples**2, int(rng.uniform(0.02, 0.1) * RATE)).clip(min=0))
    return np.asarray(samples / (level + level.max() / 30 + 1e-6) ** rng.uniform(0.3, 0.8), np.float32)


def tight_span(samples: Floats, rng: np.random.Generator) -> slice:
    """Where an editor or a noise gate would cut."""
    loud = np.flatnonzero(np.abs(samples) >= np.abs(samples).max() * rng.uniform(0.01, 0.05))
    return slice(loud[0], loud[-1] + 1)


def through_a_room_and_a_line(samples: Floats, rng: np.random.Generator) -> Floats:
    if rng.random() < 0.2:
        samples = reverberate(samples, rng)
    if rng.random() < 0.2:
        samples = compress(samples, rng)
    samples = samples * (0.5 / max(np.abs(samples).max(), 1e-4))
    if rng.random() < 0.3:
        samples = samples + coloured_noise(len(samples), rng) * samples.std() * 10 ** (-rng.uniform(10, 45) / 20)
    if rng.random() < 0.45:
        samples = telephone(samples, rng)
    return np.asarray(samples * 10 ** rng.uniform(-0.45, 0.15), np.float32)


def recolour(features: Floats, rng: np.random.Generator) -> Floats:
    """Shift the formants a little and apart, tilt the spectrum, and blank a band."""
    bins = np.arange(MEL_BINS)
    shifts = np.interp(bins, np.linspace(0, MEL_BINS, 6), np.r_[0, rng.normal(0, 0.9, 4), 0])
    places = (bins + shifts).clip(0, MEL_BINS - 1.001)
    features = features[:, places.astype(int)] * (1 - places % 1) + features[:, places.astype(int) + 1] * (places % 1)
    features += np.cos(bins * rng.uniform(0.01, 0.12) + rng.uniform(0, 6.3)) * rng.uniform(0, 1.4)
    if rng.random() < 0.5:
        first = rng.integers(0, MEL_BINS - 8)
        features[:, first : first + rng.integers(1, 9)] = features.clip(min=0).mean()
    return np.asarray(features, np.float32)


def augment(samples: Floats, manner: Manner, rng: np.random.Generator) -> Augmented:
    span = tight_span(samples, rng) if rng.random() < 0.4 else slice(0, len(samples))
    pitch, pace = rng.uniform(*manner.pitch), rng.uniform(*manner.pace)
    samples = soxr.resample(samples[span], RATE * pitch, RATE, quality="LQ")
    lead, tail = rng.integers(400, 2400), rng.integers(400, 8000 if rng.random() < 0.15 else 2400)
    features = filter_bank(through_a_room_and_a_line(np.pad(samples, (lead, tail)), rng))
    frames = np.arange(0, len(features) - 1, pace / pitch).round().astype(int)
    frames = np.pad(frames, (0, -len(frames) % SUBSAMPLING), "edge")
    centres = frames.reshape(-1, SUBSAMPLING).mean(axis=1) * HOP + FIRST_CENTRE
    return Augmented(recolour(features[frames], rng), (span.start + (centres - lead) * pitch) / RATE)
