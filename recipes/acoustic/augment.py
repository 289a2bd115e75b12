"""Make one recording sound like many speakers, in many places."""

from typing import NamedTuple

import numpy as np
import soxr
from numpy.typing import NDArray

from dialogue.audio.foreground import SILENT_END
from recipes.acoustic.channel import Talker, active_level, coloured_noise, through_a_room_and_a_line
from recipes.acoustic.features import FIRST_CENTRE, HOP, RATE, Floats, filter_bank
from recipes.acoustic.network import MEL_BINS, SUBSAMPLING
from recipes.acoustic.processing import processed
from recipes.acoustic.word_edges import gated_span, tight_span, with_loud_ending

OTHER_TALKER_CHANCE = 0.6
MASKED_CHANCE, LONGEST_MASK, FRAMES_A_MASK = 0.3, 6, 40  # of clips without another talker
TRAILING_OFF_CHANCE = 0.2  # of clips long enough to be a spelling
SILENT_ENDS_CHANCE = 0.75  # the recognizer puts digital silence around every clip, however noisy
LAST_SOUNDS_FRAMES = 30
PACE_WOBBLE, WOBBLE_FRAMES = 0.18, 15  # a quick speaker does not shorten every sound alike


class Manner(NamedTuple):
    """The ranges by which a source's voices are changed."""

    pitch: tuple[float, float]
    pace: tuple[float, float]
    final_lengthening: float = 1
    """The most by which the last sounds are drawn out, as they are before a pause."""


class Augmented(NamedTuple):
    features: Floats
    seconds: Floats
    """For each output frame, its moment in the clean clip."""


def non_speech(rng: np.random.Generator) -> Floats:
    """A second or so of hiss, bursts, hum, chords or a tune."""
    time = np.arange(int(rng.uniform(0.5, 1.5) * RATE)) / RATE
    sound = coloured_noise(len(time), rng)
    kind, beat = rng.random(), rng.uniform(0.15, 1)
    if kind < 0.25:
        sound = sound * 0.02 + np.sin(2 * np.pi * rng.uniform(50, 1700, (rng.integers(1, 5), 1)) * time).sum(0)
    elif kind < 0.7:
        melodies = [_melody(time, beat, rng) for _ in range(rng.integers(1, 4))]
        sound = sound * 0.02 + np.sum(melodies, axis=0)
    if rng.random() < 0.5:
        sound = sound * np.exp(-(time % beat) * rng.uniform(3, 10 if 0.25 <= kind < 0.7 else 60))
    return np.asarray(sound / np.abs(sound).max() * 0.5, np.float32)


def _melody(time: NDArray[np.float64], beat: float, rng: np.random.Generator) -> Floats:
    """One instrument, with overtones and vibrato."""
    beats = (time / beat).astype(int)
    pitch = rng.uniform(80, 500) * 2 ** (rng.integers(0, 13, beats[-1] + 1)[beats] / 12)
    phase = 2 * np.pi * np.cumsum(pitch * (1 + rng.uniform(0, 0.01) * np.sin(35 * time))) / RATE
    overtones = np.arange(1, 8)[:, None]
    return np.asarray((np.sin(overtones * phase) * rng.random((7, 1)) / overtones ** rng.uniform(0, 2)).sum(0))


def run_together(letters: list[Floats], rng: np.random.Generator) -> Floats:
    """Letters that were recorded one by one, as a spelling at one speaker's pace."""
    pause = rng.choice([0.02, 0.1, 0.4])
    trimmed = [letter[tight_span(letter, rng)] * rng.uniform(0.6, 1) for letter in letters]
    return np.concatenate([np.pad(letter, (0, int(rng.uniform(0, pause) * RATE))) for letter in trimmed])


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


def mask_moments(features: Floats, rng: np.random.Generator) -> None:
    """Each mask is shorter than a phone, so that the phone is told from its transitions and not guessed."""
    mean = features.clip(min=0).mean(axis=0)
    for first in rng.integers(len(features), size=1 + len(features) // FRAMES_A_MASK):
        features[first : first + rng.integers(2, LONGEST_MASK + 1)] = mean


def _margin(rng: np.random.Generator, *, has_talker: bool) -> int:
    """Mostly as much as the front end keeps, since frames cost time."""
    is_long = rng.random() < (0.25 if has_talker else 0.08)
    return int(rng.integers(200, 10000 if is_long else 4800 if has_talker else rng.choice([400, 2400])))


def _frames_at_pace(
    count: int, pace: float, end: int, lengthening: float, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Which of so many frames to take, some twice and some never. The speech ends at frame `end`."""
    knots = np.arange(0, count + WOBBLE_FRAMES, WOBBLE_FRAMES)
    lasting = np.exp(np.interp(np.arange(count), knots, rng.normal(0, PACE_WOBBLE, len(knots)))) / pace
    last_sounds = [-LAST_SOUNDS_FRAMES, -LAST_SOUNDS_FRAMES / 2, 0, 1]
    lasting *= np.interp(np.arange(count) - end, last_sounds, [1, lengthening, lengthening, 1])
    ends = np.cumsum(lasting)
    return np.searchsorted(ends, np.arange(0.5, ends[-1]))


def augment(samples: Floats, manner: Manner, rng: np.random.Generator, talker: Talker | None = None) -> Augmented:
    span = gated_span(samples, rng) if rng.random() < 0.5 else slice(0, len(samples))
    pitch, pace = rng.uniform(*manner.pitch), rng.uniform(*manner.pace)
    samples = soxr.resample(with_loud_ending(samples[span], rng), RATE * pitch, RATE, quality="LQ")
    if len(samples) > 1.5 * RATE and rng.random() < TRAILING_OFF_CHANCE:
        samples = samples * 10 ** (-rng.uniform(4, 14) / 20 * np.linspace(0, 1, len(samples), dtype=np.float32) ** 2)
    talker = talker if rng.random() < OTHER_TALKER_CHANCE else None
    lead, tail = (_margin(rng, has_talker=bool(talker)) for _ in range(2))
    heard = through_a_room_and_a_line(np.pad(samples, (lead, tail)), active_level(samples), talker, rng)
    if rng.random() < SILENT_ENDS_CHANCE:
        heard, lead = np.pad(heard, SILENT_END), lead + SILENT_END
    features, lengthening = filter_bank(heard), rng.uniform(1, manner.final_lengthening)
    frames = _frames_at_pace(len(features), pace / pitch, (lead + len(samples)) // HOP, lengthening, rng)
    frames = np.pad(frames, (0, -len(frames) % SUBSAMPLING), "edge")
    centres = frames.reshape(-1, SUBSAMPLING).mean(axis=1) * HOP + FIRST_CENTRE
    features = recolour(processed(features[frames], rng, has_talker=bool(talker)), rng)
    if not talker and rng.random() < MASKED_CHANCE:
        mask_moments(features, rng)
    return Augmented(features, (span.start + (centres - lead) * pitch) / RATE)
