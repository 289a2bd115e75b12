"""Listens for telephone calls, admits them, and hands each to the call loop."""

import asyncio
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, ExitStack, asynccontextmanager, suppress
from dataclasses import replace

from dialogue.audio.io import TELEPHONE_RATE
from dialogue.conversation import Conversation, Options, load_prompts
from dialogue.conversation.call_results import Capture
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, LimitExceededError, SpellnemeError
from dialogue.lexicon.entry import LexiconId
from dialogue.lexicon.store.checks import check_lexicon
from dialogue.service.admission import AdmissionControl
from dialogue.service.monitoring import observed
from dialogue.service.telephone.audiosocket import AudioSocketLine
from dialogue.service.telephone.call import TelephoneCall
from dialogue.service.telephone.line import CallDetails, Line, ProtocolError
from dialogue.service.telephone.settings import TelephoneSettings
from dialogue.tts.voice import Voice
from dialogue.wire.access import UNAUTHENTICATED
from dialogue.wire.limits import MAX_CALL_SECONDS

OPENING_SECONDS = 5
_REFUSAL_WRITE_SECONDS = 2
_FETCH_SECONDS = 5
"""How long a server that is shutting down waits for a call's result to be fetched."""


@asynccontextmanager
async def start_telephone(
    engine: Engine, settings: TelephoneSettings, admission: AdmissionControl
) -> AsyncIterator[dict[str, int]]:
    """Yields the port of each transport that is open. Leaving hangs up the calls that remain."""
    ports: dict[str, int] = {}
    if settings.audiosocket_port is None and settings.twilio_port is None:
        yield ports
        return
    if settings.audiosocket_port is not None:
        # The protocol has neither TLS nor keys, so naming the exchanges is how an operator vouches for the network.
        vouched = bool(settings.audiosocket_allow)
        transport = "AudioSocket (see --audiosocket-allow)"
        admission.check_listener(settings.host, transport, encrypted=vouched, authenticated=vouched)
    if settings.twilio_port is not None:
        admission.check_listener(settings.host, "Twilio", authenticated=True)

    switchboard = _Switchboard(
        engine,
        settings,
        admission,
        await asyncio.to_thread(lambda: _ready_voice(engine.models.voice(settings.voice), settings.options)),
    )
    async with AsyncExitStack() as stack:
        if settings.audiosocket_port is not None:
            ports["audiosocket"] = await switchboard.open_audiosocket(stack)
        if settings.twilio_port is not None:
            ports["twilio"] = await switchboard.open_twilio(stack)
        stack.push_async_callback(switchboard.hang_up_all)
        yield ports


