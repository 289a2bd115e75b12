"""The dialogue, blocking and with asyncio, in this process and on a server."""

import asyncio

import pytest

from dialogue import AsyncDialogue, Dialogue, InvalidInputError, Kind, Outcome, Question, Reason, Spellneme
from tests.service.rpc.support import SECOND_OF_SILENCE, TIMEOUT, pieces

PAUSE = SECOND_OF_SILENCE * 2


def spellings(backend, lexicon):
    return [entry.spelling for entry in backend.learned(lexicon=lexicon)]


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, TIMEOUT))


def test_only_the_confirmed_word_is_stored(backend, lexicon):
    dialogue = backend.start_dialogue(noun="street", lexicon=lexicon)
    assert isinstance(dialogue, Dialogue)
    assert (dialogue.reply.question, dialogue.reply.noun) == (Question.WORD, "street")
    with pytest.raises(InvalidInputError):
        dialogue.say(b"not audio")
    assert dialogue.type("Okafor-Lindt").question is Question.CONFIRM
    assert spellings(backend, lexicon) == []
    assert dialogue.press("1").outcome is Outcome.LEARNED
    assert spellings(backend, lexicon) == ["Okafor-Lindt"]


def test_the_noun_follows_the_kind(backend):
    assert backend.start_dialogue(kind=Kind.WORD).reply.noun == "word"


def test_giving_up_has_its_reason(backend):
    dialogue = backend.start_dialogue()
    while not dialogue.reply.outcome:
        dialogue.stay_silent()
    assert (dialogue.reply.outcome, dialogue.reply.reason) == (Outcome.GAVE_UP, Reason.SILENCE)


def test_a_state_passes_between_library_and_server(library, remote, lexicon, recordings):
    state = library.start_dialogue(directory=iter(["Kameel", "Jensen"]), lexicon=lexicon).state
    here, there = library.resume_dialogue(state), remote.resume_dialogue(state)
    assert here.say(recordings / "camille.wav") == there.say(recordings / "camille.wav")
    assert library.resume_dialogue(there.state).type("yes").outcome is Outcome.LEARNED
    assert spellings(remote, lexicon) == ["Kameel"]


def test_a_state_is_no_use_to_another_tenant(library, common_store):
    with Spellneme(db=common_store, tenant="globex") as other, pytest.raises(InvalidInputError, match="tenant"):
        other.resume_dialogue(library.start_dialogue().state)


def test_a_yes_sent_again_does_not_undo_an_erasure(backend, lexicon):
    dialogue = backend.start_dialogue(lexicon=lexicon)
    dialogue.type("Okafor-Lindt")
    before_yes = dialogue.state
    dialogue.press("1")
    backend.erase(lexicon)
    with pytest.raises(InvalidInputError):
        backend.resume_dialogue(before_yes).press("1")
    assert spellings(backend, lexicon) == []


def test_listening_to_a_microphone(backend, lexicon, pcm):
    dialogue = backend.start_dialogue(directory=["Kameel"], lexicon=lexicon)
    microphone = pieces(pcm("camille") + PAUSE + pcm("yes"))
    assert [reply.question or reply.outcome for reply in dialogue.listen(microphone)] == ["confirm", "learned"]
    assert list(dialogue.listen(microphone)) == []


def test_turns_with_asyncio(backend, lexicon, recordings):
    async def hold():
        dialogue = await AsyncDialogue.start(backend, directory=["Kameel"], lexicon=lexicon)
        assert (await dialogue.stay_silent()).question is Question.WORD
        assert (await dialogue.say(recordings / "camille.wav")).question is Question.CONFIRM
        return await (await AsyncDialogue.resume(backend, dialogue.state)).press("1")

    assert run(hold()).outcome is Outcome.LEARNED


class Line:
    """A caller who answers each prompt while it is playing. It plays until it is stopped, unless it is the last."""

    def __init__(self, *answers):
        self.answers = list(answers)
        self.sent = asyncio.Queue()
        self.played, self.stopped = [], 0

    async def play(self, prompt):
        self.played.append(prompt.text)
        if self.answers:
            for item in self.answers.pop(0):
                self.sent.put_nowait(item)
            try:
                await asyncio.Future()
            finally:
                self.stopped += 1

    async def caller(self):
        while (item := await self.sent.get()) is not None:
            yield item


async def converse(backend, lexicon, line, rate=16000):
    dialogue = await AsyncDialogue.start(backend, directory=["Kameel"], lexicon=lexicon)
    return await dialogue.converse(line.caller(), line.play, rate=rate)


def test_a_live_call_stops_each_prompt_when_the_caller_answers(backend, lexicon, pcm):
    line = Line(pieces(pcm("camille", 8000) + PAUSE), ["1"])
    last = run(converse(backend, lexicon, line, 8000))
    assert (last.outcome, last.candidates[0].spelling) == (Outcome.LEARNED, "Kameel")
    assert (len(line.played), line.stopped, line.played[-1]) == (3, 2, last.prompt.text)


def test_no_time_runs_out_while_a_prompt_plays(backend, lexicon):
    line = Line([*[SECOND_OF_SILENCE] * 20, None])
    last = run(converse(backend, lexicon, line))
    assert (last.outcome, last.turns) == (Outcome.HUNG_UP, 0)


def test_a_line_that_sends_nothing_in_silence_still_ends_the_turn(backend, lexicon, pcm):
    assert run(converse(backend, lexicon, Line([pcm("camille")], ["1"]))).outcome is Outcome.LEARNED


def test_a_yes_just_before_hanging_up_counts(backend, lexicon, pcm):
    line = Line([pcm("camille"), PAUSE], [pcm("yes"), None])
    assert run(converse(backend, lexicon, line)).outcome is Outcome.LEARNED
    assert len(line.played) == 2


@pytest.mark.parametrize("item", ["x", 1])
def test_what_is_neither_audio_nor_a_key_is_an_error(backend, lexicon, item):
    with pytest.raises(InvalidInputError, match="key"):
        run(converse(backend, lexicon, Line([item])))


@pytest.mark.parametrize("answers", [[], [["1"]]], ids=["a question", "the last prompt"])
def test_an_error_in_playing_reaches_the_application(library, lexicon, answers):
    line = Line(*answers)

    async def play(prompt):
        if not line.answers:
            raise OSError("the speaker is gone")
        await line.play(prompt)

    async def hold():
        dialogue = await AsyncDialogue.start(library, lexicon=lexicon)
        await dialogue.type("Okafor-Lindt")
        await dialogue.converse(line.caller(), play)

    with pytest.raises(OSError, match="speaker"):
        run(hold())
