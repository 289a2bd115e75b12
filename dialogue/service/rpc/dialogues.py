"""The service spellneme.v1.Dialogues."""

import secrets
from dataclasses import replace

from google.protobuf.empty_pb2 import Empty

from dialogue.conversation import (
    Audio,
    Conversation,
    Event,
    KeyPress,
    Keys,
    Kind,
    Options,
    Silence,
    Strategy,
    Text,
    Utterance,
)
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.lexicon.store import DialogueLexicon
from dialogue.limits import one_at_a_time
from dialogue.proto import dialogues_pb2 as api
from dialogue.service.admission import AdmissionControl
from dialogue.service.rpc.arguments import decode_raw, decoder_of, samples_of, scope_of
from dialogue.service.rpc.call import BAD_MESSAGE, RpcCall, stream_thread
from dialogue.service.rpc.joining import joined
from dialogue.service.telephone import call_result
from dialogue.wire.limits import LARGE_MESSAGE_BYTES
from dialogue.wire.messages import enum_from_wire, reply_to_wire
from dialogue.wire.signed_state import ID_BYTES, DialogueState, sign_state, verify_state

_NEXT_TURN_SECONDS = 20
"""How long a server that is shutting down waits for the next turn of a dialogue."""
_PATIENCE = 2.0
"""In seconds, how long a turn that comes whole may wait for the second pass."""


class Dialogues:
    def __init__(self, engine: Engine, admission: AdmissionControl) -> None:
        self._engine = engine
        self._admission = admission

    def take_turn(self, request: api.TakeTurnRequest, tenant: str) -> api.Reply:
        dialogue = _Dialogue(self._engine, self._admission, request, tenant)
        with dialogue.conversation as conversation:
            if request.HasField("turn"):
                conversation.handle(_event_of(request.turn))
            return dialogue.reply()

    async def converse(self, call: RpcCall[api.ConverseRequest]) -> None:
        start = (await call.first("start")).start
        async with stream_thread() as thread:
            stream = await thread.hold(lambda: _Stream(self._engine, self._admission, start, call.tenant))
            await call.write(api.ConverseResponse(reply=await thread.run(stream.reply)))
            if stream.is_over:
                return
            async for request in joined(call.rest("audio", "key", "turn"), start.raw_format):
                if response := await thread.run(stream.take, request):
                    await call.write(response)
                if stream.is_over:
                    return
            if response := await thread.run(stream.finish):
                await call.write(response)

    def get_call_result(self, request: api.GetCallResultRequest, tenant: str) -> api.Reply:
        reply = call_result(self._engine.words.store, tenant, request.call_id, request.capture_id)
        if reply.outcome:
            self._admission.stop_expecting((tenant, request.call_id.lower()))
        return reply_to_wire(reply)


class _Dialogue:
    """A conversation, begun from a configuration or continued from a signed state."""

    def __init__(
        self,
        engine: Engine,
        admission: AdmissionControl,
        start: api.TakeTurnRequest | api.ConverseRequest.Start,
        tenant: str,
    ) -> None:
        self._admission = admission
        self._secret = engine.words.store.secret()
        self._tenant = tenant
        options, saved = None, None
        if start.HasField("config"):
            admission.refuse_if_draining()
            self._id, self._scope = secrets.token_bytes(ID_BYTES), start.config.scope
            options = _options_of(start.config)
        elif start.HasField("state"):
            self._id, self._scope, saved = verify_state(self._secret, tenant, start.state)
        else:
            raise InvalidInputError("give a config to start a dialogue, or a state to continue one", reason=BAD_MESSAGE)
        scope = scope_of(engine, self._scope, tenant)
        lexicon = DialogueLexicon(scope.lexicon.name, tenant, self._id)
        self.conversation = Conversation(engine, replace(scope, lexicon=lexicon), options, saved, patience=_PATIENCE)

    def reply(self) -> api.Reply:
        reply = self.conversation.reply
        if reply.outcome:
            self._admission.stop_expecting(self._id)
        else:
            self._admission.expect(self._id, _NEXT_TURN_SECONDS)
        state = DialogueState(self._id, self._scope, self.conversation.to_bytes())
        return reply_to_wire(reply, sign_state(self._secret, self._tenant, state))


class _Stream(_Dialogue):
    def __init__(
        self, engine: Engine, admission: AdmissionControl, start: api.ConverseRequest.Start, tenant: str
    ) -> None:
        self._decoder = decoder_of(start.raw_format) if start.HasField("raw_format") else None
        super().__init__(engine, admission, start, tenant)

    @property
    def is_over(self) -> bool:
        return self.conversation.reply.outcome is not None

    def take(self, request: api.ConverseRequest) -> api.ConverseResponse | None:
        if request.HasField("turn"):
            with one_at_a_time(if_large=request.ByteSize() > LARGE_MESSAGE_BYTES):
                event = _event_of(request.turn)
            return self._respond(event)
        if request.HasField("key"):
            return self._respond(KeyPress(request.key))
        if self._decoder is None:
            raise InvalidInputError("to send audio, give its raw_format in the first message", reason=BAD_MESSAGE)
        over_prompt = request.over_prompt if request.HasField("over_prompt") else None
        return self._respond(Audio(decode_raw(self._decoder, request.audio), over_prompt))

    def finish(self) -> api.ConverseResponse | None:
        return self._respond(Silence()) if self.conversation.caller_is_answering else None

    def close(self) -> None:
        self.conversation.close()

    def _respond(self, event: Event) -> api.ConverseResponse | None:
        was_answering = self.conversation.caller_is_answering
        if self.conversation.handle(event):
            return api.ConverseResponse(reply=self.reply())
        if self.conversation.caller_is_answering and not was_answering:
            return api.ConverseResponse(answer_started=Empty())
        return None


def _options_of(config: api.DialogueConfig) -> Options:
    usual = Options()
    return Options(
        noun=config.noun,
        kind=enum_from_wire(Kind, config, "kind", usual.kind),
        pattern=config.pattern,
        strategy=enum_from_wire(Strategy, config, "strategy", usual.strategy),
        keypad=not config.no_keypad,
        max_turns=config.max_turns or usual.max_turns,
    )


def _event_of(turn: api.Turn) -> Event:
    match turn.WhichOneof("turn"):
        case "audio":
            return Utterance(samples_of(turn.audio))
        case "keys":
            return Keys(turn.keys)
        case "text":
            return Text(turn.text)
        case "silence":
            return Silence()
    raise InvalidInputError("a turn must hold audio, keys, text or silence", reason=BAD_MESSAGE)
