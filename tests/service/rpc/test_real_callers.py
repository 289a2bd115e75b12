"""Real recordings, on a telephone line and beside another talker, through a running server.

The floors are well under the benchmark's figures, as the samples are small. A model deaf to a condition scores near 0.
"""

from contextlib import suppress

import numpy as np
import pytest

from benchmarks.spoken_words import dev_clips
from dialogue import NoSpeechError
from dialogue.audio.io import RATE, read_audio, to_pcm16, to_wav
from recipes.conditions import CONDITIONS, Conditions
from recipes.data import read_records
from tests.service.rpc.support import pieces

WORDS = 20


def spellings(hear):
    with suppress(NoSpeechError):
        return [candidate.spelling.lower() for candidate in hear().candidates]
    return []


@pytest.mark.parametrize("condition", CONDITIONS)
def test_words_are_heard_whole_and_streamed(client, data, condition):
    whole = streamed = 0
    for clip in dev_clips(data)[:WORDS]:
        samples = Conditions.for_measuring(data).apply(condition, read_audio(clip.path), clip.path.name)
        stream = pieces(to_pcm16(np.pad(samples, (0, RATE))))
        whole += clip.text in spellings(lambda samples=samples: client.hear(to_wav(samples)))
        streamed += clip.text in spellings(lambda stream=stream: client.hear_stream(stream, until_pause=True))
    assert min(whole, streamed) >= WORDS // 2


@pytest.mark.parametrize("condition", ["clean", "both"])
def test_strangers_spell_their_names(client, data, condition):
    rows = [row for row in read_records(data / "speech/an4/dev.tsv") if row["prompt"] in ("cen1", "cen2")]
    right = 0
    for row in rows:
        samples = Conditions.for_measuring(data).apply(condition, read_audio(data / "speech/an4" / row["path"]), "")
        found = spellings(lambda samples=samples: client.hear(to_wav(samples), mode="letters"))
        right += found[:1] == [row["text"].replace(" ", "")]
    assert right >= len(rows) / 2


@pytest.mark.parametrize("notes", [(262, 330, 392, 523), (147, 165, 110, 196), (880, 784, 659, 587)])
@pytest.mark.parametrize("mode", ["word", "letters"])
def test_music_is_no_speech(client, notes, mode):
    time = np.arange(RATE // 2) / RATE
    tune = [
        sum(np.sin(2 * np.pi * pitch * overtone * time) / overtone for overtone in range(1, 6)) * np.exp(-5 * time)
        for pitch in notes * 2
    ]
    with pytest.raises(NoSpeechError):
        client.hear(to_wav(np.concatenate(tune).astype(np.float32) / 4), mode=mode)
