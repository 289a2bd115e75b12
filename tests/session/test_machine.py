import pytest

from dialogue.errors import InvalidInputError
from dialogue.session.multi_tap import to_taps
from dialogue.session.state import Options, Outcome, Question, Strategy
from dialogue.session.turns import HangUp, Keys, Silence
from dialogue.speech.hypotheses import Correction, Edit, Hypothesis, Intent, RecognitionResult

SAID = RecognitionResult(phone_nbest=(Hypothesis("K AE T", 1.0),))
NOISE = RecognitionResult()
SURE = {"cat": 0.9, "kat": 0.05, "catt": 0.01}
TORN = {"catherine": 0.48, "katherine": 0.46}
VAGUE = {"cat": 0.2, "kit": 0.2, "cut": 0.1}


def spelled(*guesses):
    return RecognitionResult(letter_nbest=tuple(Hypothesis(*guess) for guess in guesses))


@pytest.mark.parametrize(
    ("table", "question"),
    [
        (SURE, Question.CONFIRM),
        ({"cat": 0.52}, Question.CONFIRM),
        ({"cat": 0.47}, Question.LETTERS),
        ({"cat": 0.48, "mouse": 0.47}, Question.CONFIRM),
        (TORN, Question.CHOICE),
        ({"bat": 0.33, "pat": 0.33, "tat": 0.3}, Question.CHOICE),
        ({"catherine": 0.3, "katherine": 0.25}, Question.LETTERS),
        (VAGUE, Question.LETTERS),
        ({}, Question.LETTERS),
    ],
)
def test_probabilities_decide_the_question(dialogue, table, question):
    talk = dialogue(table)
    talk.answer(SAID)
    assert talk.state.question is question


@pytest.mark.parametrize("yes", ["yes", "Yeah, that's right.", "correct", "yep", Keys("1"), Keys("1#")])
def test_yes_learns_the_offer(dialogue, yes):
    talk = dialogue(SURE)
    assert talk.answer(SAID) == "I have cat, spelled C as in charlie, A, T as in tango. Is that right?"
    assert talk.answer(yes) == "Thank you. I'll remember cat."
    assert (talk.state.outcome, talk.state.turns, len(talk.state.candidates)) == (Outcome.LEARNED, 2, 1)


@pytest.mark.parametrize("no", ["no", "nope", "that's wrong", "no, goodness me", Keys("2")])
def test_no_refuses_the_offer(dialogue, no):
    talk = dialogue(SURE)
    talk.answer(SAID, no)
    assert talk.state.evidence.refused == ("cat",)
    assert talk.state.outcome is None


@pytest.mark.parametrize(
    ("correction", "offer"),
    [("no, with a k", "kat"), ("with a k", "kat"), ("no, c a t t", "catt"), ("no, Katt", "Katt"), ("Catte", "Catte")],
)
def test_a_correction_leads_straight_to_the_next_offer(dialogue, correction, offer):
    talk = dialogue(SURE)
    talk.answer(SAID, correction)
    assert talk.offer == offer


@pytest.mark.parametrize("unclear", [NOISE, "whatever", "t", Keys("7"), Keys("#"), Keys("12"), Silence()])
def test_an_unclear_answer_neither_learns_nor_refuses(dialogue, unclear):
    talk = dialogue(SURE)
    assert talk.answer(SAID, unclear).endswith("Say yes or press 1. Say no or press 2.")
    assert (talk.offer, talk.state.outcome, talk.state.evidence.refused) == ("cat", None, ())


@pytest.mark.parametrize("answer", ["k", "with a K", "kilo", "Katherine", Keys("2"), spelled(("a", 0.6), ("k", 0.4))])
def test_the_doubtful_place_is_settled_and_then_confirmed(dialogue, answer):
    talk = dialogue(TORN)
    assert talk.answer(SAID) == "Is that with a C or a K?"
    talk.answer(answer)
    assert (talk.offer.lower(), talk.state.outcome) == ("katherine", None)
    assert talk.state.candidates[0].probability > 0.9


