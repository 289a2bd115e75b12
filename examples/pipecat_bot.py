"""A Pipecat pipeline that asks for your name, on your own microphone and speakers. It needs no cloud service.

pip install ".[pipecat]" "pipecat-ai[local]"
python examples/pipecat_bot.py
"""

import asyncio

from pipecat.frames.frames import EndFrame
from pipecat.pipeline.pipeline import Pipeline
from pipecat.pipeline.worker import PipelineWorker
from pipecat.transports.base_transport import BaseTransport
from pipecat.workers.runner import WorkerRunner

from dialogue import Client, Spellneme
from dialogue.adapters import Captured
from dialogue.adapters.pipecat import SpellnemeProcessor


async def take_a_name(transport: BaseTransport, spellneme: Spellneme | Client) -> Captured:
    names = SpellnemeProcessor(spellneme, output=transport.output(), lexicon="callers")
    worker = PipelineWorker(Pipeline([transport.input(), names, transport.output()]))
    runner = WorkerRunner()
    await runner.add_workers(worker)
    running = asyncio.create_task(runner.run())
    try:
        return await names.ask(keypad=False)
    finally:
        await worker.queue_frame(EndFrame())
        await running


async def main() -> None:
    from pipecat.transports.local.audio import LocalAudioTransport, LocalAudioTransportParams

    transport = LocalAudioTransport(LocalAudioTransportParams(audio_in_enabled=True, audio_out_enabled=True))
    with Spellneme() as spellneme:
        spellneme.warm_up()
        print((await take_a_name(transport, spellneme)).summary())


if __name__ == "__main__":
    asyncio.run(main())
