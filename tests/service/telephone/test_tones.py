import numpy as np
import pytest

from dialogue.audio.io import read_audio, resample
from dialogue.service.telephone.tones import ToneDetector
from tests.service.telephone.callers import ALL_KEYS, tones


def detect(audio, piece=160):
    detector = ToneDetector()
    found = [detector.feed(audio[start : start + piece]) for start in range(0, len(audio), piece)]
    return "".join(keys for keys, _ in found), np.concatenate([passed for _, passed in found])


@pytest.mark.parametrize(
    "line",
    [
        {},
        *({"on": 0.04, "off": 0.04, "delay": delay} for delay in (0, 20, 40, 60)),
        {"on": 0.6},
        {"level": -36, "noise": -70},
        {"twist": -8},
        {"twist": 4},
        {"detune": 1.015},
        {"detune": 0.985},
        {"noise": -27},
    ],
    ids=str,
)
def test_every_press_is_heard_once(line):
    assert detect(tones(ALL_KEYS + "2222", **line))[0] == ALL_KEYS + "2222"


@pytest.mark.parametrize("line", [{"on": 0.02}, {"detune": 1.04}, {"twist": -30}, {"level": -60}], ids=str)
def test_what_is_not_a_key_is_ignored(line):
    assert detect(tones(ALL_KEYS, **line))[0] == ""


@pytest.mark.parametrize("start", [1200, 1230, 1260])
def test_a_short_break_does_not_make_two_presses(start):
    audio = tones("5", on=0.2)
    audio[start : start + 80] = 0
    assert detect(audio, piece=37)[0] == "5"


def test_tones_are_muted():
    audio = tones("5", on=0.5)
    assert np.sum(detect(audio)[1] ** 2) < 0.06 * np.sum(audio**2)


def test_speech_presses_no_keys(data):
    clips = sorted((data / "speech/letters/dev").iterdir())[::3]
    speech = np.concatenate([resample(read_audio(clip), 16000, 8000) for clip in clips])
    keys, passed = detect(speech, piece=8000)
    assert keys == ""
    assert np.array_equal(passed, speech[: len(passed)])
