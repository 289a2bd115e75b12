import shutil
import subprocess

import numpy as np
import pytest

from dialogue.audio.io import RATE
from dialogue.bootstrap.phone_player import PhonePlayer
from dialogue.errors import InvalidInputError, UnavailableError
from dialogue.tts.espeak_ipa import EspeakLanguage, check_language
from tests.fixtures.toy_language import new_project

needs_espeak = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")


@pytest.fixture(scope="module")
def german():
    return EspeakLanguage("de", ["Haus", "schön", "Zeit", "Mutter", "Bücher", "[[x]]"])


@needs_espeak
@pytest.mark.parametrize(
    ("word", "phones", "heard"),
    [
        ("Haus", "h a ʊ̯ s", "hˈaʊs"),
        ("Zeichen", "t͡s a ɪ̯ ç ə n", "tsˈaɪçən"),
        ("Musik", "m u z iː k", "muzˈiːk"),
        ("Musik", "m ˈu z iː k", "mˈuziːk"),
        ("", "ɡ ə ʃ øː n", "ɡəʃˈøːn"),
        ("<b>", "tʰ a ɫ", "tˈal"),
        ("", "a ]] ǂ m", "ˈam"),
    ],
)
def test_espeak_says_the_phones_given(german, word, phones, heard):
    command = ["espeak-ng", "-v", "de", "-q", "--ipa", german.script(phones.split(), word)]
    assert subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout.strip() == heard


@needs_espeak
@pytest.mark.parametrize("language", ["zz", "../de", "-w", ""])
def test_unknown_language(language):
    with pytest.raises(InvalidInputError, match="espeak-ng --voices"):
        check_language(language)


def tone(hertz, seconds=0.3):
    return (0.1 * np.sin(2 * np.pi * hertz * np.arange(int(seconds * RATE)) / RATE)).astype(np.float32)


def pitch(samples):
    return np.abs(np.fft.rfft(samples, RATE)).argmax()


def test_own_recordings_are_trimmed_kept_and_joined(tmp_path):
    quiet = np.zeros(RATE // 2, np.float32)
    with new_project(tmp_path / "p", ["ma"]) as project:
        player, phones = PhonePlayer(project, []), project.phones()
        player.record("m", np.concatenate([tone(3000, 0.02), quiet, tone(200), quiet]))
        with pytest.raises(UnavailableError, match="record a to hear"):
            player.say(("m", "a"), "ma", phones)
        with pytest.raises(InvalidInputError, match="silent"):
            player.record("a", quiet)
        player.record("a", np.concatenate([quiet, tone(700)]))
        word = PhonePlayer(project, []).say(("m", "a"), "ma", phones)
    assert len(word) / RATE == pytest.approx(0.6, abs=0.05)
    assert [pitch(half) for half in np.array_split(word, 2)] == pytest.approx([200, 700], abs=3)
