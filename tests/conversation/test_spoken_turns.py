"""Speech as callers give it. Sentences are synthetic (eSpeak NG)."""

import uuid
from types import SimpleNamespace

import numpy as np
import pytest

from dialogue.audio.io import RATE, read_audio
from dialogue.conversation import (
    Audio,
    Conversation,
    KeyPress,
    Keys,
    Options,
    Question,
    Reason,
    Strategy,
    Text,
    Utterance,
)
from dialogue.lexicon.entry import LexiconId
from dialogue.session import machine
from dialogue.speech.hypotheses import Hypothesis, RecognitionResult


@pytest.fixture
def say(engine):
    def say(text):
        samples = engine.models.voice("espeak").say([text], RATE)
        return samples[: np.flatnonzero(np.abs(samples) > 0.01)[-1] + RATE // 20]

    return say


@pytest.fixture
def start(engine):
    return lambda **options: Conversation(engine, engine.words.scope(LexiconId(uuid.uuid4().hex)), Options(**options))


def quiet(seconds):
    return np.zeros(round(seconds * RATE), np.float32)


def replies(conversation, *clips):
    audio = np.concatenate(clips)
    pieces = (Audio(audio[at : at + 1600], over_prompt=False) for at in range(0, len(audio), 1600))
    return [reply for piece in pieces if (reply := conversation.handle(piece))]


def best(reply):
    return reply.candidates[0].spelling


@pytest.mark.parametrize("sentence", ["my name is Miller", "this is Miller", "um, it's Miller", "Miller, thank you"])
def test_only_the_name_is_heard(start, say, sentence):
    reply = start().handle(Utterance(say(sentence)))
    assert (best(reply), reply.candidates[0].phones) == ("Miller", "M IH1 L ER0")


@pytest.mark.parametrize(("sentence", "name"), [("it's Katrina", "katrina"), ("it's Katrina, with a C", "catrina")])
def test_hear_obeys_a_hint(engine, say, sentence, name):
    heard = engine.models.recognizer.recognize(say(sentence))
    result = engine.hearing.rank(engine.hearing.evidence([heard]), engine.words.scope(LexiconId("nobody")), 1)
    assert result.candidates[0].spelling == name


@pytest.mark.parametrize(
    ("offer", "sentence", "corrected"),
    [
        ("Philips", "no, with two L's", "Phillips"),
        ("Jensen", "no, it's Jenson, with an O", "Jenson"),
        ("Norton", "M as in Mary, not N", "Morton"),
    ],
)
def test_a_spoken_correction(start, say, offer, sentence, corrected):
    conversation = start()
    conversation.handle(Text(offer))
    assert best(conversation.handle(Utterance(say(sentence)))) == corrected


def test_a_spoken_address(start, say):
    assert best(start(kind="email").handle(Utterance(say("mary, at hotmail dot com")))).endswith("@hotmail.com")


def test_a_spoken_code_fits_its_pattern(start, say):
    assert best(start(kind="code", pattern="99 999").handle(Utterance(say("nine, oh, two, one, oh")))) == "90 210"


def test_letters_alone_answer_the_first_question(start, recordings):
    assert best(start().handle(Utterance(read_audio(recordings / "camille-spelled.wav")))) == "Camille"


def test_a_lead_in_alone_does_not_end_the_turn(start, say):
    (reply,) = replies(start(), quiet(0.3), say("my name is"), quiet(1.5), say("Miller"), quiet(1.5))
    assert best(reply) == "Miller"


def test_a_caller_whose_letters_are_far_short_is_not_cut_off(start, say):
    conversation = start(strategy=Strategy.ALWAYS)
    conversation.handle(RecognitionResult(phone_nbest=(Hypothesis("AE N D ER S AH N", 1.0),)))
    (reply,) = replies(conversation, quiet(0.3), say("A. N. D. E. R."), quiet(2.5), say("S. O. N."), quiet(2))
    assert best(reply) == "Anderson"


def test_a_stray_key_does_not_swallow_speech(start, say):
    conversation = start()
    assert conversation.handle(KeyPress("5")) is None
    assert [best(reply) for reply in replies(conversation, quiet(0.5), say("Miller"), quiet(1.5))] == ["Miller"]


@pytest.mark.parametrize("earlier", [[], [Text("Jensen")]])
@pytest.mark.parametrize("event", [KeyPress("0"), Keys("0"), "can I speak to a person"])
def test_the_way_out(start, say, earlier, event):
    conversation = start()
    for turn in (*earlier, Utterance(say(event)) if isinstance(event, str) else event):
        reply = conversation.handle(turn)
    assert (reply.outcome, reply.reason) == ("gave_up", Reason.OPERATOR)


def test_a_code_may_begin_with_the_key_zero(start):
    conversation = start(kind="code")
    assert best([conversation.handle(KeyPress(key)) for key in "007#"][-1]) == "007"


def test_hold_on_buys_time(start):
    conversation = start()
    assert conversation.handle(Text("hold on")).question is Question.WORD
    assert replies(conversation, quiet(20)) == []
    assert len(replies(conversation, quiet(11))) == 1


@pytest.mark.parametrize(("transcript", "offer"), [("The last E ought to be an O.", "Jenson"), (None, "Jensen")])
def test_the_transcript_covers_a_reply_that_the_grammar_lacks(engine, start, say, monkeypatch, transcript, offer):
    """None is what the second pass gives when it would be late."""
    deadlines = []
    conversation = start()
    conversation.handle(Text("Jensen"))
    monkeypatch.setattr(type(engine.models), "rescorer", SimpleNamespace())
    monkeypatch.setattr(engine.hearing, "transcript", lambda _, deadline: deadlines.append(deadline) or transcript)
    assert replies(conversation, quiet(0.3), say("strawberry marmalade"), quiet(0.5)) == []
    assert len(deadlines) == 1, "it runs during the pause"
    assert deadlines[0] is not None
    assert [best(reply) for reply in replies(conversation, quiet(1))] == [offer]


def test_a_turn_is_ranked_during_its_pause_and_not_again(start, say, monkeypatch):
    conversation, steps, step = start(), [], machine.step
    monkeypatch.setattr(machine, "step", lambda *arguments: steps.append(arguments) or step(*arguments))
    assert (replies(conversation, quiet(0.3), say("Miller"), quiet(0.6)), len(steps)) == ([], 1)
    (reply,) = replies(conversation, quiet(0.6))
    assert (best(reply), len(steps)) == ("Miller", 1)


def test_what_was_foreseen_in_a_pause_counts_for_nothing_if_the_caller_goes_on(start, say):
    conversation = start()
    conversation.handle(Text("Philips"))
    (reply,) = replies(conversation, quiet(0.3), say("yes"), quiet(0.5), say("but with two L's"), quiet(1.5))
    assert (reply.outcome, best(reply)) == (None, "Phillips")
