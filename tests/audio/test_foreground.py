import numpy as np
import pytest

from dialogue.audio.foreground import TARGET_PEAK, foreground
from dialogue.audio.io import RATE
from dialogue.speech.streaming import ForegroundStream
from tests.audio.test_endpointing import chatter, noise, silence, vowel


def streamed(audio, piece=960):
    """What a decoder is left with, and how often it began."""
    stream, kept, starts = ForegroundStream(), [], 0
    for start in range(0, len(audio), piece):
        release = stream.feed(audio[start : start + piece], last=start + piece >= len(audio))
        kept = [release.samples] if release.restart else [*kept, release.samples]
        starts += release.restart
    return np.concatenate(kept), starts


@pytest.mark.parametrize("gain", [1, 0.01])
def test_the_caller_is_cut_out_of_other_talk_and_brought_to_one_level(gain):
    audio = chatter(5, 15) + np.concatenate([silence(2), vowel(), silence(2.6)])
    kept = foreground(gain * audio)
    assert 0.6 * RATE < len(kept) < 1.2 * RATE
    assert np.abs(kept).max() == pytest.approx(TARGET_PEAK, rel=0.05)


def test_a_weak_first_consonant_and_a_fading_end_are_kept():
    letters = [part for step in range(8) for part in (vowel() * 0.7**step, silence(0.3))]
    audio = np.concatenate([silence(1), noise(0.15, -55), *letters, silence(1)])
    assert len(foreground(audio + noise(len(audio) / RATE, -75))) > (0.15 + 8 * 0.7 - 0.3) * RATE


def test_a_click_does_not_make_the_caller_quiet():
    audio = np.concatenate([silence(0.5), 0.1 * vowel(), noise(0.01, -12), silence(0.5)])
    assert np.abs(foreground(audio)[: round(0.5 * RATE)]).max() > TARGET_PEAK / 2


@pytest.mark.parametrize("audio", [silence(0), silence(0.01), silence(2), silence(2) + 0.3, noise(2, -20)])
def test_silence_and_steady_noise_have_no_foreground(audio):
    assert not len(foreground(audio))


def test_a_short_turn_streams_as_it_is_heard_whole():
    audio = np.concatenate([chatter(0.7, 15), vowel(), chatter(0.7, 15)])
    kept, starts = streamed(audio)
    assert starts == 1
    assert np.array_equal(kept, foreground(audio))


def test_decoding_begins_again_when_the_caller_follows_a_long_distant_talk():
    audio = np.concatenate([chatter(4, 18), vowel(), chatter(1, 18)])
    kept, starts = streamed(audio)
    assert starts == 2
    assert len(kept) < 1.2 * RATE
