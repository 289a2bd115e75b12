import math

import pytest

from dialogue.acquisition.directory import Directory
from dialogue.acquisition.evidence import Evidence
from dialogue.lexicon.entry import LexiconId
from dialogue.speech.hypotheses import Hypothesis

STAFF = Directory(["Smith, John", "Smith, Ann", "Lee", "Mary Lee", "John A. Smith"])


def test_a_form_is_shared_among_its_bearers():
    bearers = STAFF.bearers("LEE")
    assert [(bearer.name.spelling, bearer.is_whole) for bearer in bearers] == [("Lee", True), ("Mary Lee", False)]
    assert sum(bearer.share for bearer in bearers) == pytest.approx(1)
    assert sum(math.exp(STAFF.log_frequency(form.spelling)) for form in STAFF) == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "name"),
    [("smith, john", "Smith, John"), ("John Smith", "Smith, John"), ("ann", "Smith, Ann"), ("Lee", "Lee")],
)
def test_a_text_that_names_one_person(text, name):
    assert STAFF.named(text).spelling == name


@pytest.mark.parametrize("text", ["Smith", "Jones", ","])
def test_a_text_that_names_several_or_none(text):
    assert STAFF.named(text) is None


def test_a_refused_name_leaves_the_form_to_the_others():
    names, total = STAFF.share_out({"Lee": 0.0}, 5, refused={"lee"})
    assert [(found.name.spelling, found.score) for found in names] == [("Mary Lee", pytest.approx(total, abs=1e-5))]


@pytest.mark.parametrize("name", [",", "(x)", '"Bo"', "Dr.", "Jr., Jr.", "A B", "- -", "Dr., Dr."])
def test_any_name_can_be_found_as_it_is_listed(name):
    assert Directory([name, "Ann Lee"]).named(name).spelling == name


NAMES = ["Marlow, Anna", "Okafor, Anna", "Smith, John", "Jones, Mary", "Dr. Tavi Patel"]


@pytest.fixture
def best(engine):
    def ranked(said="", spelled="", **evidence):
        heard = {"phone_nbests": said, "letter_nbests": spelled}
        evidence |= {kind: ((Hypothesis(text, 1.0),),) for kind, text in heard.items() if text}
        scope = engine.words.scope(LexiconId(), directory=NAMES)
        return engine.hearing.rank(Evidence(**evidence), scope, 3, playback=False).candidates

    return ranked


@pytest.mark.parametrize(
    ("evidence", "name"),
    [
        ({"said": "JH AA N S M IH TH"}, "Smith, John"),
        ({"said": "S M IH TH JH AA N"}, "Smith, John"),
        ({"said": "M EH R IY"}, "Jones, Mary"),
        ({"said": "D AA K T ER P AH T EH L"}, "Dr. Tavi Patel"),
        ({"spelled": "okafor"}, "Okafor, Anna"),
        ({"keys": ("76484",)}, "Smith, John"),
        ({"said": "AE N AH", "refused": ("Marlow, Anna",)}, "Okafor, Anna"),
    ],
)
def test_any_form_finds_the_listed_name(best, evidence, name):
    first = best(**evidence)[0]
    assert (first.spelling, first.probability > 0.6) == (name, True)


def test_a_shared_first_name_is_divided_and_each_is_said_in_full(best):
    first, second, *_ = best("AE N AH")
    assert first.probability == pytest.approx(second.probability)
    assert {found.spelling: found.phones for found in (first, second)}["Marlow, Anna"].startswith("AE1 N AH0 M AA1 R L")
