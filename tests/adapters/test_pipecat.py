"""Real pipelines, whose transport plays recordings."""

import asyncio
from contextlib import asynccontextmanager, suppress

import pytest

from dialogue import InvalidInputError, Outcome
from tests.adapters.support import DEPARTMENTS, frames, need, run

need("pipecat")

from pipecat.audio.dtmf.types import KeypadEntry
from pipecat.frames import frames as f
from pipecat.pipeline.pipeline import Pipeline
from pipecat.pipeline.worker import PipelineWorker
from pipecat.processors.aggregators.llm_context import LLMContext
from pipecat.processors.frame_processor import FrameProcessor
from pipecat.services.cartesia.tts import CartesiaTTSService
from pipecat.services.llm_service import LLMService
from pipecat.services.settings import TTSSettings
from pipecat.services.tts_service import TTSService
from pipecat.transports.base_input import BaseInputTransport
from pipecat.transports.base_output import BaseOutputTransport
from pipecat.transports.base_transport import BaseTransport, TransportParams
from pipecat.workers.runner import WorkerRunner

from dialogue.adapters.pipecat import SpellnemeProcessor
from dialogue.adapters.pipecat.pronunciations import LearnedPronunciations
from examples.pipecat_bot import take_a_name

RATE = 8000
PARAMS = TransportParams(audio_in_enabled=True, audio_out_enabled=True, audio_out_end_silence_secs=0)


class Input(BaseInputTransport):
    async def start(self, frame):
        await super().start(frame)
        await self.set_transport_ready(frame)


class Output(BaseOutputTransport):
    """The caller's next answer begins when a prompt does. A prompt that is answered plays until it is interrupted."""

    def __init__(self, source, answers):
        super().__init__(PARAMS)
        self.source, self.answers = source, list(answers)
        self.interruptions = 0
        self.interrupted = asyncio.Event()
        self.interrupted.set()

    async def start(self, frame):
        await super().start(frame)
        await self.set_transport_ready(frame)

    async def process_frame(self, frame, direction):
        await super().process_frame(frame, direction)
        if isinstance(frame, f.InterruptionFrame):
            self.interruptions += 1
            self.interrupted.set()

    async def write_audio_frame(self, frame):
        if self.answers and self.interrupted.is_set():
            self.interrupted.clear()
            for answer in self.answers.pop(0):
                await self.source.queue_frame(answer)
        with suppress(asyncio.TimeoutError):  # Pipecat gives up an output whose write never returns
            await asyncio.wait_for(self.interrupted.wait(), 1)
        return True


class Line(BaseTransport):
    def __init__(self, *answers):
        super().__init__()
        self._input = Input(PARAMS)
        self._output = Output(self._input, answers)

    def input(self):
        return self._input

    def output(self):
        return self._output


class Hum(TTSService):
    """Stands where a cloud voice would, and keeps what it was asked to say. It knows no markup."""

    def __init__(self):
        settings = TTSSettings(model=None, voice=None, language=None)
        super().__init__(push_start_frame=True, push_stop_frames=True, settings=settings)
        self.texts = asyncio.Queue()

    async def run_tts(self, text, context_id):
        self.texts.put_nowait(text)
        yield f.TTSAudioRawFrame(b"\x00\x10" * (2 * self.sample_rate), self.sample_rate, 1, context_id=context_id)


class HumWithMarkup(Hum):
    format_pronunciation = CartesiaTTSService.format_pronunciation


class Recognizer(FrameProcessor):
    """Keeps what would reach speech recognition."""

    def __init__(self):
        super().__init__()
        self.inputs = asyncio.Queue()

    async def process_frame(self, frame, direction):
        await super().process_frame(frame, direction)
        if isinstance(frame, f.InputAudioRawFrame | f.InputDTMFFrame):
            self.inputs.put_nowait(frame)
        await self.push_frame(frame, direction)


class ToolCaller(LLMService):
    """Pipecat's own running and cancelling of tools, with no model behind it."""

    async def process_frame(self, frame, direction):
        await super().process_frame(frame, direction)
        await self.push_frame(frame, direction)


def speech(samples):
    return [f.InputAudioRawFrame(frame, RATE, 1) for frame in frames(samples, RATE)]


def taken(queue):
    return [queue.get_nowait() for _ in range(queue.qsize())]


