"""The second view's WebSocket.

The page sends {api_key} first, perhaps with {kind} and {pattern}. Its turns are {text}, {key}, {pick} with a
candidate's spelling, or {rate} followed by float32 samples and perhaps {done} or {discard}. With {after}, a turn
answers only the reply of that number.
It gets each reply as JSON and then as a WAV, or {unspoken} where there is no voice; a bad turn gets {error}.
"""

import asyncio
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from aiohttp import WSMsgType, web

from dialogue.acquisition.scope import Scope
from dialogue.audio.io import Encoding, StreamDecoder, to_wav
from dialogue.conversation import Audio, Conversation, Event, KeyPress, Options, Reply, Silence, Text, TypedSpelling
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, SpellnemeError
from dialogue.lexicon.entry import LexiconId
from dialogue.service.admission import AdmissionControl
from dialogue.service.web.protection import describe_error, field, read_message
from dialogue.service.web.syllables import syllables_of

_SECONDS_TO_SIGN_IN = 10
_IDLE_SECONDS = 600
_SECONDS_TO_SEND = 30
_LARGEST_MESSAGE = 1 << 18
_USUAL_GREETING: dict[str, Any] = {"kind": "name", "pattern": ""}


class DialogueSocket:
    def __init__(self, engine: Engine, lexicon: str, admission: AdmissionControl) -> None:
        self._engine = engine
        self._lexicon = lexicon
        self._admission = admission
        self._open: set[web.WebSocketResponse] = set()

    def add_to(self, app: web.Application) -> None:
        app.router.add_get("/api/dialogue", self._connect)
        app.on_shutdown.append(self._close_all)

    async def _connect(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(max_msg_size=_LARGEST_MESSAGE, compress=False)
        await socket.prepare(request)
        self._open.add(socket)
        with suppress(ConnectionError, asyncio.TimeoutError):
            try:
                greeting = _USUAL_GREETING | read_message(await _receive(socket, _SECONDS_TO_SIGN_IN) or "")
                tenant = self._admission.tenant(field(greeting, "api_key", str))
                options = Options(kind=greeting["kind"], pattern=field(greeting, "pattern", str))
                with self._admission.admit_call(tenant):
                    scope = await asyncio.to_thread(self._engine.words.scope, LexiconId(self._lexicon, tenant))
                    await _Call(socket, self._engine, scope, options).hold()
            except SpellnemeError as error:
                await _send(socket, describe_error(error))
            finally:
                self._open.discard(socket)
        await socket.close()
        return socket

    async def _close_all(self, _app: web.Application) -> None:
        await asyncio.gather(*(socket.close() for socket in self._open))


class _Call:
    def __init__(self, socket: web.WebSocketResponse, engine: Engine, scope: Scope, options: Options) -> None:
        self._socket = socket
        self._engine = engine
        self._conversation = Conversation(engine, scope, options)
        self._decoder: StreamDecoder | None = None  # while the page is listening for this turn
        self._replies = 0
        self._silent = False  # whether the page listened for the last turn in vain

    async def hold(self) -> None:
        with self._conversation as conversation:
            await self._reply(conversation.reply)
            with suppress(SpellnemeError):  # a turn that needs the missing part will say so
                await asyncio.to_thread(self._engine.warm_up)
            while not conversation.reply.outcome and (message := await _receive(self._socket, _IDLE_SECONDS)):
                try:
                    reply = await asyncio.to_thread(self._take, message)
                except SpellnemeError as error:
                    self._decoder = None
                    await _send(self._socket, describe_error(error))
                    continue
                if reply:
                    self._decoder = None  # sound still on its way belongs to the turn that has ended
                    await self._reply(reply)

    def _take(self, message: str | bytes) -> Reply | None:
        event = self._event(message)
        self._silent = isinstance(event, Audio) and not self._conversation.caller_is_answering
        return self._conversation.handle(event) if event else None

    def _event(self, message: str | bytes) -> Event | None:
        if isinstance(message, bytes):
            return Audio(self._decoder.feed(message), over_prompt=False) if self._decoder else None
        match read_message(message):
            case {"after": number} if number != self._replies:
                return None
            case {"rate": int(rate)}:
                self._conversation.close()
                self._decoder = StreamDecoder(Encoding.FLOAT32, rate)
                return None
            case {"done": True} if self._decoder and self._conversation.caller_is_answering:
                return Silence()
            case {"done": True} | {"discard": True}:
                self._decoder = None
                self._conversation.close()
                return None
            case {"pick": str(spelling)}:
                return TypedSpelling(self._on_offer(spelling))
            case {"key": str(key)}:
                return KeyPress(key)
            case {"text": str(text)}:
                return Text(text)
        raise InvalidInputError("a turn must be a text, a key, a pick, or a rate followed by sound")

    def _on_offer(self, spelling: str) -> str:
        if all(candidate.spelling != spelling for candidate in self._conversation.reply.candidates):
            raise InvalidInputError("that spelling is not one of the candidates")
        return spelling

    async def _reply(self, reply: Reply) -> None:
        self._replies += 1
        await _send(self._socket, await asyncio.to_thread(self._describe, reply))
        try:
            sound = await asyncio.to_thread(lambda: self._engine.models.voice().say(reply.prompt.parts))
        except SpellnemeError as error:
            await _send(self._socket, {"unspoken": str(error)})
        else:
            await _send(self._socket, to_wav(sound))

    def _describe(self, reply: Reply) -> dict[str, Any]:
        choice = self._conversation.choice
        first = next(iter(reply.candidates), None)
        return {
            "number": self._replies,
            "heard": reply.heard,
            "silent": self._silent,
            "prompt": reply.prompt.text,
            "question": reply.question,
            "alternatives": choice.alternatives if choice else (),
            "outcome": reply.outcome,
            "turns": reply.turns,
            "candidates": [asdict(candidate) for candidate in reply.candidates],
            "syllables": syllables_of(first, self._engine.models.letter_sound) if first and first.phones else [],
        }


async def _send(socket: web.WebSocketResponse, message: dict[str, Any] | bytes) -> None:
    """A page that has stopped reading must not keep its place among the calls."""
    sending = socket.send_bytes(message) if isinstance(message, bytes) else socket.send_json(message)
    await asyncio.wait_for(sending, _SECONDS_TO_SEND)


async def _receive(socket: web.WebSocketResponse, seconds: float) -> str | bytes | None:
    """None once the page has gone."""
    message = await socket.receive(seconds)
    return message.data if message.type in (WSMsgType.TEXT, WSMsgType.BINARY) else None
