import math

import pytest

from dialogue.acquisition.directory import Directory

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
