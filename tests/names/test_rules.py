from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dialogue.errors import InvalidInputError
from dialogue.names.origins import origin_code, origins, parse_origin
from dialogue.names.rules import follows_rules, read_by_rules
from dialogue.names.sayable import is_sayable, keeps_the_letters, made_sayable
from dialogue.phonology.phones import ARPABET, strip_stress

ROWS = [line.split("\t") for line in Path(__file__).with_name("readings.tsv").read_text("utf-8").splitlines()[1:]]


@pytest.mark.parametrize(("code", "name", "phones"), ROWS)
def test_first_reading(code, name, phones):
    assert " ".join(read_by_rules(name.lower(), origins()[code], 5)[0][0]) == phones


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("abcdefghijklmnopqrstuvwxyz'áãçéñößłřğưễǎ", min_size=1, max_size=12), st.sampled_from(sorted(origins())))
def test_any_letters_give_english_phones(name, code):
    readings = read_by_rules(name, origins()[code], 5)
    assert all(set(strip_stress(phones)) <= set(ARPABET) for phones, _ in readings)
    assert sum(probability for _, probability in readings) <= 1.0001


@pytest.mark.parametrize(
    ("code", "name", "phones", "follows"),
    [
        ("es", "josé", "HH OW2 Z EY1", True),
        ("es", "núñez", "N UW1 N EH0 Z", False),
        ("es", "martín", "M AA1 R T AH0 N", False),
        ("yo", "kwame", "K W EY1 M", False),
    ],
)
def test_whether_a_dictionary_knew_the_name(code, name, phones, follows):
    assert follows_rules(name, origins()[code], tuple(phones.split())) == follows


@pytest.mark.parametrize(
    ("text", "code"), [("es", "es"), ("pt-BR", "pt"), ("Irish", "ga"), ("ta", "hi"), ("en_US", "en")]
)
def test_origin_codes(text, code):
    assert origin_code(text) == code


@pytest.mark.parametrize("line", ["c -> Q", "c / ( _ -> K", "c / {X}_ -> K", "stress . -> last", "c K"])
def test_a_bad_rule_is_named(line):
    with pytest.raises(InvalidInputError, match=r"xx\.txt, line 2"):
        parse_origin("xx", f"origin Test\n{line}", "")


@pytest.mark.parametrize(
    ("phones", "sayable"),
    [("S T R EH1 NG K TH S", True), ("T S UW1", True), ("EH1 R B N B", False), ("S M R T", False), ("M B EH1", False)],
)
def test_what_can_be_said(phones, sayable):
    assert is_sayable(tuple(phones.split())) == sayable


def test_a_weak_vowel_mends_a_cluster():
    assert made_sayable(("S", "M", "R", "T")) == ("S", "M", "AH1", "R", "T")


@pytest.mark.parametrize(
    ("letters", "phones", "kept"),
    [("deandre", "D AE1 D R IY0", False), ("deandre", "D IY0 AA1 N D R EY0", True), ("knight", "N AY1 T", True)],
)
def test_lost_letters(letters, phones, kept):
    assert keeps_the_letters(letters, tuple(phones.split())) == kept
