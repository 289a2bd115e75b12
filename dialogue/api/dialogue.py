"""A dialogue held in this process. Its state is the one that a server signs, so either can continue the other's."""

import secrets
from collections.abc import Generator, Iterable
from dataclasses import replace

from dialogue.audio.io import StreamDecoder, read_audio
from dialogue.conversation import Audio, Conversation, Event, KeyPress, Keys, Options, Silence, Text, Utterance
from dialogue.engine import Engine
from dialogue.interface.arguments import Recording
from dialogue.interface.dialogue import AnswerStarted, Dialogue, LiveInput, LiveOutput, RawFormat
from dialogue.lexicon.entry import DEFAULT_LEXICON, LexiconId
from dialogue.lexicon.store import DialogueLexicon
from dialogue.proto import common_pb2
from dialogue.session.reply import Reply
from dialogue.wire.messages import directory_from_wire
from dialogue.wire.signed_state import ID_BYTES, DialogueState, sign_state, verify_state


class LocalDialogue(Dialogue):
    def __init__(self, engine: Engine, tenant: str, start: DialogueState, options: Options | None = None) -> None:
        self._secret = engine.words.store.secret()
        self._tenant = tenant
        self._start = start
        lexicon = DialogueLexicon(start.scope.lexicon or DEFAULT_LEXICON, tenant, start.id)
        scope = engine.words.scope(
            LexiconId(lexicon.name, tenant),
            use_lexicon=not start.scope.no_lexicon,
            directory=directory_from_wire(start.scope),
            accent=start.scope.accent or None,
        )
        self._conversation = Conversation(engine, replace(scope, lexicon=lexicon), options, start.conversation or None)
        self._keep()

    @classmethod
    def start(cls, engine: Engine, tenant: str, scope: common_pb2.Scope, options: Options) -> "LocalDialogue":
        return cls(engine, tenant, DialogueState(secrets.token_bytes(ID_BYTES), scope, b""), options)

    @classmethod
    def resume(cls, engine: Engine, tenant: str, state: bytes) -> "LocalDialogue":
        return cls(engine, tenant, verify_state(engine.words.store.secret(), tenant, state))

    def say(self, audio: Recording) -> Reply:
        return self._take(Utterance(read_audio(audio)))

    def type(self, text: str) -> Reply:
        return self._take(Text(text))

    def press(self, keys: str) -> Reply:
        return self._take(Keys(keys))

    def stay_silent(self) -> Reply:
        return self._take(Silence())

    def _stream(self, inputs: Iterable[LiveInput], layout: RawFormat) -> Generator[LiveOutput, None, None]:
        decoder = StreamDecoder(*layout)
        if self.reply.outcome:
            return
        with self._conversation as conversation:
            for item in inputs:
                was_answering = conversation.caller_is_answering
                event = KeyPress(item) if isinstance(item, str) else Audio(decoder.feed(item.data), item.over_prompt)
                if conversation.handle(event):
                    yield self._keep()
                    if self.reply.outcome:
                        return
                elif conversation.caller_is_answering and not was_answering:
                    yield AnswerStarted()
            if conversation.caller_is_answering:
                yield self._take(Silence())

    def _take(self, event: Event) -> Reply:
        self._conversation.handle(event)
        return self._keep()

    def _keep(self) -> Reply:
        now = self._start._replace(conversation=self._conversation.to_bytes())
        self.reply, self.state = self._conversation.reply, sign_state(self._secret, self._tenant, now)
        return self.reply
