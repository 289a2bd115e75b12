import numpy as np
import pytest

from dialogue import InvalidInputError, LimitExceededError
from dialogue.acquisition import directory
from dialogue.acquisition.evidence import Difference, Evidence
from dialogue.acquisition.keypad import check_keys, to_keys
from dialogue.acquisition.network import Network
from dialogue.acquisition.queries import phone_network, sound_query
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.weights import hearing_weights
from dialogue.lexicon.accent import AccentProfile
from dialogue.lexicon.entry import LexiconId
from dialogue.phonology.phones import ARPABET
from dialogue.speech.heard import Hypothesis

NO_LEXICON = Scope(use_lexicon=False)


def heard(*texts):
    """One n-best list, nearly level."""
    odds = [0.9**place for place in range(len(texts))]
    return (tuple(Hypothesis(text, odd / sum(odds)) for text, odd in zip(texts, odds, strict=True)),)


@pytest.fixture
def rank(engine):
    def ranked(scope=None, n=5, **evidence):
        return engine._core.rank(Evidence(**evidence), scope or Scope(), n, playback=False).candidates

    return ranked


def spellings(candidates):
    return [candidate.spelling for candidate in candidates]


@pytest.mark.parametrize(
    ("evidence", "spelling"),
    [
        ({"sounds": heard("JH EH N S AH N")}, "jensen"),
        ({"sounds": heard("EH L AH F AH N D", "EH L AH V AH N T")}, "elephant"),
        ({"sounds": heard("P AA K IH NG")}, "parking"),
        ({"sounds": heard("M EH R IY JH AA N S AH N")}, "mary johnson"),
        ({"keys": ("536736",)}, "jensen"),
        ({"keys": ("627436",), "sounds": heard("OW B R AY AH N"), "refused": ("obrien",)}, "o'brien"),
        ({"sounds": heard("K AE TH R IH N"), "keys": ("5284796",)}, "kathryn"),
        ({"sounds": heard("M AE T"), "letters": heard("natt", "matt")}, "matt"),
        ({"sounds": heard("B EH N"), "letters": heard("den", "ben", "pen")}, "ben"),
        ({"letters": heard("jenssen")}, "jenssen"),
        ({"letters": heard("xq7z", "xq7c")}, "xq7z"),
        ({"letters": heard("mcDowd", "ncDowd")}, "mcDowd"),
        (
            {"letters": heard("okafor-lindt", "okafor-limdt"), "sounds": heard("OW K AH F AO R L IH N T")},
            "okafor-lindt",
        ),
        ({"letters": heard("van der berg", "van ber berg")}, "van der berg"),
    ],
)
def test_the_evidence_leads_to(rank, evidence, spelling):
    assert rank(**evidence)[0].spelling == spelling


def test_a_new_word_can_win_and_is_marked(rank):
    best = rank(sounds=heard("Z IH B AH L S K R AE M P"))[0]
    assert (best.known, best.spelling[-4:]) == (False, "ramp")
    assert rank(sounds=heard("K AE T"))[0].known


def test_the_joint_search_finds_a_spelling_that_is_on_neither_list(rank):
    letters = heard("dlorpit", "blortit", "dlortit")
    assert rank(NO_LEXICON, sounds=heard("B L AO R P AH T"), letters=letters)[0].spelling == "blorpit"


def test_saying_it_again_adds_evidence(rank):
    once, again = heard("B IH L", "P IH L"), heard("P IH L", "T IH L")
    assert rank(sounds=once)[0].spelling == "bill"
    assert rank(sounds=once + again)[0].spelling == "pill"


def test_a_refused_spelling_is_never_offered(rank):
    first = spellings(rank(sounds=heard("K AE T"), n=30))
    later = spellings(rank(sounds=heard("K AE T"), refused=tuple(word.upper() for word in first)))
    assert len(later) == 5
    assert not set(first) & set(later)


