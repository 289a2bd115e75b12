import numpy as np
import pytest

from dialogue import InvalidInputError, LimitExceededError
from dialogue.acquisition import directory
from dialogue.acquisition.confusion_network import ConfusionNetwork
from dialogue.acquisition.evidence import Difference, Evidence
from dialogue.acquisition.keypad import check_keys, to_keys
from dialogue.acquisition.likelihoods import phone_network, sound_profile
from dialogue.acquisition.scope import Scope
from dialogue.acquisition.weights import hearing_weights
from dialogue.lexicon.entry import LexiconId
from dialogue.phonology.accent import AccentProfile
from dialogue.phonology.phones import ARPABET
from dialogue.speech.hypotheses import Correction, Edit, Hypothesis

NO_LEXICON = Scope(use_lexicon=False)


def heard(*texts):
    """One n-best list, nearly level."""
    weights = [0.9**place for place in range(len(texts))]
    return (tuple(Hypothesis(text, weight / sum(weights)) for text, weight in zip(texts, weights, strict=True)),)


@pytest.fixture
def rank(spellneme):
    def ranked(scope=None, n=5, **evidence):
        return spellneme._engine.hearing.rank(Evidence(**evidence), scope or Scope(), n, playback=False).candidates

    return ranked


def spellings(candidates):
    return [candidate.spelling for candidate in candidates]


@pytest.mark.parametrize(
    ("evidence", "spelling"),
    [
        ({"phone_nbests": heard("JH EH N S AH N")}, "jensen"),
        ({"phone_nbests": heard("EH L AH F AH N D", "EH L AH V AH N T")}, "elephant"),
        ({"phone_nbests": heard("P AA K IH NG")}, "parking"),
        ({"phone_nbests": heard("M EH R IY JH AA N S AH N")}, "mary johnson"),
        ({"keys": ("536736",)}, "jensen"),
        ({"keys": ("627436",), "phone_nbests": heard("OW B R AY AH N"), "refused": ("obrien",)}, "o'brien"),
        ({"phone_nbests": heard("K AE TH R IH N"), "keys": ("5284796",)}, "kathryn"),
        ({"phone_nbests": heard("M AE T"), "letter_nbests": heard("natt", "matt")}, "matt"),
        ({"phone_nbests": heard("B EH N"), "letter_nbests": heard("den", "ben", "pen")}, "ben"),
        ({"letter_nbests": heard("jenssen")}, "jenssen"),
        ({"letter_nbests": heard("xq7z", "xq7c")}, "xq7z"),
        ({"letter_nbests": heard("mcDowd", "ncDowd")}, "mcDowd"),
        (
            {"letter_nbests": heard("okafor-lindt", "okafor-limdt"), "phone_nbests": heard("OW K AH F AO R L IH N T")},
            "okafor-lindt",
        ),
        ({"letter_nbests": heard("van der berg", "van ber berg")}, "van der berg"),
    ],
)
def test_the_evidence_leads_to(rank, evidence, spelling):
    assert rank(**evidence)[0].spelling == spelling


def test_a_new_word_can_win_and_is_marked(rank):
    best = rank(phone_nbests=heard("Z IH B AH L S K R AE M P"))[0]
    assert (best.known, best.spelling[-4:]) == (False, "ramp")
    assert rank(phone_nbests=heard("K AE T"))[0].known


def test_the_joint_search_finds_a_spelling_that_is_on_neither_list(rank):
    letters = heard("dlorpit", "blortit", "dlortit")
    assert rank(NO_LEXICON, phone_nbests=heard("B L AO R P AH T"), letter_nbests=letters)[0].spelling == "blorpit"


def test_saying_it_again_adds_evidence(rank):
    once, again = heard("B IH L", "P IH L"), heard("P IH L", "T IH L")
    assert rank(phone_nbests=once)[0].spelling == "bill"
    assert rank(phone_nbests=once + again)[0].spelling == "pill"


def test_a_refused_spelling_is_never_offered(rank):
    first = spellings(rank(phone_nbests=heard("K AE T"), n=30))
    later = spellings(rank(phone_nbests=heard("K AE T"), refused=tuple(word.upper() for word in first)))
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
    differences = (Difference(offered, (Correction((Edit(wanted=letters),), 1.0),)),)
    assert rank(phone_nbests=heard(phones), refused=(offered,), differences=differences)[0].spelling == spelling


