import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from dialogue.errors import IncompatibleFormatError
from dialogue.lexicon import packed
from dialogue.lexicon.nearby import LETTERS, EditProfile, letter_symbols
from dialogue.lexicon.packed import Headword, PackedWords, Variant, write_lexicon
from dialogue.lexicon.shipped import NAME, WORD, ShippedLexicon, shipped_lexicon
from dialogue.phonology.phones import ARPABET

words = st.text("abc", min_size=1, max_size=6)


def edits(symbols, size):
    cost = np.full(size, -1, np.float32)
    return EditProfile.around(symbols, (np.eye(size) - 1).astype(np.float32), cost, cost)


def by_sound(phones):
    return edits([ARPABET.index(phone) for phone in phones.split()], len(ARPABET))


def small_lexicon(path, priors):
    said = [Variant(("K", "AE1", "T"))]
    write_lexicon(path, [Headword(key, said, {WORD: prior}, key.title(), False) for key, prior in priors.items()])
    return ShippedLexicon(PackedWords(path), WORD)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(priors=st.dictionaries(words, st.integers(-5, 0), min_size=1, max_size=30), asked=words)
def test_the_packed_search_finds_what_trying_every_word_finds(tmp_path_factory, priors, asked):
    lexicon = small_lexicon(tmp_path_factory.mktemp("lexicon") / "words.idx", priors)
    found = lexicon.near_letters(edits(letter_symbols(asked), len(LETTERS)), 5)
    scores = {word: prior - Levenshtein.distance(asked, word) for word, prior in priors.items()}
    assert [match.score for match in found] == sorted(scores.values(), reverse=True)[:5]
    assert all(match.score == scores[match.entry.spelling] for match in found)
    assert (asked in lexicon) == (asked in priors)


def test_other_sound_classes_are_indexed_anew(tmp_path, monkeypatch, caplog):
    lexicon = small_lexicon(tmp_path / "words.idx", {"cat": -1})
    monkeypatch.setattr(packed, "_sound_class_checksum", lambda: 0)
    assert lexicon.near_sound(by_sound("K AE T"), 1)[0].entry.spelling == "cat"
    assert "sound classes have changed" in caplog.text


@pytest.mark.parametrize("kept", [0, 20, -20])
def test_a_file_that_is_cut_short_is_refused(tmp_path, kept):
    small_lexicon(tmp_path / "words.idx", {"cat": -1})
    (tmp_path / "short.idx").write_bytes((tmp_path / "words.idx").read_bytes()[:kept])
    with pytest.raises(IncompatibleFormatError, match=r"short\.idx"):
        PackedWords(tmp_path / "short.idx")


@pytest.mark.parametrize(("word", "is_guess"), [("Mireya", True), ("Katelyn", True), ("Smith", False), ("Kyiv", False)])
def test_generated_pronunciations_are_marked(word, is_guess):
    lexicon = shipped_lexicon()
    assert lexicon.lookup(word)
    assert (lexicon.is_guess(word), not lexicon.attested(word)) == (is_guess, is_guess)


@pytest.mark.parametrize(("kind", "first"), [(WORD, "would"), (NAME, "wood")])
def test_the_kind_settles_homophones(kind, first):
    assert shipped_lexicon(kind).near_sound(by_sound("W UH D"), 1, frequency_weight=0.01)[0].entry.spelling == first


def test_ordinary_words_are_still_possible_as_names():
    assert -math.inf < shipped_lexicon(NAME).log_frequency("table") < shipped_lexicon(NAME).log_frequency("katelyn")


@pytest.mark.parametrize(
    "name", ["McDonald", "O'Brien", "DeShawn", "MacDonald", "Mack", "Anne-Marie DeLuca", "Ana de la Cruz", "Émile"]
)
def test_names_get_their_capitals(name):
    assert shipped_lexicon().as_name(name.lower()) == name


@pytest.mark.parametrize("slur", ["Chinaboy", "Wopland", "Eyetie"])
def test_slurs_are_left_out(slur):
    assert slur not in shipped_lexicon()


@pytest.mark.parametrize(
    ("phones", "word"),
    [
        ("N UW HH AE M P SH ER", "new hampshire"),
        ("W EH S T V ER JH IH N Y AH", "west virginia"),
        ("S EY N T L UW IH S", "saint louis"),
        ("S M UW DH IY Z", "smoothies"),
    ],
)
def test_places_and_common_words_that_cmudict_lacks_are_found_by_sound(phones, word):
    assert shipped_lexicon().near_sound(by_sound(phones), 1, frequency_weight=0.1)[0].entry.spelling == word