@pytest.mark.parametrize(
    ("first", "second", "question"),
    [
        ("alan", "allan", "Is that with an L or double L?"),
        ("stephan", "stefan", "Is that with P H or an F as in foxtrot?"),
        ("clark", "klark", "Does it start with a C or a K?"),
        ("carlo", "carla", "Does it end with an O or an A?"),
        ("ann", "anne", "Does it end with an N as in november or N E?"),
        ("erica", "erika", "Is that with a C or a K?"),
        ("jensen", "jenson", "After E, N as in november, S as in sierra, is it an E or an O?"),
    ],
)
def test_the_question_says_where_the_doubt_is(dialogue, first, second, question):
    assert dialogue({first: 0.48, second: 0.46}).answer(SAID) == question


def test_neither_leads_to_spelling(dialogue):
    talk = dialogue(TORN)
    assert talk.answer(SAID, "no") == "How do you spell that?"
    assert talk.state.evidence.refused == ()


@pytest.mark.parametrize("word", ["qx", "okafor-lindt", "van der berg", "o'dowd", "k9"])
def test_the_ways_of_spelling_are_tried_in_order_and_the_last_is_exact(dialogue, word):
    talk, asked = dialogue({}), []
    for turn in (SAID, spelled(("zz", 1.0)), spelled(("zz", 1.0)), Keys("99"), Keys(to_taps(word) + "#")):
        talk.answer(turn)
        asked.append(talk.state.question.value)
    assert asked == ["letters", "code_words", "keys", "multi_tap", "confirm"]
    assert talk.offer == word


def test_multi_tap_reaches_a_spelling_that_was_refused_by_mistake(dialogue):
    talk = dialogue({"cat": 0.9})
    talk.answer(SAID, "no", SAID, SAID, Keys("228"), Keys("222*28"))
    assert talk.offer == "cat"


def test_multi_tap_is_reached_before_the_turns_run_out(dialogue):
    talk = dialogue({}, max_turns=6)
    talk.answer(SAID, "repeat", "repeat", SAID, Keys("2*22"), Keys("1"))
    assert (talk.state.outcome, talk.state.candidates[0].spelling) == (Outcome.LEARNED, "ab")


def test_without_a_keypad_none_is_mentioned(dialogue):
    talk = dialogue({}, keypad=False)
    prompts = [talk.answer(SAID) for _ in range(Options().max_turns)]
    assert not any("press" in prompt.lower() for prompt in prompts)
    assert talk.state.outcome is Outcome.GAVE_UP


def test_a_noisy_line_ends_at_the_keypad(dialogue):
    talk = dialogue(SURE)
    talk.answer(*[NOISE] * 6)
    assert talk.state.question is Question.KEYS
    talk.answer(Keys("228"), Keys("1"))
    assert talk.state.outcome is Outcome.LEARNED


def test_three_silences_give_up_with_the_best_guesses(dialogue):
    talk = dialogue(VAGUE)
    assert talk.answer(SAID, Silence(), Silence()) == "I didn't hear anything. Please spell the name."
    assert talk.answer(Silence()) == "Sorry, I couldn't get that name."
    assert [candidate.spelling for candidate in talk.state.candidates] == list(VAGUE)


@pytest.mark.parametrize("table", [SURE, TORN, VAGUE])
@pytest.mark.parametrize("repeat", ["repeat", "say that again", Keys("*")])
def test_repeat_asks_the_same_question(dialogue, table, repeat):
    talk = dialogue(table)
    assert talk.answer(SAID) == talk.answer(repeat)


@pytest.mark.parametrize(("turn", "outcome"), [("cancel", Outcome.CANCELLED), (HangUp(), Outcome.HUNG_UP)])
def test_an_ending_is_final(dialogue, turn, outcome):
    talk = dialogue(SURE)
    talk.answer(SAID, turn, "yes")
    assert talk.state.outcome is outcome


def test_starting_over_forgets_all_but_refusals(dialogue):
    talk = dialogue(SURE, noun="street")
    assert talk.answer(SAID, "no", "start over") == "Let's start over. Please say the street."
    assert talk.state.evidence.phone_nbests == ()
    assert talk.answer("CAT").startswith("You said no to that spelling.")


