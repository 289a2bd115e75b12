"""Whatever the word and whatever the change, the next offer has it, or the caller is asked."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dialogue.session.forms import as_spelled, with_capitals_of
from dialogue.session.state import Question
from dialogue.session.turns import TypedSpelling
from dialogue.speech.hypotheses import Hypothesis, RecognitionResult

SAID = RecognitionResult(phone_nbest=(Hypothesis("K AE T", 1.0),))
LETTERS = "bcehklnost"

# Each wording, with what must be true of the new spelling, given the old one and the letters named.
WORDINGS = {
    "with a {0}": lambda old, new, x, y: x in new,
    "two {0}s": lambda old, new, x, y: 2 * x in new,
    "double {0}": lambda old, new, x, y: 2 * x in new,
    "just one {0}": lambda old, new, x, y: x in new and new.count(2 * x) <= old.count(2 * x),
    "without the {0}": lambda old, new, x, y: new.count(x) < old.count(x),
    "there's no {0} at the end": lambda old, new, x, y: not new.endswith(x) or new == old[:-1],
    "it starts with {0}": lambda old, new, x, y: new.startswith(x),
    "it ends in {0} {1}": lambda old, new, x, y: new.endswith(x + y),
    "the second letter is {0}": lambda old, new, x, y: new[1] == x,
    "{0} not {1}": lambda old, new, x, y: x in new and (x == y or y not in old or new.count(y) < old.count(y)),
    "add a {0}": lambda old, new, x, y: new.count(x) > old.count(x) or (x in new and x not in old),
}
words = st.text(LETTERS, min_size=3, max_size=7)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    words,
    st.lists(words, max_size=3),
    st.booleans(),
    st.sampled_from(sorted(WORDINGS)),
    st.tuples(st.sampled_from(LETTERS), st.sampled_from(LETTERS)),
    st.sampled_from(["no, ", "nope, um, "]),
)
def test_a_correction_is_obeyed_or_asked_about(dialogue, old, rivals, was_typed, wording, letters, opening):
    talk = dialogue({**dict.fromkeys(rivals, 0.01), old: 0.95})
    talk.answer(TypedSpelling(old) if was_typed else SAID)
    assert talk.offer == old
    talk.answer(opening + wording.format(*map(str.upper, letters)))
    assert (talk.state.outcome, talk.state.evidence.refused) == (None, (old,))
    if talk.state.question is Question.CONFIRM:
        assert talk.offer != old
        assert WORDINGS[wording](old, talk.offer, *letters)


@pytest.mark.parametrize(
    ("model", "spelling", "written"),
    [
        ("McDonell", "mcdonnell", "McDonnell"),
        ("Kris", "chris", "Chris"),
        ("Ann", "hann", "Hann"),
        ("Philips", "philip's", "Philip's"),
        ("van der Berg", "van den berg", "van den Berg"),
        ("IBN", "ibm", "IBM"),
    ],
)
def test_capitals_outside_the_edit_stay(model, spelling, written):
    assert with_capitals_of(model, spelling) == written


@pytest.mark.parametrize(
    ("model", "letters", "written"),
    [("O'Brian", "obrien", "O'Brien"), ("Zoë Smith", "zoesmyth", "Zoë Smyth"), ("O'Brian", "smith", "smith")],
)
def test_letters_keep_the_marks_of_the_word_that_they_spell(model, letters, written):
    assert as_spelled(model, letters) == written