def test_every_answer_fits_the_keys(rank):
    assert {to_keys(spelling) for spelling in spellings(rank(phone_nbests=heard("D AO G"), keys=("228",), n=20))} == {
        "228"
    }


def test_an_irregular_sound_does_not_overrule_a_clear_letter(rank):
    sounds, letters = heard("T UW S AH N", "T UW S AA N"), (Hypothesis("tucson", 0.9997), Hypothesis("tueson", 3e-4))
    assert rank(NO_LEXICON, phone_nbests=sounds, letter_nbests=(letters,))[0].spelling == "tucson"


@pytest.mark.parametrize(("phones", "spelling"), [("SH AH V AA N", "siobhan"), ("K IY V AH", "caoimhe")])
def test_the_pronunciation_is_the_callers_own(rank, phones, spelling):
    best = rank(NO_LEXICON, phone_nbests=heard(phones), letter_nbests=heard(spelling))[0]
    assert (best.spelling, "".join(c for c in best.phones if not c.isdigit())) == (spelling, phones)
    assert "1" in best.phones


def test_probabilities_are_ordered_and_leave_room_for_other_words(rank):
    probabilities = [candidate.probability for candidate in rank(phone_nbests=heard("K AE TH R IH N"), n=30)]
    assert probabilities == sorted(probabilities, reverse=True)
    assert 0.5 < sum(probabilities) < 1


@pytest.mark.parametrize("guessed_words", [100, 0], ids=["all pronounced", "past the limit"])
@pytest.mark.parametrize(
    ("evidence", "name"),
    [
        ({"phone_nbests": heard("Z OW IY S M IH TH")}, "Zoë Smith"),
        ({"phone_nbests": heard("B L AO R P IH T")}, "Blorpit"),
        ({"letter_nbests": heard("odowd", "obowd")}, "O’Dowd"),
        ({"keys": ("96376484",)}, "Zoë Smith"),
    ],
)
def test_a_directory_gives_its_own_names(spellneme, rank, monkeypatch, evidence, name, guessed_words):
    monkeypatch.setattr(directory, "MOST_GUESSED_WORDS", guessed_words)
    names = ["Zoë Smith", "O’Dowd", "Blorpit", "Joe Smart", "李"]
    candidates = rank(Scope(directory=spellneme._engine.words.index_names(names)), **evidence)
    assert (candidates[0].spelling, candidates[0].known) == (name, True)
    assert set(spellings(candidates)) <= set(names)


def test_a_name_outside_the_directory_gets_no_confident_answer(spellneme, rank):
    scope = spellneme._engine.words.scope(LexiconId(), directory=["Wojciechowski", "Lee"])
    assert all(candidate.probability < 0.1 for candidate in rank(scope, phone_nbests=heard("K AE TH R IH N")))


def test_a_learned_word_is_heard_at_once_and_only_in_its_lexicon(spellneme, rank):
    spellneme.learn("Qathryn", "K AE1 TH R IH0 N", lexicon="ranking")
    assert rank(Scope(LexiconId("ranking")), phone_nbests=heard("K AE TH R IH N"))[0].spelling == "Qathryn"
    assert "Qathryn" not in spellings(rank(phone_nbests=heard("K AE TH R IH N")))


def test_an_accents_dropped_phone_costs_what_its_profile_says():
    weights = hearing_weights()
    profile = sound_profile(phone_network(heard("AH")[0]), weights, AccentProfile({"ZH": {"": 0.2}}))
    assert 0.2 < np.exp(profile.deletion[ARPABET.index("ZH")] / weights.log_linear.acoustic_scale) < 0.5


def test_a_speech_is_not_taken_for_a_word(rank):
    with pytest.raises(LimitExceededError, match="102 phones heard"):
        rank(phone_nbests=heard("B L AA " * 34))


def test_the_network_sums_over_the_hypotheses():
    posteriors = ConfusionNetwork([[0, 1], [0, 2], [0], [0, 1, 2]], [0.4, 0.3, 0.2, 0.1], 3).posteriors(1)
    assert posteriors == pytest.approx(np.array([[1, 0, 0, 0], [0, 0.5, 0.3, 0.2], [0, 0, 0.1, 0.9]]))


@pytest.mark.parametrize("keys", ["", "#", "12a", "1*2", "２"])
def test_keys_must_be_digits(keys):
    with pytest.raises(InvalidInputError, match="must be digits"):
        check_keys(keys)
