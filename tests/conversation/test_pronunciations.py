"""What is stored as the sound of a word, and what is never guessed."""

import uuid

import pytest

from dialogue.conversation import Conversation, Options, Outcome, Question, Strategy, Text
from dialogue.lexicon.entry import LexiconId
from dialogue.phonology.phones import strip_stress
from dialogue.speech.hypotheses import Hypothesis, Intent, RecognitionResult


def said(phones, **more):
    return RecognitionResult(phone_nbest=(Hypothesis(phones, 1.0),), **more)


def spelled(letters):
    return RecognitionResult(letter_nbest=(Hypothesis(letters, 0.9), Hypothesis(letters + "e", 0.1)))


@pytest.fixture
def learn(engine):
    def learn(*turns, **options):
        scope = engine.words.scope(LexiconId(uuid.uuid4().hex))
        conversation = Conversation(engine, scope, Options(**options))
        for turn in turns:
            conversation.handle(Text(turn) if isinstance(turn, str) else turn)
        assert conversation.reply.outcome is Outcome.LEARNED
        return [(e.spelling, " ".join(strip_stress(e.phones))) for e in engine.words.store.entries(scope.lexicon)]

    return learn


@pytest.mark.parametrize(
    ("turns", "spelling"),
    [
        (["José", "yes"], "José"),
        (["Patel.", "Yes."], "Patel"),
        (["My name is Priya", "yes"], "Priya"),
        (["W I L, uh, S O N", "yes"], "Wilson"),
        (["a n n a dot b e l l", "yes"], "anna.bell"),
        (["Kathy", "No. Cathy.", "yes"], "Cathy"),
        (["Zyxlor, pronounced ZEEK-lor", "no, Benson", "yes"], "Benson"),
        (["Stephen", "no, with a V", "yes"], "Steven"),
    ],
)
def test_a_typed_word_is_stored_as_pronounce_says_it(spellneme, learn, turns, spelling):
    expected = spellneme.pronounce(spelling, lexicon=uuid.uuid4().hex).candidates[0].phones
    assert learn(*turns) == [(spelling, " ".join(strip_stress(expected.split())))]


@pytest.mark.parametrize(
    ("sound", "letters", "phones"),
    [
        ("Y UW K AH N P UH T D AW N JH EH N S AH N", "jensen", "JH EH N S AH N"),
        ("M AY N EY M IH Z M IH L ER", "miller", "M IH L ER"),
        ("IH T S JH EH N S AH N", "jensen", "JH EH N S AH N"),
        ("K AH M IY L", "miller", "M IH L ER"),
        ("AH M", "anderson", "AE N D ER S AH N"),
        ("N IY V", "niamh", "N IY V"),
    ],
)
@pytest.mark.parametrize("typed", [False, True])
def test_a_sound_is_stored_only_if_the_letters_can_spell_it(learn, sound, letters, phones, typed):
    turns = [said(sound), " ".join(letters) if typed else spelled(letters), "yes"]
    assert learn(*turns, strategy=Strategy.ALWAYS) == [(letters.title(), phones)]


@pytest.mark.parametrize(
    "turns",
    [
        ["Zyxlor", "it's pronounced ZEEK-lor"],
        ["Zyxlor, pronounced ZEEK-lor"],
        ["Zyxlor", "yes, but you say it /ˈziklɔɹ/"],
        ["Zyxlor", "no, you're saying it wrong", "ZEEK-lor"],
        ["Zyxlor", said("Z IY K L AO R", intent=Intent.PRONUNCIATION)],
        ["Zyxlor", RecognitionResult(intent=Intent.PRONUNCIATION), said("Z IY K L AO R")],
    ],
)
def test_the_caller_may_say_how_it_is_pronounced(learn, turns):
    assert learn(*turns, "yes") == [("Zyxlor", "Z IY K L AO R")]


@pytest.mark.parametrize(("kind", "text"), [("email", "ann at gmail dot com"), ("code", "x seven k")])
def test_addresses_and_codes_are_not_stored(learn, kind, text):
    assert learn(text, "yes", kind=kind) == []


@pytest.mark.parametrize("kind", ["name", "word"])
def test_a_rude_word_is_never_a_guess_but_may_be_spelled(engine, kind):
    conversation = Conversation(engine, engine.words.scope(LexiconId(uuid.uuid4().hex)), Options(kind=kind))
    guesses = conversation.handle(said("P IH S IH Z")).candidates
    assert "pisses" not in [guess.spelling.lower() for guess in guesses]
    conversation.handle(Text("start over"))
    reply = conversation.handle(spelled("pisses"))
    assert (reply.question, reply.candidates[0].spelling.lower()) == (Question.CONFIRM, "pisses")
