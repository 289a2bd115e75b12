import pytest

from dialogue.audio.io import RATE, read_audio, resample, to_pcm16

_CLIPS = {"accounting": "words-asterisk/dev/allison-accounting.opus", "yes": "an4/train/an251-fash-b.opus"}


@pytest.fixture(scope="session")
def person_says(data):
    """Real people's recordings, as 16-bit samples."""
    return lambda word, rate: to_pcm16(resample(read_audio(data / "speech" / _CLIPS[word]), RATE, rate))
