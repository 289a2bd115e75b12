import pytest

from dialogue.second_pass.written_forms import letters_form, spellings_of, word_forms


@pytest.mark.parametrize(
    ("text", "spellings"),
    [
        (" Camille.", ["camille"]),
        (" 13th", ["thirteenth"]),
        (" 40", ["forty"]),
        (" 21st", ["twenty-first", "twentyfirst"]),
        (" Dr", ["doctor"]),
        (" Break up!", ["break up", "breakup"]),
        (" O'Brien", ["o'brien"]),
        (" he's in", ["he's in"]),
        (" B-B-C", ["bbc"]),
        (" Zoë", ["zoe"]),
        (" 1984", []),
        (" ...", []),
        (" Thank you for watching", []),
    ],
)
def test_proposals_become_spellings(text, spellings):
    assert spellings_of(text) == spellings


@pytest.mark.parametrize(
    ("spelling", "form"),
    [
        ("camille", "Camille"),
        ("CAMILLE", "camille"),
        ("o'brien", "O'Brien"),
        ("mary's", "Mary's"),
        ("mcdonald", "McDonald"),
        ("mary  ann", "Mary Ann"),
        ("van der Berg", "van der Berg"),
        ("zoë", "Zoe"),
        ("nasa", "NASA"),
        ("thirteenth", "13th"),
        ("ninety nine", "99"),
    ],
)
def test_a_word_is_scored_as_whisper_would_write_it(spelling, form):
    assert form in word_forms(spelling)


@pytest.mark.parametrize(("spelling", "form"), [("Zoë", "Z-O-E"), ("o'neil-b2", "O-N-E-I-L-B-2"), ("-", "")])
def test_letters(spelling, form):
    assert letters_form(spelling) == form
