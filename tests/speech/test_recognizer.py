import json
import math

import numpy as np
import pytest
import vosk

from dialogue import IncompatibleFormatError, LimitExceededError, NotFoundError, Spellneme
from dialogue.audio.foreground import foreground
from dialogue.audio.io import RATE, read_audio, through_telephone, to_pcm16
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import strip_stress
from dialogue.resources import MODELS
from dialogue.speech.graph import FORMAT_FILE, PhoneGraph, write_runtime_layout
from dialogue.speech.hypotheses import Intent, Mode, RecognitionResult
from dialogue.speech.recognizer import Recognizer

RNG = np.random.default_rng(0)
TIME = np.arange(2 * RATE) / RATE


@pytest.fixture
def recognizer(spellneme):
    return spellneme._engine.models.recognizer


@pytest.fixture
def camille(recordings):
    return read_audio(recordings / "camille.wav")


def texts(n_best, count=10):
    return [hypothesis.text for hypothesis in n_best[:count]]


def test_likelihoods_become_probabilities(recognizer, camille):
    sounds = recognizer.recognize(camille).phone_nbest
    probabilities = [hypothesis.probability for hypothesis in sounds]
    assert "K AH M IY L" in texts(sounds)
    assert math.isclose(sum(probabilities), 1)
    assert probabilities == sorted(probabilities, reverse=True)


@pytest.mark.parametrize(
    "change",
    [
        lambda samples: samples / 100,
        lambda samples: np.pad(samples, (5 * RATE, 3 * RATE)),
        lambda samples: samples / 4 + 0.3,
        through_telephone,
    ],
    ids=["quiet", "silence around", "offset", "telephone"],
)
@pytest.mark.parametrize("piece", [320, 10**6], ids=["streamed", "whole"])
def test_the_same_word_is_heard(recognizer, camille, change, piece):
    samples, decoding = change(camille), recognizer.start()
    for start in range(0, len(samples), piece):
        decoding.feed(samples[start : start + piece])
    assert "K AH M IY L" in texts(decoding.finish().phone_nbest, 30)


@pytest.mark.parametrize("mode", list(Mode))
@pytest.mark.parametrize(
    "samples",
    [
        TIME[:0],
        TIME * 0,
        RNG.normal(0, 0.1, len(TIME)),
        np.pad(RNG.normal(0, 0.1, RATE), RATE // 2),
        np.sin(2 * np.pi * 440 * TIME) * (TIME % 1 < 0.5) / 2,
    ],
    ids=["empty", "silence", "hiss", "burst", "beeps"],
)
def test_no_speech(recognizer, samples, mode):
    assert recognizer.recognize(samples.astype(np.float32), mode) == RecognitionResult()


@pytest.mark.parametrize(
    ("name", "mode", "intent", "letters"),
    [
        ("camille-spelled", Mode.LETTERS, None, "camille"),
        ("camille-both", Mode.BOTH, None, "camille"),
        ("code-words", Mode.LETTERS, None, "bott"),
        ("yes", Mode.REPLY, Intent.YES, None),
        ("no", Mode.REPLY, Intent.NO, None),
        ("no-with-a-k", Mode.REPLY, Intent.NO, "k"),
        ("camille", Mode.REPLY, None, None),
    ],
)
def test_modes(recognizer, recordings, name, mode, intent, letters):
    heard = recognizer.recognize(read_audio(recordings / f"{name}.wav"), mode)
    assert heard.intent == intent
    named = texts(heard.letter_nbest, 3) or [edits[0].wanted for edits, _ in heard.corrections[:3]]
    assert letters in named if letters else named == []


def test_the_word_does_not_reach_across_a_pause_for_its_first_letter(recognizer, recordings, camille):
    """The letter C could be an S at the end of the word, and then the letter E."""
    letters = foreground(read_audio(recordings / "camille-spelled.wav"))
    heard = recognizer.recognize(np.concatenate([np.pad(foreground(camille), (0, RATE // 2)), letters]), Mode.BOTH)
    assert heard.letter_nbest[0].text == "camille"
    assert sum(probability for sound, probability in heard.phone_nbest if sound.endswith(" S")) < 0.02


def test_a_stream_that_never_ends_is_refused(recognizer):
    decoding = recognizer.start()
    decoding.feed(np.zeros(30 * RATE, np.float32))
    with pytest.raises(LimitExceededError, match="30 seconds"):
        decoding.feed(np.zeros(1, np.float32))


def test_the_shared_graph_scores_as_the_plain_vosk_model_does(recognizer, camille):
    """This fails if Vosk changes how it weighs a runtime grammar."""

    def best_five(kaldi_recognizer):
        kaldi_recognizer.SetMaxAlternatives(30)
        kaldi_recognizer.AcceptWaveform(to_pcm16(camille))
        found = json.loads(kaldi_recognizer.FinalResult())["alternatives"]
        bare = [each for each in found if "around" not in each["text"]][:5]
        return {each["text"].removeprefix("<word> "): each["confidence"] for each in bare}

    plain = best_five(vosk.KaldiRecognizer(vosk.Model(str(MODELS / "vosk")), RATE))
    assert best_five(recognizer._model.recognizer(Mode.WORD)) == pytest.approx(plain, abs=0.02)


def word_level_model(folder, words, *, runtime_grammar):
    """An ordinary Vosk model: our network under a loop of words."""
    for part in ("am", "conf", "graph"):
        (folder / part).mkdir()
    for file in ("am/final.mdl", "conf/fbank.conf", "conf/model.conf"):
        (folder / file).symlink_to(MODELS / "vosk" / file)
    graph = PhoneGraph(words)
    graph.add_final(0)
    for word in words:
        state = 0
        for place, phone in enumerate(strip_stress(shipped_lexicon().lookup(word)[0].phones)):
            source, state = state, graph.add_states()
            graph.add_arc(source, state, phone, "" if place else word, 0 if place else 1)
        graph.add_arc(state, 0)
    if runtime_grammar:
        write_runtime_layout(folder / "graph", graph, len(words))
    else:
        graph.write(folder / "graph" / "HCLG.fst")
    return folder


@pytest.mark.parametrize(
    ("runtime_grammar", "words"),
    [(False, ["come", "ill", "eel", "dog", "no"]), (True, ["come", "ill", "eel", "dog", "no", "chameleon"])],
)
def test_a_word_level_model_hears_a_word_that_it_lacks(tmp_path, recordings, runtime_grammar, words):
    with Spellneme(vosk_model=word_level_model(tmp_path, words, runtime_grammar=runtime_grammar)) as spellneme:
        result = spellneme.hear(recordings / "camille.wav", n=20)
        assert ("K AH M IH L" if runtime_grammar else "K AH M IY L") in result.heard
        assert "camille" in [candidate.spelling for candidate in result.candidates]
        recognizer = spellneme._engine.models.recognizer
        assert recognizer.recognize(read_audio(recordings / "no.wav"), Mode.REPLY).intent is Intent.NO
        short_words = json.loads(recognizer._model._vocabularies.get(Mode.WORD, "[]"))
        assert short_words == (["come", "dog", "ill", "no"] if runtime_grammar else [])


def test_a_folder_that_is_no_model_is_named(tmp_path):
    with pytest.raises(NotFoundError, match="not a Vosk model"):
        Recognizer(tmp_path)


def test_a_phone_model_of_a_later_format_is_refused(tmp_path):
    (word_level_model(tmp_path, ["no"], runtime_grammar=False) / FORMAT_FILE).write_text("format 2")
    with pytest.raises(IncompatibleFormatError, match="later release"):
        Recognizer(tmp_path)
