import pytest

from dialogue.errors import InvalidInputError
from dialogue.speech.hypotheses import Intent, Mode, RecognitionResult
from dialogue.speech.interpretation import read_spoken, to_heard
from dialogue.speech.jsgf import parse_grammar


@pytest.mark.parametrize(
    ("said", "spelling"),
    [
        ("j e n", "jen"),
        ("J-E-N", "jen"),
        ("zee zed", "zz"),
        ("alpha x-ray oscar", "axo"),
        ("b as in boy, b for boy, b like boy", "bbb"),
        ("k as in kaleidoscope e", "ke"),
        ("m a double t", "matt"),
        ("double u", "w"),
        ("double double u", "ww"),
        ("m c capital d", "mcD"),
        ("o apostrophe d hyphen a space b", "o'd-a b"),
        ("k nine", "k9"),
        ("b four", "b4"),
    ],
)
def test_spelling(said, spelling):
    assert read_spoken(said, Mode.LETTERS).letter_nbest[0].text == spelling


@pytest.mark.parametrize(
    ("said", "intent", "letters"),
    [
        ("Yes.", Intent.YES, []),
        ("yeah, that's right", Intent.YES, []),
        ("that's not right", Intent.NO, []),
        ("no, with a k", Intent.NO, ["k"]),
        ("no, with an a", Intent.NO, ["a"]),
        ("no, double l", Intent.NO, ["ll"]),
        ("with a c", None, ["c"]),
        ("a", None, ["a"]),
        ("say that again", Intent.REPEAT, []),
        ("start over please", Intent.START_OVER, []),
        ("never mind", Intent.CANCEL, []),
        ("what time is it", None, []),
        ("yes or no", None, []),
    ],
)
def test_replies(said, intent, letters):
    heard = read_spoken(said, Mode.REPLY)
    named = [text for text, _ in heard.letter_nbest] or [edits[0].wanted for edits, _ in heard.corrections]
    assert (heard.intent, named) == (intent, letters)


def test_said_then_spelled():
    heard = read_spoken("Jensen, j e n s e n", Mode.BOTH)
    assert (heard.phone_nbest[0].text, heard.letter_nbest[0].text) == ("JH EH N S AH N", "jensen")


def test_each_part_is_summed_over_the_paths():
    heard = to_heard([(["B", "IY", "b"], 2), (["P", "IY", "b"], 1), (["B", "IY", "p"], 1)])
    assert dict(heard.phone_nbest) == pytest.approx({"B IY": 0.75, "P IY": 0.25})
    assert dict(heard.letter_nbest) == pytest.approx({"b": 0.75, "p": 0.25})


def test_a_word_and_its_letters_part_where_their_lengths_agree():
    heard = to_heard([(["S", "AE", "M", "EH", "S", "a", "m"], 5), (["S", "AE", "M", "s", "a", "m"], 1)])
    assert (heard.phone_nbest[0].text, heard.letter_nbest[0].text) == ("S AE M", "sam")


def test_a_word_that_was_not_spelled_keeps_its_end():
    heard = to_heard([(["B", "AA", "B", "IY"], 5), (["B", "AA", "b"], 1)])
    assert (heard.phone_nbest[0].text, heard.letter_nbest) == ("B AA B IY", ())


@pytest.mark.parametrize("paths", [[], [([], 3), (["AH"], 1)], [(["yes"], 1), (["no"], 1)]])
def test_silence_and_doubt_are_heard_as_nothing(paths):
    assert to_heard(paths) == RecognitionResult()


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("<a> = <b>;", "<b> is not defined"),
        ("<a> = x <a>;", "recursive"),
        ("<a> = (x;", "expected \\)"),
        ("<a> x;", "expected ="),
    ],
)
def test_a_broken_grammar_says_why(text, problem):
    with pytest.raises(InvalidInputError, match=problem):
        parse_grammar(text, "a")


@pytest.mark.parametrize(
    ("tag", "probability", "intent"), [("yes", 0.75, None), ("yes", 0.9, Intent.YES), ("no", 0.75, Intent.NO)]
)
def test_a_yes_must_be_surer_than_a_no(tag, probability, intent):
    assert to_heard([([tag], probability), ([], 1 - probability)]).intent is intent
