import numpy as np
import pytest

from dialogue.audio.io import read_audio, resample, to_mu_law, to_pcm16
from dialogue.service.telephone import codec_check
from tests.service.telephone.callers import AudioSocketCaller, tones


@pytest.fixture
def speech(recordings):
    return resample(read_audio(recordings / "camille-spelled.wav"), 16000, 8000)


def is_refused(audio, frame_bytes, frame_seconds, monkeypatch):
    class Clock:
        now = 0

        def monotonic(self):
            return self.now

    monkeypatch.setattr(codec_check, "time", clock := Clock())
    check = codec_check.CodecCheck()
    for start in range(0, len(audio) - frame_bytes, frame_bytes):
        clock.now += frame_seconds
        if check.is_wrong(audio[start : start + frame_bytes]):
            return True
    return False


@pytest.mark.parametrize("milliseconds", [10, 20, 30, 40, 60])
@pytest.mark.parametrize("gain", [0, 0.001, 1, 30])
def test_linear_audio_passes_in_any_packets_at_any_level(speech, monkeypatch, milliseconds, gain):
    audio = to_pcm16(np.clip(np.concatenate([speech, tones("159", on=1, level=-6)]) * gain, -1, 1))
    assert not is_refused(audio, 16 * milliseconds, milliseconds / 1000, monkeypatch)


def test_other_codecs_under_the_same_label_are_noticed(speech, monkeypatch):
    assert is_refused(to_mu_law(speech), 160, 0.02, monkeypatch)
    assert is_refused(to_mu_law(speech), 240, 0.03, monkeypatch)
    assert is_refused(b"\xd5" * 8000, 160, 0.02, monkeypatch)  # silence in A-law
    assert is_refused(np.random.default_rng(0).bytes(8000), 20, 0.02, monkeypatch)  # compressed, as G.729 is
    assert is_refused(to_pcm16(resample(speech, 8000, 16000)), 640, 0.02, monkeypatch)


def test_mu_law_ends_the_call_and_is_logged(office, speech, caplog):
    async def script(caller):
        for frame in speech[: 160 * 150].reshape(-1, 160):
            await caller.send(0x10, to_mu_law(frame))
        await caller.be_hung_up_on()

    with caplog.at_level("INFO", "spellneme"):
        office.call(AudioSocketCaller, script)
    assert [record.fields["reason"] for record in caplog.records if record.name == "spellneme"] == ["NOT_SLIN"]