@pytest.mark.parametrize(
    ("phones", "offered", "letters", "spelling"),
    [
        ("K AA R L", "carl", "k", "karl"),
        ("K AA R L", "Carl", "k", "Karl"),
        ("F IH L IH P", "philip", "ll", "phillip"),
        ("S EH R AH", "sara", "h", "sarah"),
    ],
)
def test_no_with_a_k(rank, phones, offered, letters, spelling):
    differences = (Difference(offered, heard(letters)[0]),)
    assert rank(sounds=heard(phones), refused=(offered,), differences=differences)[0].spelling == spelling


def test_every_answer_fits_the_keys(rank):
    assert {to_keys(spelling) for spelling in spellings(rank(sounds=heard("D AO G"), keys=("228",), n=20))} == {"228"}


@pytest.mark.parametrize(("phones", "spelling"), [("SH AH V AA N", "siobhan"), ("K IY V AH", "caoimhe")])
def test_the_pronunciation_is_the_callers_own(rank, phones, spelling):
    best = rank(NO_LEXICON, sounds=heard(phones), letters=heard(spelling))[0]
    assert (best.spelling, "".join(c for c in best.phones if not c.isdigit())) == (spelling, phones)
    assert "1" in best.phones


def test_probabilities_are_ordered_and_leave_room_for_other_words(rank):
    probabilities = [candidate.probability for candidate in rank(sounds=heard("K AE TH R IH N"), n=30)]
    assert probabilities == sorted(probabilities, reverse=True)
    assert 0.5 < sum(probabilities) < 1


@pytest.mark.parametrize("guessed_words", [100, 0], ids=["all pronounced", "past the limit"])
@pytest.mark.parametrize(
    ("evidence", "name"),
    [
        ({"sounds": heard("Z OW IY S M IH TH")}, "Zoë Smith"),
        ({"sounds": heard("B L AO R P IH T")}, "Blorpit"),
        ({"letters": heard("odowd", "obowd")}, "O’Dowd"),
        ({"keys": ("96376484",)}, "Zoë Smith"),
    ],
)
def test_a_directory_gives_its_own_names(engine, rank, monkeypatch, evidence, name, guessed_words):
    monkeypatch.setattr(directory, "MOST_GUESSED_WORDS", guessed_words)
    names = ["Zoë Smith", "O’Dowd", "Blorpit", "Joe Smart", "李"]
    candidates = rank(Scope(directory=engine._core.index_names(names)), **evidence)
    assert (candidates[0].spelling, candidates[0].known) == (name, True)
    assert set(spellings(candidates)) <= set(names)


def test_a_name_outside_the_directory_gets_no_confident_answer(engine, rank):
    scope = engine._core.scope(LexiconId(), directory=["Wojciechowski", "Lee"])
    assert all(candidate.probability < 0.1 for candidate in rank(scope, sounds=heard("K AE TH R IH N")))


def test_a_learned_word_is_heard_at_once_and_only_in_its_lexicon(engine, rank):
    engine.learn("Qathryn", "K AE1 TH R IH0 N", lexicon="ranking")
    assert rank(Scope(LexiconId("ranking")), sounds=heard("K AE TH R IH N"))[0].spelling == "Qathryn"
    assert "Qathryn" not in spellings(rank(sounds=heard("K AE TH R IH N")))


def test_an_accents_dropped_phone_costs_what_its_profile_says():
    weights = hearing_weights()
    query = sound_query(phone_network(heard("AH")[0]), weights, AccentProfile({"ZH": {"": 0.2}}))
    assert 0.2 < np.exp(query.missing[ARPABET.index("ZH")] / weights.factors.sound) < 0.5


def test_a_speech_is_not_taken_for_a_word(rank):
    with pytest.raises(LimitExceededError, match="102 phones heard"):
        rank(sounds=heard("B L AA " * 34))


def test_the_network_sums_over_the_hypotheses():
    posteriors = Network([[0, 1], [0, 2], [0], [0, 1, 2]], [0.4, 0.3, 0.2, 0.1], 3).posteriors(1)
    assert posteriors == pytest.approx(np.array([[1, 0, 0, 0], [0, 0.5, 0.3, 0.2], [0, 0, 0.1, 0.9]]))


@pytest.mark.parametrize("keys", ["", "#", "12a", "1*2", "２"])
def test_keys_must_be_digits(keys):
    with pytest.raises(InvalidInputError, match="must be digits"):
        check_keys(keys)
