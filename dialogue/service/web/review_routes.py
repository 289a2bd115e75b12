"""The review view's requests. One thread does all the work on the project, and looks for suspects in between."""

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from aiohttp import web

from dialogue.audio.io import Encoding, StreamDecoder, to_wav
from dialogue.errors import InvalidInputError, SpellnemeError
from dialogue.lexicon.formats import write_lexicon
from dialogue.limits import MAX_WORD_CHARACTERS
from dialogue.service.admission import AdmissionControl
from dialogue.service.monitoring import log
from dialogue.service.web.protection import FORBIDDEN, field, read_message
from dialogue.service.web.review_desk import ReviewDesk, read_phones

_CHECKS_AT_A_TIME = 4  # about 15 ms, which is the longest that a verdict waits for them
_SECONDS_BETWEEN_CHECKS = 0.03
_SECONDS_WHEN_CHECKED = 2.0
_Answer = TypeVar("_Answer")


class ReviewRoutes:
    def __init__(self, desk: ReviewDesk, admission: AdmissionControl) -> None:
        self._desk = desk
        self._admission = admission
        self._worker = ThreadPoolExecutor(1, "review")
        self._speaker = ThreadPoolExecutor(1, "sound")  # a voice that is loading must not hold up a verdict

    def add_to(self, app: web.Application) -> None:
        app.cleanup_ctx.append(self._working)
        app.add_routes(
            [
                web.get("/api/review", self._show),
                web.post("/api/review/verdict", self._decide),
                web.post("/api/review/undo", self._undo),
                web.get("/api/review/palette", self._palette),
                web.post("/api/review/sound", self._sound),
                web.put("/api/review/recording", self._record),
                web.delete("/api/review/recording", self._delete_recording),
                web.get("/api/review/export", self._export),
            ]
        )

    async def _show(self, request: web.Request) -> web.Response:
        return web.json_response(await self._run(request, lambda _: self._desk.show(request.query.get("word"))))

    async def _decide(self, request: web.Request) -> web.Response:
        return web.json_response(await self._run(request, lambda body: self._desk.decide(read_message(body))))

    async def _undo(self, request: web.Request) -> web.Response:
        return web.json_response(await self._run(request, lambda body: self._desk.undo(read_message(body))))

    async def _palette(self, request: web.Request) -> web.Response:
        return web.json_response(await self._run(request, lambda _: self._desk.palette()))

    async def _sound(self, request: web.Request) -> web.Response:
        def say(body: bytes) -> bytes:
            message = read_message(body)
            phones, word = read_phones(message.get("phones")), field(message, "word", str)
            return to_wav(self._desk.player.say(phones, word[:MAX_WORD_CHARACTERS], self._desk.review.phones))

        return web.Response(body=await self._run(request, say, self._speaker), content_type="audio/wav")

    async def _record(self, request: web.Request) -> web.Response:
        def record(body: bytes) -> None:
            rate = request.query.get("rate", "")
            if not rate.isdecimal() or len(rate) > 6:
                raise InvalidInputError(f"the rate must be a number of samples a second, not {rate!r}")
            decoder = StreamDecoder(Encoding.FLOAT32, int(rate))
            samples = np.concatenate([decoder.feed(body), decoder.finish()])
            self._desk.player.record(request.query.get("phone", ""), samples)

        await self._run(request, record)
        return web.Response(status=204)

    async def _delete_recording(self, request: web.Request) -> web.Response:
        await self._run(request, lambda _: self._desk.player.record(request.query.get("phone", ""), None))
        return web.Response(status=204)

    async def _export(self, request: web.Request) -> web.Response:
        def export(_: bytes) -> str:
            self._desk.review.refresh()
            return write_lexicon(self._desk.review.ledger.entries(), request.query.get("format", "tsv"))

        return web.Response(text=await self._run(request, export))

    async def _run(
        self, request: web.Request, work: Callable[[bytes], _Answer], worker: ThreadPoolExecutor | None = None
    ) -> _Answer:
        tenant = self._admission.tenant(request.headers.get("Authorization"))
        taught = self._desk.review.project.settings.taught
        if self._admission.needs_key and taught and tenant != taught.tenant:
            raise InvalidInputError("these words were taught to another tenant", reason=FORBIDDEN)
        with self._admission.admit_request(tenant):
            return await asyncio.get_running_loop().run_in_executor(worker or self._worker, work, await request.read())

    async def _working(self, _app: web.Application) -> AsyncIterator[None]:
        looking = asyncio.create_task(self._look_for_suspects())
        yield
        looking.cancel()
        self._speaker.shutdown(cancel_futures=True)
        self._worker.shutdown()

    async def _look_for_suspects(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            try:
                busy = await loop.run_in_executor(self._worker, self._desk.review.look_for_suspects, _CHECKS_AT_A_TIME)
            except SpellnemeError as error:
                log.warning("%s", error)
                busy = 0
            await asyncio.sleep(_SECONDS_BETWEEN_CHECKS if busy else _SECONDS_WHEN_CHECKED)
