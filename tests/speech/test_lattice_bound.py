"""Unbounded, determinising the lattice of an unclear clip can take Vosk minutes and gigabytes."""

import re

import numpy as np
import vosk

from dialogue.audio.io import RATE, read_audio


def test_a_dense_lattice_is_pruned_to_a_bound_and_still_gives_an_answer(engine, recordings, capfd):
    voices = [read_audio(recordings / f"{name}.wav") for name in ("camille-spelled", "code-words", "camille-both")]
    babble = sum(np.resize(np.roll(voice, shift * 5000), 4 * RATE) for voice in voices for shift in range(3))
    recognizer = engine.models.recognizer
    vosk.SetLogLevel(0)
    try:
        heard = recognizer.recognize((babble / np.abs(babble).max()).astype(np.float32))
    finally:
        vosk.SetLogLevel(-2)
    bounds = {int(size) for size in re.findall(r"size exceeds maximum (\d+) bytes", capfd.readouterr().err)}
    assert heard.phone_nbest
    assert bounds and max(bounds) <= 1_000_000
