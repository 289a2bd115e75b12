"""The service spellneme.v1.Words."""

from dialogue.audio.io import RATE, to_wav
from dialogue.conversation.recognition import Clip
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, SpellnemeError
from dialogue.limits import check_at_most
from dialogue.phonology.phones import Phones
from dialogue.proto import words_pb2 as api
from dialogue.proto.common_pb2 import Result, SpeechPart
from dialogue.respelling.reading import read_pronunciation
from dialogue.service.rpc.arguments import count_of, samples_of, scope_of
from dialogue.service.rpc.call import BAD_MESSAGE, RpcCall, stream_thread
from dialogue.service.rpc.joining import joined
from dialogue.service.rpc.recognition import FileStream, SampleStream, recognition_of
from dialogue.text.dialects import adapt_ssml
from dialogue.tts.voice import MAX_PROMPT_CHARACTERS
from dialogue.wire.limits import MAX_BATCH_ITEMS
from dialogue.wire.messages import result_to_wire
from dialogue.wire.status import to_status


class Words:
    def __init__(self, engine: Engine, voice: str | None) -> None:
        self._engine = engine
        self._voice = voice

    def recognize(self, request: api.RecognizeRequest, tenant: str) -> Result:
        recognition = recognition_of(self._engine, request.config, tenant)
        return result_to_wire(recognition.hear(Clip(samples_of(request.audio)) if request.HasField("audio") else None))

    async def streaming_recognize(self, call: RpcCall[api.StreamingRecognizeRequest]) -> Result:
        config = (await call.first("config")).config
        kind = SampleStream if config.HasField("raw_format") else FileStream
        async with stream_thread() as thread:
            stream: SampleStream | FileStream = await thread.hold(lambda: kind(self._engine, config, call.tenant))
            async for request in joined(call.rest("audio"), config.raw_format):
                if await thread.run(stream.feed, request.audio):
                    break
            return result_to_wire(await thread.run(stream.finish))

    def spell(self, request: api.SpellRequest, tenant: str) -> Result:
        scope, n = scope_of(self._engine, request.scope, tenant), count_of(request.max_candidates)
        return result_to_wire(self._engine.text.spell(request.phones, scope, n, fast=request.fast))

    def pronounce(self, request: api.PronounceRequest, tenant: str) -> Result:
        scope, n = scope_of(self._engine, request.scope, tenant), count_of(request.max_candidates)
        also = dict(request.transliterations)
        return result_to_wire(
            self._engine.text.pronounce(
                request.word, scope, n, also=also or None, origin=request.origin or None, fast=request.fast
            )
        )

    def respell(self, request: api.RespellRequest, tenant: str) -> Result:
        scope, n = scope_of(self._engine, request.scope, tenant), count_of(request.max_candidates)
        phones = request.phones if request.HasField("phones") else None
        return result_to_wire(self._engine.text.respell(request.word, phones, scope, n))

    def correct(self, request: api.CorrectRequest, tenant: str) -> Result:
        scope, n = scope_of(self._engine, request.scope, tenant), count_of(request.max_candidates)
        return result_to_wire(self._engine.text.correct(request.word, scope, n))

    async def batch(self, call: RpcCall[api.BatchRequest]) -> api.BatchResponse:
        """An item at a time, so that other calls get their turn and a cancelled batch stops."""
        items = (await call.first()).items
        check_at_most(len(items), MAX_BATCH_ITEMS, "items in a batch")
        if not items:
            raise InvalidInputError("the batch has no items")
        response = api.BatchResponse()
        for item in items:
            try:
                response.items.add(result=await call.workers.answer(self._answer_item, item, call.tenant))
            except SpellnemeError as error:
                response.items.add(error=to_status(error))
        return response

    def score_respelling(self, request: api.ScoreRespellingRequest, tenant: str) -> api.RespellingScore:
        phones = read_pronunciation(request.phones, self._engine.models.letter_sound)
        assessment = self._engine.models.respeller.assess(request.respelling, phones)
        syllables = (
            api.RespellingScore.Syllable(
                letters=syllable.letters,
                intended=" ".join(syllable.intended),
                read_as=" ".join(syllable.read_as),
                correctness=syllable.correctness,
                clarity=syllable.clarity,
                stress_agrees=syllable.stress_agrees,
            )
            for syllable in assessment.syllables
        )
        return api.RespellingScore(score=assessment.score, right=assessment.is_right, syllables=syllables)

    def synthesize(self, request: api.SynthesizeRequest, tenant: str) -> api.SynthesizeResponse:
        characters = sum(len(part.text or part.phones) or 1 for part in request.parts)
        check_at_most(characters, MAX_PROMPT_CHARACTERS, "characters to say")
        parts = [self._to_say(part) for part in request.parts]
        rate = request.sample_rate_hertz or RATE
        return api.SynthesizeResponse(wav=to_wav(self._engine.models.voice(self._voice).say(parts, rate), rate))

    def adapt_ssml(self, request: api.AdaptSsmlRequest, tenant: str) -> api.AdaptSsmlResponse:
        dialects = {number: name for name, number in request.Dialect.items() if number}
        if request.dialect not in dialects:
            raise InvalidInputError(f"dialect must be one of {', '.join(dialects.values())}")
        adapted = adapt_ssml(request.ssml, dialects[request.dialect].lower(), voice=request.voice or None)
        return api.AdaptSsmlResponse(ssml=adapted)

    def _answer_item(self, item: api.BatchRequest.Item, tenant: str) -> Result:
        method = item.WhichOneof("request")
        if method is None:
            raise InvalidInputError("the item holds no request", reason=BAD_MESSAGE)
        result: Result = getattr(self, method)(getattr(item, method), tenant)
        return result

    def _to_say(self, part: SpeechPart) -> str | Phones:
        return (
            read_pronunciation(part.phones, self._engine.models.letter_sound) if part.HasField("phones") else part.text
        )