class _Switchboard:
    def __init__(self, engine: Engine, settings: TelephoneSettings, admission: AdmissionControl, voice: Voice) -> None:
        self._engine = engine
        self._settings = settings
        self._admission = admission
        self._voice = voice
        self._calls: set[asyncio.Task[None]] = set()
        self._refusals = ThreadPoolExecutor(1, "refusals")

    async def open_audiosocket(self, stack: AsyncExitStack) -> int:
        async def connected(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            peer = writer.get_extra_info("peername")
            if peer and self._settings.allows_exchange(peer[0]):
                await self._serve("AudioSocket", AudioSocketLine(reader, writer))
            else:
                _note_stranger("AudioSocket")
                writer.close()

        server = await asyncio.start_server(connected, self._settings.host, self._settings.audiosocket_port)
        stack.callback(server.close)
        return int(server.sockets[0].getsockname()[1])

    async def open_twilio(self, stack: AsyncExitStack) -> int:
        # Imported late: aiohttp would slow the start of every server.
        from aiohttp import web

        from dialogue.service.telephone.twilio import MAX_MESSAGE_BYTES, SIGNATURE_HEADER, TwilioLine, is_signed

        settings = self._settings

        async def connected(request: web.BaseRequest) -> web.StreamResponse:
            signature = request.headers.get(SIGNATURE_HEADER, "")
            if not is_signed(signature, settings.twilio_url or "", settings.twilio_auth_token or ""):
                _note_stranger("Twilio")
                return web.Response(status=403, text=f"{SIGNATURE_HEADER} is missing or wrong\n")
            socket = web.WebSocketResponse(max_msg_size=MAX_MESSAGE_BYTES, compress=False, timeout=1)
            await socket.prepare(request)
            await self._serve("Twilio", TwilioLine(socket, request.transport))
            return socket

        runner = web.ServerRunner(web.Server(connected, access_log=None))
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        tls = self._admission.tls.context() if self._admission.tls else None
        await web.TCPSite(runner, settings.host, settings.twilio_port, ssl_context=tls).start()
        return int(runner.addresses[0][1])

    async def hang_up_all(self) -> None:
        for call in self._calls:
            call.cancel()
        await asyncio.gather(*self._calls, return_exceptions=True)
        self._refusals.shutdown(wait=False, cancel_futures=True)

    async def _serve(self, transport: str, line: Line) -> None:
        call = asyncio.create_task(self._answer(transport, line))
        self._calls.add(call)
        call.add_done_callback(self._calls.discard)
        await asyncio.wait([call])

    async def _answer(self, transport: str, line: Line) -> None:
        try:
            # `observed` has logged any error, and a line has no way to report one.
            with suppress(Exception), observed(transport) as fields, ExitStack() as place:
                try:
                    details = await asyncio.wait_for(line.answer(), OPENING_SECONDS)
                except asyncio.TimeoutError:
                    raise ProtocolError(f"no call began within {OPENING_SECONDS} seconds") from None
                tenant = self._settings.lexicon.tenant
                fields.update(tenant=tenant, call_id=details.id)
                try:
                    place.enter_context(self._admission.admit_call(tenant))
                    call = await asyncio.to_thread(self._prepare, line, details)
                except Exception:
                    await self._note_refusal(details)
                    raise
                place.callback(self._admission.expect, (tenant, details.id.lower()), _FETCH_SECONDS)
                try:
                    reply = await asyncio.wait_for(call.run(), MAX_CALL_SECONDS)
                except asyncio.TimeoutError:
                    raise LimitExceededError(f"the call lasted more than {MAX_CALL_SECONDS} seconds") from None
                fields.update(outcome=reply.outcome and reply.outcome.value, turns=reply.turns)
        finally:
            await line.hang_up()

    def _prepare(self, line: Line, details: CallDetails) -> TelephoneCall:
        settings, given = self._settings, details.parameters
        check_lexicon(lexicon := replace(settings.lexicon, name=given.get("lexicon", settings.lexicon.name)))
        scope = self._engine.words.scope(lexicon, directory=given.get("directory", settings.directory))
        conversation = Conversation(self._engine, scope, settings.options_for(given))
        return TelephoneCall(line, conversation, self._voice, self._capture(lexicon, details))

    def _capture(self, lexicon: LexiconId, details: CallDetails) -> Capture:
        return Capture(self._engine.words.store, lexicon, details.id, details.capture_ids)

    async def _note_refusal(self, details: CallDetails) -> None:
        """Before the line is closed, since the application then asks for the result."""
        noted = self._refusals.submit(self._capture(self._settings.lexicon, details).refuse)
        with suppress(SpellnemeError, asyncio.TimeoutError):
            await asyncio.wait_for(asyncio.wrap_future(noted), _REFUSAL_WRITE_SECONDS)


def _ready_voice(voice: Voice, options: Options) -> Voice:
    """With its first phrase made now, a prompt starts at once. This also shows up a bad voice or prompt file."""
    for opening in load_prompts().openings(options.noun):
        # An opening that a field cuts short ends as it will before the caller's word.
        next(voice.stream([opening, ","], TELEPHONE_RATE), None)
    return voice


def _note_stranger(transport: str) -> None:
    with suppress(InvalidInputError), observed(transport):
        raise InvalidInputError("the caller is not allowed in", reason=UNAUTHENTICATED)
