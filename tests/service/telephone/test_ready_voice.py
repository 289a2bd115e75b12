from dialogue.acquisition.scope import Scope
from dialogue.audio.io import TELEPHONE_RATE
from dialogue.conversation import Conversation, Options
from dialogue.service.telephone.transports import _ready_voice
from dialogue.session.turns import Silence, TypedSpelling
from dialogue.tts.voice import Voice
from tests.tts.test_voice import Recorder


def test_no_prompt_waits_for_its_first_phrase(engine):
    recorder = Recorder()
    voice = Voice(recorder, engine.models.first_pronunciation)
    _ready_voice(voice, Options())
    made = len(recorder.phrases)

    conversation = Conversation(engine, Scope())
    replies = [
        conversation.reply,
        *map(conversation.handle, [Silence(), TypedSpelling("Catherine"), TypedSpelling("no")]),
    ]
    assert len({reply.prompt.text for reply in replies}) == 4
    for reply in replies:
        next(voice.stream(reply.prompt.parts, TELEPHONE_RATE))
    assert recorder.phrases[made:] == []
