"""Whisper is one witness among several: it can raise a word, and what the user knows overrules it."""

from dataclasses import replace

import numpy as np
import pytest

from dialogue import NoSpeechError, Spellneme
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.scoring import UNSCORED
from dialogue.acquisition.weights import hearing_weights
from dialogue.audio.io import RATE, to_wav
from dialogue.engine import hearing
from dialogue.second_pass.catalogue import SIZES
from dialogue.speech.hypotheses import Hypothesis

CATHY = (Hypothesis("K AE TH IY", 0.9), Hypothesis("K AE F IY", 0.1))


def favouring(spelling):
    return (Hypothesis(spelling, 0.998), Hypothesis(UNSCORED, 0.002))


def first(engine, **evidence):
    return engine.hearing.rank(Evidence(phone_nbests=(CATHY,), **evidence), Scope(), 1).candidates[0].spelling.lower()


@pytest.mark.parametrize("spelling", ["cathy", "kathy", "kathie"])
def test_it_settles_between_homophones(engine, spelling):
    assert first(engine, rescored_nbests=(favouring(spelling),)) == spelling


def test_a_proposal_must_fit_the_sound_too(engine):
    assert first(engine, rescored_nbests=(favouring("elephant"),)) in ("kathy", "cathy")


@pytest.mark.parametrize(
    "evidence",
    [{"keys": ("52849",)}, {"refused": ("cathy",)}, {"letter_nbests": ((Hypothesis("kathy", 1),),)}],
    ids=["keys", "refusal", "letters"],
)
def test_the_caller_overrules_it(engine, evidence):
    assert first(engine, rescored_nbests=(favouring("cathy"),), **evidence) == "kathy"


@pytest.fixture(scope="module")
def rescoring(tiny_models, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPELLNEME_MODELS", str(tiny_models))
        patch.setattr(hearing, "SURE", 2)
        with Spellneme(db=tmp_path_factory.mktemp("store") / "learned.db", rescorer="whisper-tiny") as spellneme:
            yield spellneme


@pytest.mark.parametrize(
    ("clip", "mode"), [("camille", "word"), ("camille-spelled", "letters"), ("camille-both", "both")]
)
def test_every_manner_of_speaking_is_rescored(rescoring, recordings, clip, mode):
    result = rescoring.hear(recordings / f"{clip}.wav", mode=mode)
    assert (result.candidates[0].spelling.lower(), result.rescorer) == ("camille", "whisper-tiny")


def test_code_words_are_left_to_the_first_pass(rescoring, spellneme, recordings):
    results = [engine.hear(recordings / "code-words.wav", mode="letters") for engine in (rescoring, spellneme)]
    assert results[0] == results[1]


def test_a_learned_word_and_a_directory_win_over_its_spelling(rescoring, recordings):
    rescoring.learn("Qhamyl", "K AH0 M IY1 L", lexicon="own")
    assert rescoring.hear(recordings / "camille.wav", lexicon="own").candidates[0].spelling == "Qhamyl"
    listed = rescoring.hear(recordings / "camille.wav", directory=["Kamiel", "Camel", "Neil"])
    assert listed.candidates[0].spelling == "Kamiel"
    assert {candidate.spelling for candidate in listed.candidates} <= {"Kamiel", "Camel", "Neil"}


@pytest.mark.parametrize(("directory", "kind"), [(None, "word"), (["Kamiel", "Camel", "Neil"], "directory")])
def test_a_directory_is_weighed_apart_from_open_words(rescoring, recordings, monkeypatch, directory, kind):
    weights = hearing_weights()
    only = {f"whisper-tiny {kind}": weights.second_pass[f"whisper-tiny {kind}"]}
    monkeypatch.setattr(hearing, "hearing_weights", lambda: replace(weights, second_pass=only))
    assert rescoring.hear(recordings / "camille.wav", directory=directory).rescorer == "whisper-tiny"


def test_every_model_has_weights_for_every_kind():
    kinds = ("word", "name", "directory", "letters")
    assert set(hearing_weights().second_pass) == {f"{size} {kind}" for size in SIZES for kind in kinds}


def test_noise_is_still_no_speech(rescoring):
    with pytest.raises(NoSpeechError):
        rescoring.hear(to_wav(np.random.default_rng(0).normal(0, 0.1, 2 * RATE).astype(np.float32)))