@asynccontextmanager
async def running(*processors):
    worker, runner, started = PipelineWorker(Pipeline(processors)), WorkerRunner(handle_sigint=False), asyncio.Event()
    worker.add_event_handler("on_pipeline_started", lambda *_: started.set())
    await runner.add_workers(worker)
    task = asyncio.create_task(runner.run())
    await started.wait()
    try:
        yield worker
    finally:
        await worker.cancel()
        await task


def test_a_tool_takes_over_the_call_and_hands_it_back(backend, lexicon, person_says):
    async def call():
        line = Line(speech(person_says("accounting", RATE)), [f.InputDTMFFrame(KeypadEntry.ONE)])
        recognizer, llm, tts, result = Recognizer(), ToolCaller(), HumWithMarkup(), asyncio.Future()
        names = SpellnemeProcessor(backend, tts=tts, lexicon=lexicon)

        async def get_department(params):
            result.set_result(await names.ask(noun="department", directory=DEPARTMENTS))
            await params.result_callback(result.result().summary())

        llm.register_function("get_department", get_department)
        async with running(line.input(), names, recognizer, llm, tts, line.output()) as worker:
            await llm.run_function_calls([f.FunctionCallFromLLM("get_department", "1", {}, LLMContext())])
            word = (await result).word
            assert line.output().interruptions == 2
            assert {byte for frame in taken(recognizer.inputs) for byte in frame.audio} == {0}
            assert tts.format_pronunciation("Accounting", word.ipa) in taken(tts.texts)[1]

            await worker.queue_frames([f.InputDTMFFrame(KeypadEntry.TWO), f.TTSSpeakFrame("Calling Accounting.")])
            assert await tts.texts.get() == f"Calling {tts.format_pronunciation('Accounting', word.ipa)}."
            while not isinstance(await recognizer.inputs.get(), f.InputDTMFFrame):
                pass

    run(call())
    assert [entry.spelling for entry in backend.learned(lexicon=lexicon)] == ["Accounting"]


def test_the_end_of_the_pipeline_is_a_hang_up(library, lexicon):
    async def call():
        line, tts = Line([]), Hum()
        names = SpellnemeProcessor(library, tts=tts, lexicon=lexicon)
        async with running(line.input(), names, tts, line.output()):
            asking = asyncio.create_task(names.ask())
            await tts.texts.get()
        return await asking, await names.ask()

    assert [(each.reply.outcome, each.word) for each in run(call())] == [(Outcome.HUNG_UP, None)] * 2


@pytest.mark.parametrize(
    ("voice", "text", "said"),
    [
        (Hum, "Ask Xiadani about the cat.", "Ask zee-vawn about the cat."),
        (Hum, "Xiadanis", "Xiadanis"),
        (HumWithMarkup, "XIADANI!", "<<z|i|v|ˈ|ɔ|n>>!"),
    ],
)
def test_words_of_earlier_calls_are_said_as_they_were_taught(backend, lexicon, voice, text, said):
    backend.learn("Xiadani", "Z IY0 V AO1 N", lexicon=lexicon)
    backend.learn("cat", "K AE1 T", lexicon=lexicon)
    backend.pronounce("cat")  # so that no model is loaded against the clock

    async def transformed():
        pronunciations = LearnedPronunciations(backend, voice())
        await pronunciations.load(lexicon)
        return await pronunciations(text, "sentence")

    assert run(transformed()) == said


def test_something_must_say_the_prompts(library):
    with pytest.raises(InvalidInputError, match="tts"):
        SpellnemeProcessor(library)


def test_prompts_in_our_own_voice_are_interrupted_too(library, lexicon, person_says):
    async def call():
        line = Line(*(speech(person_says(word, RATE)) for word in ("accounting", "yes")))
        names = SpellnemeProcessor(library, output=line.output(), lexicon=lexicon)
        async with running(line.input(), names, line.output()):
            return await names.ask(directory=DEPARTMENTS), line.output().interruptions

    captured, interruptions = run(call())
    assert (captured.summary()["spelling"], interruptions) == ("Accounting", 2)


def test_the_example(library):
    async def call():
        line = Line()
        asking = asyncio.create_task(take_a_name(line, library))
        while not asking.done():
            await line.input().queue_frame(f.InputAudioRawFrame(bytes(2 * RATE), RATE, 1))
            await asyncio.wait([asking], timeout=0.02)
        return asking.result()

    assert run(call()).summary() == {"outcome": "gave_up", "reason": "silence"}
