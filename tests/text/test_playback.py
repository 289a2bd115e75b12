from xml.etree import ElementTree

import pytest

from dialogue.text.playback import doubtful_positions, phoneme_ssml, read_back, spelled_ssml


def test_ssml():
    assert phoneme_ssml("cat", ("K", "AE1", "T")) == '<phoneme alphabet="ipa" ph="ˈkæt">cat</phoneme>'
    assert spelled_ssml("cat") == '<say-as interpret-as="characters">cat</say-as>'


@pytest.mark.parametrize("spelling", ["AT&T", "O'Brien", '"><break/>', "]]>", "&amp;"])
def test_users_text_stays_text(spelling):
    for ssml in (phoneme_ssml(spelling, ("AA1",)), spelled_ssml(spelling)):
        element = ElementTree.fromstring(ssml)
        assert (element.text, len(element)) == (spelling, 0)


def test_characters_that_xml_forbids_are_dropped():
    assert ElementTree.fromstring(spelled_ssml("a\x00b\x1b")).text == "ab"


@pytest.mark.parametrize(
    ("spelling", "doubtful", "spoken"),
    [
        ("Carol", (), "C, A, R, O, L"),
        ("Karol", {0}, "K as in kilo, A, R, O, L"),
        ("ben", (), "B as in bravo, E, N as in november"),
        ("Lee", {2}, "L, double E as in echo"),
        ("aaa", (), "A, A, A"),
        ("McKay", (), "M as in mike, C, capital K, A, Y"),
        ("LEO", (), "L, E, O"),
        ("O'Hea-Li Wu", (), "O, apostrophe, H, E, A, hyphen, L, I, space, W, U"),
        ("Léo", (), "L, E with an acute accent, O"),
        ("Le\u0301o", {3}, "L, E with an acute accent, O as in oscar"),
        ("Jø22+", (), "J, O with a stroke, 2, 2, plus sign"),
    ],
)
def test_read_back(spelling, doubtful, spoken):
    assert read_back(spelling, doubtful) == spoken


@pytest.mark.parametrize(
    ("spelling", "rivals", "positions"),
    [("Cathy", ["kathy"], {0}), ("Cathy", ["kathy", "cathie"], {0, 4}), ("john", ["jon"], {2}), ("ann", [], set())],
)
def test_doubt_falls_where_rivals_differ(spelling, rivals, positions):
    assert doubtful_positions(spelling, rivals) == positions
