import numpy as np
import pytest

from dialogue.audio.foreground import frame_levels
from dialogue.audio.syllables import count_syllables
from dialogue.speech.letter_count import letter_count_scores
from tests.audio.test_endpointing import chatter, silence, vowel


@pytest.mark.parametrize("count", [0, 1, 4, 9])
def test_separate_syllables_are_counted(count):
    assert count_syllables(frame_levels(np.concatenate([silence(0.2), *[vowel(), silence(0.1)] * count]))) == count


def test_another_talker_adds_none():
    audio = np.concatenate([vowel(), silence(1), vowel(), silence(1)])
    assert count_syllables(frame_levels(audio + chatter(2.8, 16))) == 2


def test_a_reading_that_drops_a_heard_letter_loses():
    short, whole, longer = letter_count_scores(["tomorow", "tomorrow", "tomorroow"], 9)
    assert short < whole == longer == 0


def test_code_words_are_not_counted_as_letters():
    assert letter_count_scores(["cam", "camo"], 6) == [0, 0]


def test_a_word_before_its_letters_accounts_for_its_own_syllables():
    word = ["T", "AA", "M", "IY"]
    short, whole = letter_count_scores([[*word, *"ommy"], [*word, *"tommy"]], 7)
    assert short < whole == 0
