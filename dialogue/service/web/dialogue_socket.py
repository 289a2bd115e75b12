"""The second view's WebSocket.

The page sends {api_key} first, and then {text}, {key}, or {rate} followed by float32 samples and perhaps {done}.
It gets each reply as JSON and then as a WAV, or {unspoken} where there is no voice; a bad turn gets {error}.
"""

import asyncio
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from aiohttp import WSMsgType, web

from dialogue.acquisition.scope import Scope
from dialogue.audio.io import Encoding, StreamDecoder, to_wav
from dialogue.conversation import Audio, Conversation, Event, KeyPress, Reply, Silence, Text
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, SpellnemeError
from dialogue.lexicon.entry import LexiconId
from dialogue.service.admission import AdmissionControl
from dialogue.service.web.protection import describe_error, field, read_message
from dialogue.service.web.syllables import syllables_of

_SECONDS_TO_SIGN_IN = 10
_IDLE_SECONDS = 600
_LARGEST_MESSAGE = 1 << 18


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
                greeting = await _receive(socket, _SECONDS_TO_SIGN_IN)
                tenant = self._admission.tenant(field(read_message(greeting or ""), "api_key", str))
                with self._admission.admit_call():
                    scope = await asyncio.to_thread(self._engine.words.scope, LexiconId(self._lexicon, tenant))
                    await _Call(socket, self._engine, scope).hold()
            except SpellnemeError as error:
                await socket.send_json(describe_error(error))
            finally:
                self._open.discard(socket)
        await socket.close()
        return socket

    async def _close_all(self, _app: web.Application) -> None:
        await asyncio.gather(*(socket.close() for socket in self._open))


class _Call:
    def __init__(self, socket: web.WebSocketResponse, engine: Engine, scope: Scope) -> None:
        self._socket = socket
        self._engine = engine
        self._conversation = Conversation(engine, scope)
        self._decoder: StreamDecoder | None = None  # while the page is listening for this turn

    async def hold(self) -> None:
        with self._conversation as conversation:
            await self._send(conversation.reply)
            with suppress(SpellnemeError):  # a turn that needs the missing part will say so
                await asyncio.to_thread(self._engine.warm_up)
            while not conversation.reply.outcome and (message := await _receive(self._socket, _IDLE_SECONDS)):
                try:
                    reply = await asyncio.to_thread(self._take, message)
                except SpellnemeError as error:
                    self._decoder = None
                    await self._socket.send_json(describe_error(error))
                    continue
                if reply:
                    self._decoder = None  # sound still on its way belongs to the turn that has ended
                    await self._send(reply)

    def _take(self, message: str | bytes) -> Reply | None:
        event = self._event(message)
        return self._conversation.handle(event) if event else None

    def _event(self, message: str | bytes) -> Event | None:
        if isinstance(message, bytes):
            return Audio(self._decoder.feed(message), over_prompt=False) if self._decoder else None
        match read_message(message):
            case {"rate": int(rate)}:
                self._decoder = StreamDecoder(Encoding.FLOAT32, rate)
                return None
            case {"done": True}:
                return Silence() if self._decoder else None
            case {"key": str(key)}:
                return KeyPress(key)
            case {"text": str(text)}:
                return Text(text)
        raise InvalidInputError("a turn must be a text, a key, or a rate followed by sound")

    async def _send(self, reply: Reply) -> None:
        await self._socket.send_json(await asyncio.to_thread(self._describe, reply))
        try:
            sound = await asyncio.to_thread(lambda: self._engine.models.voice().say(reply.prompt.parts))
        except SpellnemeError as error:
            await self._socket.send_json({"unspoken": str(error)})
        else:
            await self._socket.send_bytes(to_wav(sound))

    def _describe(self, reply: Reply) -> dict[str, Any]:
        return {
            "prompt": reply.prompt.text,
            "outcome": reply.outcome,
            "turns": reply.turns,
            "candidates": [asdict(candidate) for candidate in reply.candidates],
            "syllables": syllables_of(reply.candidates[0], self._engine.models.letter_sound)
            if reply.candidates
            else [],
        }


async def _receive(socket: web.WebSocketResponse, seconds: float) -> str | bytes | None:
    """None once the page has gone."""
    message = await socket.receive(seconds)
    return message.data if message.type in (WSMsgType.TEXT, WSMsgType.BINARY) else None
