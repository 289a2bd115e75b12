"""A real AgentSession, whose audio comes from recordings instead of a room."""

import asyncio

import pytest

from dialogue import NotFoundError, Outcome
from tests.adapters.support import DEPARTMENTS, frames, need, run

need("livekit.agents")

from livekit import rtc
from livekit.agents import Agent, AgentSession, ToolError, tts
from livekit.agents.voice import io

from dialogue.adapters.livekit import SpellnemeTask
from examples.livekit_agent import Receptionist

RATE = 24000  # LiveKit's usual one


class Microphone(io.AudioInput):
    def __init__(self):
        super().__init__(label="recordings")
        self.frames = asyncio.Queue()

    def say(self, samples):
        for frame in frames(samples, RATE):
            self.frames.put_nowait(rtc.AudioFrame(frame, RATE, 1, len(frame) // 2))

    async def __anext__(self):
        return await self.frames.get()


class Speaker(io.AudioOutput):
    """The caller's next answer begins when a prompt does. A prompt that is answered plays until it is cleared."""

    def __init__(self, answers):
        super().__init__(label="caller", capabilities=io.AudioOutputCapabilities(pause=False))
        self.answers = list(answers)
        self.rates, self.cleared = set(), 0

    async def capture_frame(self, frame):
        await super().capture_frame(frame)
        self.rates.add(frame.sample_rate)

    def flush(self):
        super().flush()
        if not self._pending_playback_count:
            return
        if self.answers:
            self.answers.pop(0)()
        else:
            self.on_playback_finished(playback_position=1, interrupted=False)

    def clear_buffer(self):
        if self._pending_playback_count:
            self.cleared += 1
            self.on_playback_finished(playback_position=0.1, interrupted=True)


class Hum(tts.TTS):
    """Stands where a cloud voice would, and keeps what it was asked to say."""

    def __init__(self):
        super().__init__(capabilities=tts.TTSCapabilities(streaming=False), sample_rate=22050, num_channels=1)
        self.texts = []

    def synthesize(self, text, *, conn_options):
        self.texts.append(text)
        return _Humming(tts=self, input_text=text, conn_options=conn_options)


class _Humming(tts.ChunkedStream):
    async def _run(self, output_emitter):
        output_emitter.initialize(request_id="hum", sample_rate=22050, num_channels=1, mime_type="audio/pcm")
        output_emitter.push(b"\x00\x10" * 4410)
        output_emitter.flush()


class Asker(Agent):
    def __init__(self, make_task):
        super().__init__(instructions="")
        self.make_task = make_task
        self.result = asyncio.Future()

    async def on_enter(self):
        try:
            self.result.set_result(await self.make_task())
        except Exception as error:
            self.result.set_exception(error)


async def start(agent, microphone, speaker, **parts):
    session = AgentSession(turn_handling={"turn_detection": "manual"}, aec_warmup_duration=None, **parts)
    session.input.audio, session.output.audio = microphone, speaker
    await session.start(agent)
    return session


def test_a_word_is_learned_from_speech_and_the_agent_gets_the_call_back(backend, lexicon, person_says):
    async def call():
        microphone = Microphone()
        speaker = Speaker(lambda w=word: microphone.say(person_says(w, RATE)) for word in ("accounting", "yes"))
        agent = Asker(lambda: SpellnemeTask(backend, directory=DEPARTMENTS, lexicon=lexicon))
        async with await start(agent, microphone, speaker) as session:
            captured = await agent.result
            assert session.current_agent is agent
        assert (speaker.cleared, speaker.rates) == (2, {16000})
        return captured

    word = run(call()).word
    assert (word.spelling, bool(word.ipa)) == ("Accounting", True)
    assert [" ".join(entry.phones) for entry in backend.look_up("accounting", lexicon=lexicon)] == [word.phones]


def test_keys_come_from_the_room_and_prompts_from_the_sessions_voice(library, lexicon, person_says):
    async def call():
        microphone, room, voice = Microphone(), rtc.Room(), Hum()

        def press():
            for code, digit in ((12, "A"), (1, "1")):
                room.emit("sip_dtmf_received", rtc.SipDTMF(code, digit))

        speaker = Speaker([lambda: microphone.say(person_says("accounting", RATE)), press])
        agent = Asker(
            lambda: SpellnemeTask(library, room=room, noun="department", directory=DEPARTMENTS, lexicon=lexicon)
        )
        async with await start(agent, microphone, speaker, tts=voice):
            captured = await agent.result
        assert "department" in voice.texts[0]
        assert speaker.rates == {22050}
        return captured

    assert run(call()).reply.outcome is Outcome.LEARNED


def test_an_error_reaches_the_agent(library):
    async def call():
        agent = Asker(lambda: SpellnemeTask(library, directory="never registered"))
        async with await start(agent, Microphone(), Speaker([])):
            await agent.result

    with pytest.raises(NotFoundError):
        run(call())


def test_closing_the_session_ends_the_task(library, lexicon):
    async def call():
        asked = asyncio.Event()
        agent = Asker(lambda: SpellnemeTask(library, lexicon=lexicon))
        async with await start(agent, Microphone(), Speaker([asked.set])):
            await asked.wait()
        await agent.result

    with pytest.raises(ToolError):
        run(call())


def test_the_example(library, capsys):
    async def call():
        microphone, closed = Microphone(), asyncio.Event()
        session = await start(Receptionist(library), microphone, Speaker([]))
        session.on("close", lambda event: closed.set())
        silence = rtc.AudioFrame(bytes(2 * RATE), RATE, 1, RATE)
        while not closed.is_set():
            microphone.frames.put_nowait(silence)
            await asyncio.sleep(0.02)

    run(call())
    assert "{'outcome': 'gave_up', 'reason': 'silence'}" in capsys.readouterr().out
