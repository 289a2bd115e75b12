"""The conditions under which hearing is tuned and measured.

clean  as recorded
line   a telephone: 300 to 3,400 Hz, sampled at 8 kHz, in mu-law
room   somebody else talks 15 dB down, from across an echoing room, over a rumble 20 dB down. They begin 0.7 s before
       the caller and go on 0.7 s after
both   the room, heard over the line
"""

import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from dialogue.audio.io import RATE, Samples, read_audio, through_telephone
from recipes.data import read_records

CONDITIONS = ("clean", "line", "room", "both")
TALKER_DB, RUMBLE_DB = -15, -20
TALKER_MARGIN = int(0.7 * RATE)
ECHO_SECONDS = 1 / 3  # to fall by 60 dB
RUMBLE_CORNER_HZ = 80
BAND_EDGES_HZ = (200, 300, 3400, 3550)  # stop, pass, pass, stop
PEAK = 0.5
FRAME = RATE // 50


class Conditions:
    def __init__(self, talkers: Sequence[Path]) -> None:
        self._talkers = talkers

    @classmethod
    def for_measuring(cls, data: Path) -> "Conditions":
        """The other talker is from LibriSpeech's dev split, so tuning must bring talkers of its own."""
        manifest = data / "speech/librispeech/dev.tsv"
        return cls(sorted(manifest.parent / row["path"] for row in read_records(manifest)))

    def apply(self, condition: str, samples: Samples, name: str) -> Samples:
        """The clip's name settles the talker and the room, so that runs repeat."""
        if condition not in CONDITIONS:
            raise ValueError(f"the condition must be one of {', '.join(CONDITIONS)}, not {condition!r}")
        if condition in ("room", "both"):
            samples = self._in_a_room(samples, np.random.default_rng(zlib.crc32(name.encode())))
        if condition in ("line", "both"):
            samples = np.pad(samples, RATE // 20)
            band = _equalised(samples, np.interp(_frequencies(samples), BAND_EDGES_HZ, (0, 1, 1, 0)))
            samples = through_telephone(band * np.float32(PEAK / np.abs(band).max()))
        return samples

    def _in_a_room(self, caller: Samples, rng: np.random.Generator) -> Samples:
        scene = np.pad(caller, TALKER_MARGIN)
        talk = np.resize(read_audio(self._talkers[int(rng.integers(len(self._talkers)))])[RATE // 2 :], len(scene))
        taps = int(ECHO_SECONDS * RATE)
        response = rng.standard_normal(taps) * np.exp(-7 * np.arange(taps) / taps)
        size = 1 << (len(scene) + taps).bit_length()
        distant = np.fft.irfft(np.fft.rfft(talk, size) * np.fft.rfft(response, size))[: len(scene)].astype(np.float32)
        rumble = _equalised(rng.standard_normal(len(scene)), 1 / (_frequencies(scene) + RUMBLE_CORNER_HZ))
        for sound, decibels in ((distant, TALKER_DB), (rumble, RUMBLE_DB)):
            scene += sound * np.float32(10 ** (decibels / 20) * _loudness(caller) / _loudness(sound))
        return scene * np.float32(PEAK / np.abs(scene).max())


def _loudness(samples: Samples) -> float:
    """The root mean square over the louder half of the frames."""
    powers = np.square(samples[: len(samples) - len(samples) % FRAME]).reshape(-1, FRAME).mean(axis=1)
    return float(np.sqrt(powers[powers >= np.median(powers)].mean()))


def _frequencies(samples: Samples) -> Samples:
    return np.fft.rfftfreq(len(samples), 1 / RATE).astype(np.float32)


def _equalised(samples: ArrayLike, gains: ArrayLike) -> Samples:
    values = np.asarray(samples)
    return np.fft.irfft(np.fft.rfft(values) * np.asarray(gains), len(values)).astype(np.float32)
