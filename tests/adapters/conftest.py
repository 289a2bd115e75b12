import pytest

from dialogue.audio.io import RATE, read_audio, resample, to_pcm16

_CLIPS = {"accounting": "words-asterisk/dev/allison-accounting.opus", "yes": "an4/train/an251-fash-b.opus"}


@pytest.fixture(scope="session")
def person_says(data):
    """Real people's recordings, as 16-bit samples, and loud enough not to be taken for a prompt's echo."""

    def samples(word, rate):
        said = read_audio(data / "speech" / _CLIPS[word])
        return to_pcm16(resample(0.5 * said / abs(said).max(), RATE, rate))

    return samples
