from types import SimpleNamespace

from dialogue.acquisition.scope import Scope
from dialogue.conversation import Conversation
from dialogue.service.telephone.entrances import _ready_voice
from dialogue.session.turns import Silence, Written
from dialogue.speech.audio import TELEPHONE_RATE
from dialogue.speech.voice import Voice
from tests.speech.test_voice import Recorder


def test_no_prompt_waits_for_its_first_phrase(engine):
    recorder = Recorder()
    voice = Voice(recorder, engine._core._say)
    _ready_voice(SimpleNamespace(voice=lambda name: voice), None)
    made = len(recorder.phrases)

    conversation = Conversation(engine._core, Scope())
    replies = [conversation.reply, *map(conversation.handle, [Silence(), Written("Catherine"), Written("no")])]
    assert len({reply.prompt.text for reply in replies}) == 4
    for reply in replies:
        next(voice.stream(reply.prompt.parts, TELEPHONE_RATE))
    assert recorder.phrases[made:] == []
