import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import OSA, Levenshtein

from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import WordIndex
from dialogue.lexicon.nearby import LETTERS, EditProfile, encode_spellings, letter_symbols, plain_letters
from dialogue.lexicon.shipped import shipped_lexicon
from dialogue.phonology.phones import ARPABET

words = st.text("abc", min_size=1, max_size=7)


def edits(symbols, size, swap=-math.inf):
    cost = np.full(size, -1, np.float32)
    return EditProfile.around(symbols, (np.eye(size) - 1).astype(np.float32), cost, cost, swap)


def letter_edits(word, swap=-math.inf):
    return edits(letter_symbols(word), len(LETTERS), swap)


def phone_edits(phones):
    return edits([ARPABET.index(phone) for phone in phones.split()], len(ARPABET))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.sets(words, min_size=1, max_size=30), words, st.sampled_from([(Levenshtein, -math.inf), (OSA, -1)]))
def test_search_finds_what_trying_every_word_finds(listed, asked, measure):
    distance, swap = measure
    found = WordIndex(Entry(word, ()) for word in listed).near_letters(letter_edits(asked, swap), 5)
    assert [-match.score for match in found] == sorted(distance.distance(asked, word) for word in listed)[:5]
    assert all(-match.score == distance.distance(asked, match.entry.spelling) for match in found)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(words, words)
def test_scoring_a_string_is_edit_distance(asked, other):
    assert letter_edits(asked).score(encode_spellings([other]))[0] == -Levenshtein.distance(asked, other)


def test_words_come_and_go_between_searches():
    index = WordIndex([Entry("Kat", ("K", "AE1", "T"))])
    assert index.near_sound(phone_edits("K AE D"), 1)[0].entry.spelling == "Kat"
    index.add(Entry("Cad", ("K", "AE1", "D")))
    assert index.near_sound(phone_edits("K AE D"), 1)[0].entry.spelling == "Cad"
    index.remove("CAD")
    assert [match.entry.spelling for match in index.near_sound(phone_edits("K AE D"), 5)] == ["Kat"]
    assert (len(index), "cad" in index, "kat" in index) == (1, False, True)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(words, min_size=1, max_size=20), words)
def test_a_word_that_shares_its_start_with_later_ones_is_still_found(toggled, asked):
    index, listed = WordIndex(), set()
    for word in toggled:
        index.remove(word) if word in listed else index.add(Entry(word, ()))
        listed ^= {word}
        found = index.near_letters(letter_edits(asked), len(toggled))
        assert sorted(match.entry.spelling for match in found) == sorted(listed)


def test_a_pronunciation_added_twice_is_kept_once():
    index = WordIndex([Entry("ana", ("AA1", "N", "AH0")), Entry("Ana", ("AA1", "N", "AH0"), 0.5)])
    assert index.lookup("ANA") == (Entry("Ana", ("AA1", "N", "AH0"), 0.5),)


@pytest.mark.parametrize("phones", [(), ("ʃ", "a")])
def test_a_word_without_english_phones_is_found_by_letters_only(phones):
    index = WordIndex([Entry("chat", phones)])
    assert index.near_sound(phone_edits("AH"), 1) == []
    assert index.near_letters(letter_edits("chat"), 1)[0].entry.phones == phones


def test_frequency_settles_homophones():
    found = shipped_lexicon().near_sound(phone_edits("S M IH TH"), 30, frequency_weight=0.01)
    spellings = [match.entry.spelling for match in found]
    assert spellings[0] == "smith"
    assert "smyth" in spellings


@pytest.mark.parametrize(
    ("written", "plain"), [("Zoë", "zoe"), ("Weißmann", "weissmann"), ("O’Dowd", "o'dowd"), ("A&E", "a?e")]
)
def test_plain_letters(written, plain):
    assert plain_letters(written) == plain