@pytest.mark.parametrize(("answers", "offer"), [([], "michael"), (["no"], "Micheal"), (["m i c h e a l"], "micheal")])
def test_did_you_mean_is_asked_once_and_the_caller_wins(dialogue, answers, offer):
    talk = dialogue({"michael": 0.99}, slips={"Micheal": "michael", "micheal": "michael"})
    assert talk.answer("Micheal").startswith("Did you mean michael, spelled M")
    talk.answer(*answers)
    assert talk.offer.lower() == offer.lower()


@pytest.mark.parametrize(
    ("text", "offer"),
    [
        ("Kathryn", "Kathryn"),
        ("  Zoë   Okafor-Lindt ", "Zoë Okafor-Lindt"),
        ("Mike", "Mike"),
        ("Oscar Romeo", "Oscar Romeo"),
        ("j e n s e n", "jensen"),
        ("b as in boy, e, double t, y", "betty"),
        ("Jensen, j e n s e n", "Jensen"),
        ("a l space b o hyphen c y", "al bo-cy"),
    ],
)
def test_typed_text_is_taken_exactly(dialogue, text, offer):
    talk = dialogue(SURE)
    talk.answer(text)
    assert talk.offer == offer


def test_a_slip_that_is_spelled_aloud_gets_a_suggestion_too(dialogue):
    talk = dialogue({"micheal": 0.2}, slips={"micheal": "michael"})
    assert talk.answer(SAID, spelled(("micheal", 1.0))).startswith("Did you mean michael")
    assert talk.answer("no").startswith("I have micheal")


def test_a_third_guess_in_a_row_is_never_offered(dialogue):
    talk = dialogue({"cat": 0.9, "mouse": 0.09, "horse": 0.009})
    talk.answer(SAID, "no")
    assert talk.offer == "mouse"
    assert talk.answer("no") == "Sorry about that. Please spell the name."


def test_a_stray_yes_is_not_taken_for_the_spelling(dialogue):
    assert dialogue(VAGUE).answer(SAID, "yes") == "Sorry, I didn't catch that. Please spell the name."


def test_an_unclear_answer_to_a_choice_is_not_kept_as_evidence(dialogue):
    talk = dialogue({"pat": 0.49, "bat": 0.44})
    talk.answer(SAID, spelled(("b", 0.52), ("p", 0.48)))
    assert (talk.offer, talk.state.evidence.differences) == ("pat", ())


def test_strategies(dialogue):
    assert dialogue(SURE, strategy=Strategy.ALWAYS).answer(SAID) == "How do you spell that?"
    together = dialogue({}, strategy=Strategy.WITH_WORD)
    assert together.answer() == "Please say the name, and then spell it."
    assert "a word for each letter" in together.answer(SAID)


@pytest.mark.parametrize("options", [{"max_turns": 2}, {"max_turns": 31}, {"noun": " "}, {"noun": "a\nb"}])
def test_bad_options_are_refused(options):
    with pytest.raises(InvalidInputError):
        Options(**options)


@pytest.mark.parametrize(("clarity", "question"), [(0.95, Question.CONFIRM), (0.5, Question.LETTERS)])
def test_two_unclear_corrections_in_a_row_lead_to_spelling(dialogue, clarity, question):
    def no_with(letter):
        return RecognitionResult(intent=Intent.NO, corrections=(Correction((Edit(wanted=letter),), clarity),))

    talk = dialogue({"cat": 0.9, "kat": 0.05, "kit": 0.01})
    talk.answer(SAID, no_with("k"))
    assert talk.offer == "kat"
    talk.answer(no_with("i"))
    assert talk.state.question is question


def test_code_words_do_not_continue_a_whole_spelling_after_an_overlong_sound(dialogue):
    talk = dialogue({"trees": 0.001, "creen": 0.0001})
    with_lead_in = RecognitionResult(phone_nbest=(Hypothesis("P UH T D AW N T R IY Z", 1.0),))
    talk.answer(with_lead_in, spelled(("creen", 0.6), ("kreen", 0.4)))
    assert talk.state.question is Question.CODE_WORDS
    talk.answer(spelled(("tlaes", 0.6), ("trees", 0.4)))
    assert talk.state.evidence.letter_nbests[-1][0].text == "tlaes"
