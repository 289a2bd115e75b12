import pytest

from dialogue.errors import InvalidInputError
from dialogue.session.patterns import Pattern
from dialogue.session.state import Options


@pytest.mark.parametrize(
    ("pattern", "code", "written"),
    [
        ("AA9 9AA", "SW11AA", "SW1 1AA"),
        ("AA9 9AA", "SW1", None),
        (r"^\d{3}-\d{3}-\d{4}$", "5551234567", "555-123-4567"),
        ("[a-z]{3}[0-9]{3}", "ABC-123", "ABC123"),
        ("(A+)+B", "A" * 90, None),
    ],
)
def test_fit(pattern, code, written):
    assert Pattern(pattern).fit(code) == written


@pytest.mark.parametrize(
    "options",
    [
        {"kind": "code", "pattern": "(a"},
        {"kind": "code", "pattern": "(a{999}){999}"},
        {"kind": "code", "pattern": "a" * 301},
        {"kind": "code", "pattern": "\udcff"},
        {"kind": "name", "pattern": "AA9"},
        {"kind": "postcode"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InvalidInputError):
        Options(**options)
