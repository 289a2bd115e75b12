import numpy as np
import pytest

from dialogue.audio.endpointing import Endpointer
from dialogue.audio.io import RATE, read_audio, through_telephone


def silence(seconds):
    return np.zeros(round(seconds * RATE), np.float32)


def noise(seconds, level):
    return np.random.default_rng(0).normal(0, 10 ** (level / 20), round(seconds * RATE)).astype(np.float32)


def vowel(seconds=0.4):
    """A buzz with a voice's pitch and the swell of a syllable."""
    time = np.arange(round(seconds * RATE)) / RATE
    buzz = sum(np.sin(2 * np.pi * 130 * harmonic * time) / harmonic for harmonic in range(1, 20))
    return (0.2 * buzz * np.hanning(len(time))).astype(np.float32)


def listen(audio, *, pause=0.8, longest=20, piece=960, **feeding):
    """The endpointer, the speech that it passed on, and the second at which it stopped."""
    endpointer, speech = Endpointer(pause=pause, longest=longest), []
    for start in range(0, len(audio), piece):
        speech.append(endpointer.feed(audio[start : start + piece], **feeding))
        if endpointer.ended:
            break
    return endpointer, np.concatenate(speech), (start + piece) / RATE


@pytest.mark.parametrize(("gain", "background"), [(1, -200), (1, -60), (1, -35), (0.01, -200), (0.01, -75)])
@pytest.mark.parametrize("wait", [0, 3])
def test_an_utterance_is_kept_whole_and_ends_a_pause_later(gain, background, wait):
    audio = np.concatenate([silence(wait), gain * vowel(), silence(3)])
    endpointer, speech, stopped = listen(audio + noise(len(audio) / RATE, background))
    assert endpointer.ended
    assert stopped == pytest.approx(wait + 0.4 + 0.8, abs=0.25)
    assert np.sum(speech**2) > 0.98 * np.sum(audio**2)
    assert len(speech) < 1.4 * RATE


def test_pauses_between_letters_are_waited_out_but_not_decoded():
    audio = np.concatenate([*[vowel(), silence(1.3)] * 5, silence(2)])
    _, speech, stopped = listen(audio, pause=1.6)
    assert stopped == pytest.approx(5 * 1.7 - 1.3 + 1.6, abs=0.25)
    assert np.sum(speech**2) == pytest.approx(np.sum(audio**2), rel=0.01)
    assert len(speech) < 0.7 * 5 * 1.7 * RATE


@pytest.mark.parametrize(
    "audio",
    [
        silence(4),
        silence(4) + 0.3,
        noise(4, -20),
        np.concatenate([silence(1), noise(3, -30)]),
        np.concatenate([noise(1, -60), noise(0.03, -10), noise(1, -60)]),
        np.sin(np.arange(4 * RATE, dtype=np.float32) * (2 * np.pi * 100 / RATE)) / 4,
    ],
    ids=["silence", "offset", "hiss", "unmuted", "click", "hum"],
)
def test_what_is_not_speech_starts_nothing(audio):
    endpointer, speech, _ = listen(audio)
    assert (endpointer.started, len(speech)) == (False, 0)


def test_an_echo_starts_nothing_but_a_voice_over_it_does():
    assert not listen(0.03 * vowel(), louder_than=-38)[0].started
    assert listen(vowel(), louder_than=-38)[0].started


def test_speech_that_never_ends_is_cut_short():
    endpointer, speech, stopped = listen(np.tile(vowel(), 30), longest=5)
    assert endpointer.cut_short
    assert max(stopped, len(speech) / RATE) < 5.7


def test_how_the_stream_is_cut_makes_no_difference():
    audio = np.concatenate([silence(1), vowel(), silence(2)])
    assert np.array_equal(listen(audio, piece=77)[1], listen(audio, piece=len(audio))[1])


def test_real_letters_on_a_noisy_line(data):
    for clip in sorted((data / "speech/letters/dev").iterdir())[::4]:
        said = read_audio(clip)
        audio = through_telephone(np.concatenate([silence(1), said / np.abs(said).max() / 4, silence(2)]))
        endpointer, speech, _ = listen(audio + noise(len(audio) / RATE, -50))
        assert endpointer.ended, clip
        assert np.sum(speech**2) > 0.98 * np.sum(audio**2), clip


def chatter(seconds, decibels):
    """Somebody who goes on talking, so far under the caller."""
    return np.resize(vowel(0.25), round(seconds * RATE)) * np.float32(10 ** (-decibels / 20))


def test_a_distant_talker_neither_starts_nor_lengthens_a_turn():
    background = chatter(8, 15) + noise(8, -48)
    assert not listen(background)[0].started
    endpointer, speech, stopped = listen(background + np.concatenate([silence(3), vowel(), silence(4.6)]))
    assert endpointer.ended
    assert stopped == pytest.approx(3 + 0.4 + 0.8, abs=0.25)
    assert len(speech) < 1.4 * RATE


def test_a_talker_in_a_quiet_room_is_told_from_the_caller_by_an_earlier_turn():
    level = listen(np.concatenate([vowel(), silence(1)]))[0].caller_level
    endpointer = Endpointer(pause=0.8, longest=20, caller_level=level)
    endpointer.feed(np.concatenate([silence(2), chatter(1, 16), silence(2)]))
    assert not endpointer.started
    assert endpointer.caller_level < level  # in case it was the caller after all
    endpointer.feed(0.5 * vowel())
    assert endpointer.started


def test_a_talker_who_began_the_turn_does_not_hold_it_open_after_the_caller():
    audio = np.concatenate([silence(2), chatter(6, 15)]) + np.concatenate([silence(3.5), vowel(), silence(4.1)])
    assert listen(audio)[2] == pytest.approx(3.5 + 0.4 + 0.8, abs=0.25)


def test_a_talker_who_joins_in_holds_the_turn_open_only_briefly():
    assert listen(np.concatenate([silence(1), vowel(), chatter(10, 16)]))[2] < 4


def test_a_spelling_that_trails_off_is_kept_whole():
    letters = [part for step in range(7) for part in (vowel() * 0.75**step, silence(0.3))]
    audio = np.concatenate([silence(1), *letters, silence(2)])
    assert listen(audio + noise(len(audio) / RATE, -65), pause=1.6)[2] > 1 + 7 * 0.7 + 1


@pytest.mark.parametrize("wait", [0, 0.3, 0.5, 0.9, 2])
@pytest.mark.parametrize("name", ["camille", "yes", "no", "camille-spelled"])
def test_speech_between_digital_silences_starts_a_turn(recordings, name, wait):
    said = read_audio(recordings / f"{name}.wav")
    endpointer, speech, _ = listen(np.concatenate([silence(wait), said, silence(3)]), pause=1.6)
    assert endpointer.ended
    assert np.sum(speech**2) > 0.98 * np.sum(said**2)
