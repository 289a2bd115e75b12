"""The driver, with the real models and store."""

import uuid
from dataclasses import replace

import numpy as np
import pytest

from dialogue.audio.io import RATE, read_audio
from dialogue.conversation import (
    Audio,
    Conversation,
    HangUp,
    KeyPress,
    Keys,
    Options,
    Outcome,
    Question,
    Silence,
    Text,
    Utterance,
)
from dialogue.errors import UnavailableError
from dialogue.lexicon.entry import LexiconId
from dialogue.session.multi_tap import to_taps
from dialogue.speech.hypotheses import Hypothesis, RecognitionResult

SHIVAWN = RecognitionResult(phone_nbest=(Hypothesis("SH AH V AO N", 1.0),))


@pytest.fixture
def scope(engine):
    return engine.words.scope(LexiconId(uuid.uuid4().hex))


@pytest.fixture
def conversation(engine, scope):
    with Conversation(engine, scope) as held:
        yield held


@pytest.fixture
def stored(engine, scope):
    return lambda: [(entry.spelling, " ".join(entry.phones)) for entry in engine.words.store.entries(scope.lexicon)]


def quiet(seconds):
    return np.zeros(round(seconds * RATE), np.float32)


def stream(conversation, samples, **audio):
    """The first reply, and the second at which it came."""
    for start in range(0, len(samples), 1600):
        if reply := conversation.handle(Audio(samples[start : start + 1600], **audio)):
            return reply, start / RATE
    return None, None


def reach(conversation, question):
    while conversation.reply.question is not question:
        conversation.handle(RecognitionResult())


def test_the_word_is_stored_as_written_and_as_said(conversation, stored):
    conversation.handle(SHIVAWN)
    if conversation.reply.question in (Question.CONFIRM, Question.CHOICE):
        conversation.handle(Text("no"))
    reach(conversation, Question.CODE_WORDS)
    offer = conversation.handle(Text("Siobhán"))
    if offer.prompt.text.startswith("Did you mean"):
        conversation.handle(Text("no"))
    assert stored() == []
    reply = conversation.handle(Text("yes"))
    assert stored() == [("Siobhán", reply.candidates[0].phones)]
    assert reply.candidates[0].phones in ("SH AH0 V AO1 N", "SH AH0 V AA1 N")
    assert reply.candidates[0].ipa in reply.prompt.ssml


def test_a_word_that_cannot_be_stored_is_not_confirmed(engine, conversation, stored, monkeypatch):
    def fail(*_):
        raise UnavailableError("the database is down")

    conversation.handle(Text("Zyxlor"))
    with monkeypatch.context() as outage, pytest.raises(UnavailableError):
        outage.setattr(engine, "learn", fail)
        conversation.handle(Text("yes"))
    assert (conversation.reply.question, stored()) == (Question.CONFIRM, [])
    assert conversation.handle(Text("yes")).outcome is Outcome.LEARNED
    assert len(stored()) == 1


def test_another_process_continues_and_a_retry_stores_once(engine, scope, stored):
    first = Conversation(engine, scope, Options(noun="street"))
    asked = first.handle(Text("Zyxlor"))
    for _ in range(2):
        other = Conversation(engine, scope, state=first.to_bytes())
        assert (other.reply, other.options.noun) == (replace(asked, heard=""), "street")
        assert other.handle(Keys("1")).outcome is Outcome.LEARNED
    assert len(stored()) == 1


def test_a_slip_gets_a_suggestion_and_the_caller_may_insist(conversation, stored):
    assert conversation.handle(Text("Philadelpia")).prompt.text.startswith("Did you mean Philadelphia")
    conversation.handle(Text("no"))
    conversation.handle(Text("yes"))
    assert [spelling for spelling, _ in stored()] == ["Philadelpia"]


def test_a_typed_word_can_be_corrected_in_one_place(conversation):
    conversation.handle(Text("Catherine"))
    reply = conversation.handle(Text("no, with a k"))
    assert (reply.question, reply.candidates[0].spelling) == (Question.CONFIRM, "Katherine")


def test_with_a_directory_only_its_names_are_offered(engine, scope):
    conversation = Conversation(engine, engine.words.scope(scope.lexicon, directory=["Jensen", "Okafor"]))
    assert conversation.handle(Text("jenson")).candidates[0].spelling == "Jensen"


@pytest.mark.parametrize("event", [Text("???"), Text("a\x00b"), Text("🙂"), Text("x" * 200), Utterance(quiet(1))])
def test_what_cannot_be_a_word_is_asked_for_again(conversation, event):
    assert conversation.handle(event).prompt.text == "Sorry, I didn't catch that. Please say the name."


@pytest.mark.parametrize(("over_prompt", "seconds"), [(False, 6), (None, 8), (True, None)])
def test_silence_is_timed_from_the_end_of_the_prompt(conversation, over_prompt, seconds):
    reply, when = stream(conversation, quiet(10), over_prompt=over_prompt)
    assert when == (seconds and pytest.approx(seconds, abs=0.2))
    assert reply is None or reply.prompt.text.startswith("I didn't hear anything.")


def test_a_pause_ends_a_tapped_letter_and_a_long_one_the_word(conversation):
    reach(conversation, Question.MULTI_TAP)
    for key in to_taps("zyxxor"):
        assert conversation.handle(Audio(quiet(2)) if key == "*" else KeyPress(key)) is None
    assert conversation.caller_is_answering
    assert stream(conversation, quiet(6))[0].candidates[0].spelling == "Zyxxor"


@pytest.mark.parametrize("ending", [Audio(quiet(1.5)), Silence()], ids=["pause", "button"])
def test_streamed_speech_is_a_turn(engine, scope, data, ending):
    conversation = Conversation(engine, engine.words.scope(scope.lexicon, directory=["Accounting", "Okafor"]))
    said = read_audio(data / "speech/words-asterisk/dev/allison-accounting.opus")
    assert stream(conversation, np.concatenate([quiet(2), said])) == (None, None)
    assert conversation.handle(ending).candidates[0].spelling == "Accounting"


def test_a_yes_just_before_hanging_up_counts(conversation, stored, data):
    conversation.handle(Text("Zyxlor"))
    assert stream(conversation, read_audio(data / "speech/an4/train/an251-fash-b.opus")) == (None, None)
    assert conversation.handle(HangUp()).outcome is Outcome.LEARNED
    assert len(stored()) == 1


@pytest.mark.parametrize("streamed", [False, True])
def test_a_spelling_that_was_not_asked_for_is_used(conversation, recordings, streamed):
    said = read_audio(recordings / "camille-both.wav")
    reply = (
        stream(conversation, np.concatenate([said, quiet(2)]))[0] if streamed else conversation.handle(Utterance(said))
    )
    assert (reply.question, reply.candidates[0].spelling) == (Question.CONFIRM, "Camille")


def test_a_caller_who_hesitates_is_heard_to_the_end(conversation, recordings):
    reach(conversation, Question.LETTERS)
    letters = read_audio(recordings / "camille-spelled.wav")
    reply, _ = stream(conversation, np.concatenate([letters, quiet(1.15), letters, quiet(2)]))
    assert len(reply.candidates[0].spelling) > 1.5 * len("camille")
