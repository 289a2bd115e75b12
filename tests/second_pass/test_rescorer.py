import json
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from dialogue.audio.io import RATE, read_audio
from dialogue.errors import LimitExceededError
from dialogue.second_pass import search
from dialogue.second_pass.features import MAX_FRAMES, log_mel, speech_only
from dialogue.second_pass.gate import AbandonedError
from dialogue.second_pass.network import Network
from dialogue.second_pass.padding import Padding
from dialogue.second_pass.rescorer import BEAM, Rescorer
from dialogue.second_pass.tokens import Tokenization
from dialogue.second_pass.trie import TokenTrie

pytest_plugins = ["tests.fixtures.whisper"]

HERE = Path(__file__).parent
REFERENCE = json.loads((HERE / "reference.json").read_text())
WORD, LETTERS = (read_audio(HERE / "audio" / name) for name in ("word.flac", "letters.flac"))
NAMES = ["camille", "kamil", "camel", "kim", "Mary Ann", "zbigniew", "washington"]


@pytest.fixture(scope="module")
def rescorer(tiny_models):
    return Rescorer("whisper-tiny", tiny_models / "whisper-tiny", 4)


def totals(scores):
    return [score.log_probability for score in scores]


def best(spellings, scores):
    return spellings[int(np.argmax(totals(scores)))]


@pytest.mark.parametrize(("file", "format"), [("word.flac", "word"), ("letters.flac", "letters")])
@pytest.mark.parametrize("frames", [MAX_FRAMES, None], ids=["30 s", "speech only"])
def test_scores_agree_with_transformers(tiny_models, file, format, frames):
    folder = tiny_models / "whisper-tiny"
    network, tokens = Network(folder, 4, Padding.none(8, 6, 64) if frames else None), Tokenization(folder)
    mel = log_mel(speech_only(read_audio(HERE / "audio" / file)), frames)
    assert mel[::4, 30] == pytest.approx(REFERENCE[file]["mel_frame_30"], abs=0.002)
    expected = REFERENCE[file]["scores"]
    forms = [[tokens.encode(text)] for text in expected]
    found = search.score(TokenTrie(network, network.encode(mel)), getattr(tokens, format), forms, math.inf)
    # int8 against float32. Its rounding differs between processors, by up to 0.73 on those that were tried.
    assert totals(found) == pytest.approx(list(expected.values()), abs=0.8, rel=0.15)
    assert best(list(expected), found) == max(expected, key=expected.get)


def test_a_word_is_heard(rescorer):
    listening = rescorer.listen(WORD)
    assert best(NAMES, listening.score_words(NAMES)) == "camille"
    assert listening.propose_words()[0] == "camille"
    assert listening.transcript().rstrip(".!") == "Camille"


def test_letters_are_heard(rescorer):
    listening, spellings = rescorer.listen(LETTERS), ["kamille", "camile", "Camille", "camilla"]
    assert best(spellings, listening.score_letters(spellings)) == "Camille"
    assert "camille" in listening.propose_letters()


def test_letters_settle_what_the_word_leaves_open(rescorer):
    listening = rescorer.listen(np.concatenate([WORD, LETTERS]))
    spellings = ["kamille", "camile", "camille"]
    assert best(spellings, listening.score_letters(spellings, after_word=True)) == "camille"
    assert "camille" in listening.propose_letters(after_word=True)
    assert not [word for word in listening.propose_words(then_spelled=True) if word.endswith(" c")]


def test_a_word_is_scored_behind_the_words_before_it(rescorer, recordings):
    listening = rescorer.listen(read_audio(recordings / "no-with-a-k.wav"))
    (alone,), (behind,) = listening.score_words(["k"]), listening.score_words(["k"], after="No, with a")
    assert behind.log_probability > alone.log_probability + 2


def test_a_score_does_not_depend_on_the_other_spellings(rescorer):
    together = rescorer.listen(WORD).score_words(NAMES[:3], beam=math.inf)
    apart = [rescorer.listen(WORD).score_words([name])[0] for name in NAMES[:3]]
    assert totals(together) == pytest.approx(totals(apart), abs=0.3)


def test_only_hopeless_spellings_are_estimated(rescorer):
    quick, full = (rescorer.listen(WORD).score_words(NAMES, beam=beam) for beam in (BEAM, math.inf))
    assert {score.exact for score in quick} == {True, False}
    for estimate, truth in zip(quick, full, strict=True):
        if estimate.exact:
            assert estimate.log_probability == pytest.approx(truth.log_probability, abs=0.3, rel=0.1)
        else:
            assert truth.log_probability < max(totals(full)) - BEAM + 1


def test_a_long_directory_costs_a_bounded_number_of_nodes(rescorer):
    names = [f"camille {first}{second}ovich" for first in "bdfgklmnprstvz" for second in range(100)]
    listening = rescorer.listen(WORD)
    assert all(math.isfinite(total) for total in totals(listening.score_words(names, beam=math.inf)))
    assert len(listening._trie) < 500


@pytest.mark.parametrize("gain", [0.01, 3])
def test_loudness_and_silence_around_do_not_matter(rescorer, gain):
    changed = rescorer.listen(np.pad(WORD * np.float32(gain), 3 * RATE))
    assert changed.speech_seconds < 1
    assert totals(changed.score_words(["camille"])) == pytest.approx(
        totals(rescorer.listen(WORD).score_words(["camille"])), abs=0.7
    )


@pytest.mark.parametrize(
    "samples",
    [np.zeros(0), np.ones(10), np.zeros(RATE), np.random.default_rng(0).normal(0, 0.1, RATE), np.sin(np.arange(RATE))],
    ids=["empty", "ten samples", "silence", "hiss", "tone"],
)
def test_nothing_is_made_of_silence_or_steady_noise(rescorer, samples):
    listening = rescorer.listen(samples.astype(np.float32))
    assert (listening.transcript(), listening.propose_words(), listening.propose_letters()) == ("", [], [])


@pytest.mark.parametrize("spelling", ["Zoë", "李", "<|endoftext|>", "a\udcff", "O'Brien-Smith", "x" * 300])
def test_any_spelling_can_be_scored(rescorer, spelling):
    right, odd = rescorer.listen(WORD).score_words(["camille", spelling])
    assert -math.inf < odd.log_probability < right.log_probability - 3


def test_what_cannot_be_written_is_impossible(rescorer):
    listening = rescorer.listen(LETTERS)
    assert totals(listening.score_letters(["", "--", "ab" * 200])) == [-math.inf] * 3
    assert listening.score_words([]) == []


def test_the_longest_clip_is_heard_and_a_longer_one_refused(rescorer):
    assert rescorer.listen(np.resize(speech_only(LETTERS), 30 * RATE)).score_letters(["cam"])[0].exact
    with pytest.raises(LimitExceededError):
        rescorer.listen(np.zeros(31 * RATE, np.float32))


def test_threads_share_a_rescorer(rescorer):
    def hear(samples):
        return rescorer.listen(samples).score_words(NAMES)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(hear, [WORD, LETTERS] * 3)) == [hear(WORD), hear(LETTERS)] * 3


def test_abandoned_work_stops(rescorer):
    with pytest.raises(AbandonedError):
        rescorer.listen(WORD, abandoned=lambda: True).propose_words()
