import unicodedata
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dialogue.errors import InvalidInputError, LimitExceededError
from dialogue.phonology.notation import is_arpabet
from dialogue.text.pronounce import pronounce_written
from dialogue.text.tokenize import plain_word, split_word
from dialogue.text.words import clean_word, word_key

ENGLISH = SimpleNamespace(is_english=True, alphabet="abcdefghijklmnopqrstuvwxyz'")
GERMAN = SimpleNamespace(is_english=False, alphabet="abcdefghijklmnopqrstuvwxyzäöüß")
BULGARIAN = SimpleNamespace(is_english=False, alphabet="абвгдежзийклмнопрстуфхцчшщъьюя-")
WORDS = [
    "NASA",
    "MARLOW",
    "SCHMIDT",
    "LYNCH",
    "LLOYD",
    "PABST",
    "OF",
    "ELK",
    "KIM",
    "ANN",
    "LEE",
    "IAN",
    "Ng",
    "McDONALD",
    "DeShawn",
]
quick = settings(max_examples=200, derandomize=True, deadline=None, database=None)


def said(text, script=ENGLISH):
    """Plain words stand for themselves, in lower case."""
    return " ".join(pronounce_written(text, lambda word: [((word,), 1.0)], 3, script)[0][0])


@pytest.mark.parametrize("text", ["O’Dowd", "'til", "van der Berg", "Zoe\u0308", "Weißmann", "\u202aAnn\u202c", "李"])
def test_the_spelling_is_kept_as_written(text):
    assert clean_word(f" {text}\n") == text


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "empty"),
        (" \u200b ", "empty"),
        ("a\0b", "U\\+0000"),
        ("a\nb", "control"),
        ("Zo\ufffd", "stray"),
        ("\udce9", "stray"),
    ],
    ids=ascii,
)
def test_what_is_not_a_word(text, problem):
    with pytest.raises(InvalidInputError, match=problem):
        clean_word(text)


def test_a_word_has_a_longest_length():
    assert clean_word("a" * 100)
    with pytest.raises(LimitExceededError):
        clean_word("a" * 101)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("O’Dowd", "o'dowd"),
        ("O`Dowd", "O´DOWD"),
        ("Zoë", "ZOE\u0308"),
        ("Weißmann", "WEISSMANN"),
        ("Okafor–Lindt", "okafor-lindt"),
        ("van\xa0der  Berg", "Van Der Berg"),
        ("\u200eAnn", "ann"),
        ("ΟΔΟΣ", "οδος"),
    ],
)
def test_the_same_word(one, other):
    assert word_key(one) == word_key(other)


@pytest.mark.parametrize(("one", "other"), [("Zoë", "Zoe"), ("we'll", "well"), ("re-sign", "resign")])
def test_different_words(one, other):
    assert word_key(one) != word_key(other)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("O’Dowd", "o'dowd"),
        ("O'DOWD", "o'dowd"),
        ("'til", "'til"),
        ("Okafor-Lindt", "okafor lindt"),
        ("VAN DER BERG", "van der berg"),
        ("Zoë", "zoe"),
        ("Zoe\u0308", "zoe"),
        ("Weißmann", "weissmann"),
        ("Łukasz Sørensen", "lukasz sorensen"),
        ("Nguyễn", "nguyen"),
        ("İlker", "ilker"),
        ("ＭＡＲＬＯＷ", "marlow"),
        ("Yahoo!", "yahoo"),
        *((word, word.lower()) for word in WORDS),
        ("IRS", "AY2 AA2 R EH1 S"),
        ("I.R.S.", "AY1 AA1 R EH1 S"),
        ("BBC's", "B IY2 B IY2 S IY1 Z"),
        ("IDs", "AY2 D IY1 Z"),
        ("ESPN", "IY2 EH2 S P IY2 EH1 N"),
        ("MyHR", "my EY2 CH AA1 R"),
        ("BBCNews", "B IY2 B IY2 S IY1 news"),
        ("Plan A", "plan EY1"),
        ("K9", "K EY1 N AY1 N"),
        ("k9", "K EY1 N AY1 N"),
        ("AT&T", "EY2 T IY1 AE1 N D T IY1"),
        ("C++", "S IY1 P L AH1 S P L AH1 S"),
        ("42nd", "F AO1 R T IY0 S EH1 K AH0 N D"),
        ("80s", "EY1 T IY0 Z"),
        ("007", "OW1 OW1 S EH1 V AH0 N"),
        ("101", "W AH1 N OW1 W AH1 N"),
        ("300", "TH R IY1 HH AH1 N D R AH0 D"),
        ("1984", "N AY2 N T IY1 N EY1 T IY0 F AO1 R"),
        ("2001", "T UW1 TH AW1 Z AH0 N D W AH1 N"),
        ("10,000", "T EH1 N TH AW1 Z AH0 N D"),
        ("2.0", "T UW1 P OY1 N T Z IH1 R OW0"),
        ("3Stars", "TH R IY1 stars"),
    ],
)
def test_english_readings(text, expected):
    assert said(text) == expected


@pytest.mark.parametrize(
    ("text", "script", "expected"),
    [
        ("Weißmann-Mu\u0308ller", GERMAN, "weißmann müller"),
        ("BMW", GERMAN, "bmw"),
        ("André’s", GERMAN, "andres"),
        ("Най-добър Ден", BULGARIAN, "най-добър ден"),
    ],
)
def test_other_languages_get_no_english_rules(text, script, expected):
    assert said(text, script) == expected


@pytest.mark.parametrize(
    ("text", "script", "problem"),
    [
        ("Джонс", ENGLISH, "'Д'"),
        ("Ann😀", ENGLISH, "U\\+1F600"),
        ("a<b", ENGLISH, "'<'"),
        ("--", ENGLISH, "no letters"),
        ("K9", GERMAN, "'9'"),
        ("C&A", GERMAN, "'&'"),
        ("Jones", BULGARIAN, "'j'"),
    ],
)
def test_no_character_is_dropped_silently(text, script, problem):
    with pytest.raises(InvalidInputError, match=problem):
        split_word(text, script)


@pytest.mark.parametrize(("text", "plain"), [("Zoë", "zoe"), ("NASA", "nasa"), ("IRS", None), ("Mary Ann", None)])
def test_plain_words(text, plain):
    assert plain_word(text, ENGLISH) == plain


def test_probabilities_multiply_across_pieces_and_add_across_readings():
    guesses = {"ab": [(("X",), 0.6), (("Y",), 0.4)], "uk": [(("Y", "UW2", "K", "EY1"), 0.5), (("Z",), 0.5)]}
    phones, probabilities = zip(*pronounce_written("ab UK", guesses.get, 3, ENGLISH), strict=True)
    assert phones == (("X", "Y", "UW2", "K", "EY1"), ("Y", "Y", "UW2", "K", "EY1"), ("X", "Z"))
    assert probabilities == pytest.approx((0.54, 0.36, 0.06))


@quick
@given(st.text(max_size=12))
def test_a_key_is_its_own_key_and_ignores_composition(text):
    assert word_key(word_key(text)) == word_key(text) == word_key(unicodedata.normalize("NFD", text))


@quick
@given(st.text("abstAIBRS019'’.,-& ßë½Æ\u0301", max_size=12) | st.text(max_size=5))
def test_any_text_is_read_or_refused(text):
    try:
        pieces = split_word(text, ENGLISH)
    except InvalidInputError:
        return
    for piece in pieces:
        assert piece.word.strip("'") or piece.readings
        assert set(piece.word) <= set(ENGLISH.alphabet)
        assert all(phones and is_arpabet(phones) for phones, _ in piece.readings)
