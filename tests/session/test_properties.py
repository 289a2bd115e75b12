"""Whatever the caller does and whatever the models think."""

from hypothesis import given, settings
from hypothesis import strategies as st

from dialogue.session.multi_tap import read_taps, to_taps
from dialogue.session.saving import state_from_bytes, to_bytes
from dialogue.session.state import Outcome, Question, Strategy
from dialogue.session.turns import Keys, Silence, TypedSpelling
from dialogue.speech.hypotheses import Hypothesis, Intent, RecognitionResult
from dialogue.text.words import word_key

quick = settings(max_examples=100, derandomize=True, deadline=None, database=None)

SAID = RecognitionResult(phone_nbest=(Hypothesis("K AE T", 1.0),))
YES, NO = RecognitionResult(intent=Intent.YES), RecognitionResult(intent=Intent.NO)
words = st.sampled_from(["cat", "kat", "catt", "cut", "kit", "at", "k", "c"])
letters = words.map(lambda word: (Hypothesis(word, 1.0),))
tables = st.dictionaries(words, st.integers(1, 30), max_size=4).map(
    lambda counts: {word: count / (sum(counts.values()) + 1) for word, count in counts.items()}
)
turns = st.one_of(
    st.sampled_from([SAID, SAID, NO, NO, RecognitionResult(), Silence(), RecognitionResult(intent=Intent.START_OVER)]),
    st.builds(
        RecognitionResult, letter_nbest=letters | st.just(()), intent=st.sampled_from([None, None, Intent.NO, *Intent])
    ),
    st.builds(Keys, st.text("0128*# ", max_size=4) | words.map(to_taps)),
    st.builds(TypedSpelling, words | words.map(str.upper) | st.text(max_size=3)),
)
options = st.fixed_dictionaries(
    {"strategy": st.sampled_from(Strategy), "keypad": st.booleans(), "max_turns": st.integers(3, 14)}
)
scripts = st.lists(turns, min_size=14, max_size=14)


def says_yes(turn):
    return (
        getattr(turn, "intent", None) is Intent.YES or "".join(filter(str.isdigit, getattr(turn, "digits", ""))) == "1"
    )


@quick
@given(tables, options, scripts)
def test_it_always_ends_and_learns_only_what_was_read_back_and_confirmed(dialogue, table, options, script):
    talk = dialogue(table, {"kat": "cat"}, **options)
    for turn in script[: options["max_turns"]]:
        before, prompt = talk.state, talk.answer()
        talk.answer(turn)
        if talk.state.outcome is Outcome.LEARNED and not before.outcome:
            assert before.question is Question.CONFIRM
            assert says_yes(turn)
            assert talk.state.candidates == before.candidates[:1]
            assert f"{before.candidates[0].spelling}, spelled " in prompt
        assert state_from_bytes(to_bytes(talk.state)) == talk.state
    assert talk.state.outcome is not None


@quick
@given(tables, options, scripts)
def test_a_refused_spelling_comes_back_only_if_the_caller_gives_it_again(dialogue, table, options, script):
    talk, refused = dialogue(table, {"kat": "cat"}, **options), set()
    for turn in script:
        state = talk.state
        if state.outcome:
            break
        if state.question is Question.CONFIRM and getattr(turn, "intent", None) is Intent.NO:
            refused.add(talk.offer.lower())
        if state.question is Question.MULTI_TAP and isinstance(turn, Keys):
            refused.discard(read_taps(turn.digits))
        if isinstance(turn, TypedSpelling):
            refused.discard(word_key(turn.spelling))
        if state.question is Question.CODE_WORDS:
            refused -= {text for text, _ in getattr(turn, "letter_nbest", ())}
        talk.answer(turn)
        assert not refused & {candidate.spelling.lower() for candidate in talk.state.candidates}


@quick
@given(tables, words, st.sampled_from(Strategy), st.integers(6, 14))
def test_a_truthful_caller_with_a_keypad_always_succeeds(dialogue, table, word, strategy, max_turns):
    """Even when nothing that they say or key one press a letter helps."""
    talk = dialogue(table, {"kat": "cat"}, strategy=strategy, max_turns=max_turns)
    answers = {Question.CHOICE: NO, Question.KEYS: Keys("99"), Question.MULTI_TAP: Keys(to_taps(word))}
    while not talk.state.outcome:
        if talk.state.question is Question.CONFIRM:
            talk.answer(YES if talk.offer == word else NO)
        else:
            talk.answer(answers.get(talk.state.question, SAID))
    assert (talk.state.outcome, talk.state.candidates[0].spelling) == (Outcome.LEARNED, word)


@quick
@given(st.lists(st.text("abcpqrswxyz0129-'", min_size=1), min_size=1).map(" ".join))
def test_any_spelling_can_be_tapped(spelling):
    assert read_taps(to_taps(spelling)) == spelling
