import pytest

from dialogue.acquisition.scope import Scope


@pytest.mark.parametrize(
    "text",
    ["José", "Zoë", "St. John", "Dr. Patel", "J. Smith", "Núñez", "Henry VIII", "amazon.com", "Katelyn", "Conor"],
)
def test_what_is_right_is_left_alone(engine, text):
    result = engine.text.correct(text, Scope(), 3)
    assert (result.already_right, result.candidates[0].spelling) == (True, text)


@pytest.mark.parametrize(
    ("text", "kind", "right"),
    [
        ("St. Jonh", "word", "St. John"),
        ("recïeve", "word", "receive"),
        ("Mcdonlad", "word", "McDonald"),
        ("mirya", "name", "Mireya"),
        ("jonh", "name", "John"),
    ],
)
def test_slips_in_names(engine, text, kind, right):
    assert engine.text.correct(text, Scope(kind=kind), 3).candidates[0].spelling == right


def test_an_abbreviation_is_said_in_its_place(engine):
    assert engine.text.correct("St. John", Scope(), 1).candidates[0].phones == "S EY1 N T JH AA1 N"
