import json
import shutil
import sys

import numpy as np
import pytest

from dialogue.audio.io import to_wav
from dialogue.errors import (
    IncompatibleFormatError,
    InvalidInputError,
    LimitExceededError,
    NotFoundError,
    UnavailableError,
)
from dialogue.phonology.phones import ARPABET
from dialogue.tts.symbols import Phrase, SymbolSet, transcribe
from dialogue.tts.voice import DEFAULT_VOICE, Voice, load_voice
from tests.fixtures.shared import SHARED

CAT = ("K", "AE1", "T")
needs_espeak = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")


@pytest.fixture(autouse=True)
def no_chosen_voice(monkeypatch):
    monkeypatch.delenv("SPELLNEME_VOICE", raising=False)


class Recorder:
    """Says every phrase as half a second of tone between long silences."""

    name = "recorder"

    def __init__(self):
        self.phrases = []

    def speak(self, phrase):
        self.phrases.append(phrase)
        return np.pad(0.1 * np.sin(np.arange(11025, dtype=np.float32) / 5), 22050), 22050


def spoken(parts):
    recorder = Recorder()
    Voice(recorder, lambda word: ("W", "ER1", "D")).say(parts)
    return [" / ".join(map(" ".join, phrase.words)) + phrase.ending for phrase in recorder.phrases]


@pytest.mark.parametrize(
    ("parts", "phrases"),
    [
        (["Say the", CAT, "?"], ["W ER1 D / DH AH0,", "K AE1 T?"]),
        ([CAT, "then"], ["K AE1 T,", "W ER1 D."]),
        (["A, a"], ["EY1,", "AH0."]),
        ([("K", "AH", "M", "IY", "L")], ["K AH1 M IY0 L."]),
        (["[[k]] <b>"], ["W ER1 D / W ER1 D."]),
    ],
)
def test_phrases(parts, phrases):
    assert spoken(parts) == phrases


def test_a_stream_starts_with_speech_and_a_recording_with_silence():
    voice = Voice(Recorder(), lambda word: ("W", "ER1", "D"))
    streamed, recorded = np.concatenate(list(voice.stream([CAT]))), voice.say([CAT])
    lead_in = len(recorded) - len(streamed)
    assert lead_in > 0
    assert not recorded[:lead_in].any()
    assert np.array_equal(recorded[lead_in:], streamed)


def test_what_repeats_is_synthesised_once():
    recorder = Recorder()
    voice = Voice(recorder, lambda word: ("W", "ER1", "D"))
    voice.say(["Did you say", CAT, "?"])[:] = 0
    again = voice.say(["Did you say", ("D", "AO1", "G"), "?"])
    assert recorder.phrases[2:] == [Phrase((("D", "AO1", "G"),), "?")]
    assert np.abs(again[:8000]).max() > 0.5


@pytest.mark.parametrize("rate", [8000, 16000])
def test_sound_is_trimmed_and_levelled(rate):
    samples = Voice(Recorder()).say_phones(CAT, rate)
    assert samples.dtype == np.float32
    assert len(samples) / rate == pytest.approx(1.03, abs=0.02)
    assert np.abs(samples).max() == pytest.approx(0.7, abs=0.05)


@pytest.mark.parametrize(
    ("parts", "rate", "error"),
    [
        ([CAT], 44100, InvalidInputError),
        ([("K", "]]")], 8000, InvalidInputError),
        (["?!"], 8000, InvalidInputError),
        ([()], 8000, InvalidInputError),
        (["la " * 2000], 8000, LimitExceededError),
        ([CAT * 40], 8000, LimitExceededError),
    ],
)
def test_bad_requests(parts, rate, error):
    with pytest.raises(error):
        Voice(Recorder()).say(parts, rate)


@pytest.mark.parametrize("symbols", list(SymbolSet))
def test_every_phone_has_its_own_symbol(symbols):
    assert len({"".join(transcribe((phone,), symbols)) for phone in ARPABET}) == len(ARPABET)


@needs_espeak
def test_espeak_keeps_neighbours_apart():
    voice = load_voice("espeak")
    assert not np.array_equal(voice.say_phones(("AE1", "T", "SH")), voice.say_phones(("AE1", "CH")))


def piper_voice():
    """A full run fetches the voice; any other uses it only if it is there."""
    if not SHARED.is_dir():
        hub = pytest.importorskip("huggingface_hub")
        file = f"en/{DEFAULT_VOICE.replace('-', '/')}/{DEFAULT_VOICE}.onnx"
        if not isinstance(hub.try_to_load_from_cache("rhasspy/piper-voices", file), str):
            pytest.skip(f"the Piper voice {DEFAULT_VOICE} has not been fetched")
    return load_voice(DEFAULT_VOICE)


@pytest.mark.parametrize("rate", [8000, 16000])
@pytest.mark.parametrize("name", [pytest.param("espeak", marks=needs_espeak), "piper"])
def test_our_recognizer_hears_the_played_word(spellneme, name, rate):
    voice = piper_voice() if name == "piper" else load_voice(name)
    words = ["banana", "telephone", "computer", "yesterday", "remember"]
    heard = []
    for word in words:
        phones = tuple(spellneme.pronounce(word).candidates[0].phones.split())
        heard.append(spellneme.hear(to_wav(voice.say_phones(phones, rate), rate)).candidates[0].spelling)
    assert sum(map(str.__eq__, heard, words)) >= 4, heard


@needs_espeak
def test_falls_back_to_espeak_but_never_from_a_chosen_voice(monkeypatch):
    monkeypatch.setitem(sys.modules, "huggingface_hub", None)
    assert load_voice().name == "espeak"
    monkeypatch.setenv("SPELLNEME_VOICE", "en_US-john-medium")
    with pytest.raises(UnavailableError, match="pip install"):
        load_voice()


def test_with_no_voice_the_message_says_how_to_get_one(monkeypatch):
    monkeypatch.setitem(sys.modules, "huggingface_hub", None)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UnavailableError, match=r"pip install.*apt install espeak-ng.*SPELLNEME_VOICE"):
        load_voice()


@pytest.mark.parametrize(
    ("files", "error", "message"),
    [
        ({}, NotFoundError, "holds 0 .onnx"),
        ({"a.onnx": ""}, NotFoundError, "a.onnx.json"),
        ({"a.onnx": "junk", "a.onnx.json": json.dumps({"espeak": {}})}, IncompatibleFormatError, "not a Piper voice"),
    ],
)
def test_bad_folders(tmp_path, files, error, message):
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    with pytest.raises(error, match=message):
        load_voice(tmp_path)


def test_unknown_name():
    with pytest.raises(NotFoundError, match="en_US-john-medium"):
        load_voice("alice")
