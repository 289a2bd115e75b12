"""The design's own chain is on the path of hearing: the grammar proposes, and KenLM's trigram scores."""

from dataclasses import replace

import pytest

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.ranking import Ranking
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.vocabulary import Vocabulary
from dialogue.acquisition.weights import hearing_weights
from dialogue.speech.hypotheses import Hypothesis

SOUNDS = ["M IY R EY AH", "Z AE N D R IH K", "OW K AA F AO R", "B R IY AE N L IY"]


def probabilities(model, phones, **changes):
    weights = hearing_weights()
    weights = replace(weights, log_linear=replace(weights.log_linear, **changes))
    evidence = Evidence(phone_nbests=((Hypothesis(phones, 1),),))
    ranked = Ranking(evidence, model, Vocabulary.of(weights.log_linear), weights).hypotheses()
    return {word.spelling: word.score for word in ranked.words}


@pytest.fixture
def model(engine):
    return engine.models.letter_sound


def test_the_grammar_proposes_words_that_the_long_ngram_does_not(model):
    assert any(
        probabilities(model, phones).keys() - probabilities(model, phones, grammar_proposals=0).keys()
        for phones in SOUNDS
    )


def test_kenlm_decides_between_spellings(model, monkeypatch):
    before = probabilities(model, SOUNDS[1])
    kenlm, first = model.scorer.trigram, next(iter(before))
    disliked = {
        " ".join(map(str, guess.scored.spellnemes))
        for guess in model.search(None, [{phone: 0} for phone in SOUNDS[1].split()], 20, by_grammar=10)
        if guess.spelling == first
    }

    class Biased:
        def score(self, sentence):
            return kenlm.score(sentence) - 30 * (sentence in disliked)

    monkeypatch.setattr(model.scorer, "trigram", Biased())
    assert next(iter(probabilities(model, SOUNDS[1]))) != first


def test_the_neural_rescorer_counts(model):
    assert probabilities(model, SOUNDS[0]) != pytest.approx(probabilities(model, SOUNDS[0], neural=0))


@pytest.mark.parametrize(("spelled", "expected"), [("stores", "stores"), ("store's", "store's")])
def test_spelled_letters_gain_no_possessive(engine, spelled, expected):
    evidence = Evidence(letter_nbests=((Hypothesis(spelled, 0.9), Hypothesis(f"f{spelled[1:]}", 0.1)),))
    assert engine.hearing.rank(evidence, Scope(forgotten=frozenset(["stores"])), 1).candidates[0].spelling == expected


def test_somebody_unlisted_gets_a_low_probability_and_lends_nobody_their_sound(engine):
    scope = Scope(directory=engine.words.index_names(["Smith, John", "Jones, Mary"]))
    evidence = Evidence(phone_nbests=((Hypothesis("JH AA N T EY L ER", 0.9), Hypothesis("JH AA N T EH L ER", 0.1)),))
    best = engine.hearing.rank(evidence, scope, 1).candidates[0]
    assert (best.spelling, best.phones) == ("Smith, John", "JH AA1 N S M IH1 TH")
    assert best.probability < 0.2
