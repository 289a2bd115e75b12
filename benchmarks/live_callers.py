"""Callers who talk to a running server in real time, with recordings of the dev voices at 8 kHz."""

import asyncio
import random
import struct
import time
import uuid
from dataclasses import dataclass, field
from pathlib import Path

import grpc
import numpy as np

from benchmarks.simulated_caller import Recordings, Word, splice
from dialogue.acquisition.keypad import to_keys
from dialogue.audio.endpointing import Endpointer
from dialogue.audio.io import RATE, TELEPHONE_RATE, Samples, from_pcm16, resample, to_pcm16
from dialogue.conversation.turn_taking import ENDPOINT_SILENCE, PAUSE_BETWEEN_CODE_WORDS
from dialogue.proto import dialogues_pb2 as api
from dialogue.proto.common_pb2 import RawFormat, Scope
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub
from dialogue.session.multi_tap import to_taps
from dialogue.session.state import Question

FRAME_SECONDS = 0.02
SILENT_FRAME = bytes(320)
FORMAT = RawFormat(encoding=RawFormat.LINEAR16, sample_rate_hertz=TELEPHONE_RATE)
_LISTENING_FRAMES = 100
"""A caller answers two seconds into each prompt: sooner than most would, which makes for more turns a minute."""
_GIVE_UP_FRAMES = 500


@dataclass(frozen=True)
class Speech:
    """20 ms frames, up to the one on which the server's detector can tell that the turn is over."""

    frames: list[bytes]

    @classmethod
    def of(cls, samples: Samples, pause: float) -> "Speech":
        silence = np.zeros(3 * RATE, np.float32)
        line = resample(np.concatenate([samples, silence]), RATE, TELEPHONE_RATE)
        heard = resample(line, TELEPHONE_RATE, RATE)
        endpointer = Endpointer(pause=pause, longest=60)
        endpointer.feed(silence)
        frames = []
        for number in range(len(line) // 160):
            frames.append(to_pcm16(line[160 * number : 160 * (number + 1)]))
            endpointer.feed(heard[320 * number : 320 * (number + 1)])
            if endpointer.ended:
                break
        return cls(frames)


class Script:
    """One caller's truthful answers, prepared beforehand so that the callers cost little while the clock runs."""

    def __init__(self, word: Word, recordings: Recordings, rng: random.Random) -> None:
        self.word = word.text
        spoken = {
            Question.WORD: (word.clip,),
            Question.LETTERS: recordings.letters(word.speaker, word.text),
            Question.CODE_WORDS: recordings.letters(word.speaker, word.text, "nato"),
            Question.CONFIRM: recordings.reply(word.speaker, "yes", rng, again=False),
            Question.CHOICE: recordings.reply(word.speaker, "no", rng, again=False),
        }
        self.speech = {question: Speech.of(splice(clips), _pause(question)) for question, clips in spoken.items()}

    def answer(self, reply: api.Reply) -> Speech | str:
        """Speech, or keys. A choice is always answered with "no"."""
        question = Question[api.Reply.Question.Name(reply.question)]
        if question in (Question.KEYS, Question.MULTI_TAP):
            return (to_keys if question is Question.KEYS else to_taps)(self.word)
        if question is Question.CONFIRM and reply.candidates[0].spelling.lower() != self.word:
            question = Question.CHOICE
        return self.speech[question]


def _pause(question: Question) -> float:
    return PAUSE_BETWEEN_CODE_WORDS if question is Question.CODE_WORDS else ENDPOINT_SILENCE[question.mode]


def scripts(data: Path, count: int) -> list[Script]:
    recordings, rng = Recordings(data), random.Random(0)
    return [Script(word, recordings, rng) for word in rng.sample(recordings.words, count)]


@dataclass
class Tally:
    """In seconds. A reply is timed from when the frame that ends the turn was due to be sent."""

    replies: list[float] = field(default_factory=list)
    refusals: list[float] = field(default_factory=list)
    failures: int = 0
    early: int = 0
    """Replies that came before that frame, as the caller paused in mid-answer. They are not timed."""

    def add(self, ended: float, replied: float) -> None:
        if replied < ended - 2 * FRAME_SECONDS:
            self.early += 1
        else:
            self.replies.append(max(replied - ended, 0))


class _Line:
    """Sends a frame every 20 ms, by the clock: a late frame does not delay the next."""

    def __init__(self) -> None:
        self.due = time.perf_counter()
        self.replied: float | None = None
        self.is_broken = False

    async def send(self, frame: bytes) -> None:
        raise NotImplementedError

    async def tick(self, frame: bytes = SILENT_FRAME) -> None:
        self.due += FRAME_SECONDS
        await asyncio.sleep(self.due - time.perf_counter())
        await self.send(frame)

    async def say(self, speech: Speech, tally: Tally) -> None:
        self.replied = None
        ended = self.due + len(speech.frames) * FRAME_SECONDS
        for frame in [*speech.frames, *[SILENT_FRAME] * _GIVE_UP_FRAMES]:
            await self.tick(frame)
            if self.replied is not None:
                return tally.add(ended, self.replied)
            if self.is_broken:
                break
        tally.replies.append(_GIVE_UP_FRAMES * FRAME_SECONDS)
        raise TimeoutError


class _GrpcLine(_Line):
    def __init__(self, channel: grpc.aio.Channel) -> None:
        super().__init__()
        self.call = DialoguesStub(channel).Converse()
        self.replies: asyncio.Queue[api.Reply | grpc.aio.AioRpcError] = asyncio.Queue()

    async def send(self, frame: bytes) -> None:
        await self.write(api.ConverseRequest(audio=frame))

    async def write(self, request: api.ConverseRequest) -> None:
        try:
            await self.call.write(request)
        except (asyncio.InvalidStateError, grpc.aio.AioRpcError):
            return  # the stream is over; the listener has heard why

    async def listen(self) -> None:
        try:
            async for response in self.call:
                if response.HasField("reply"):
                    self.replied = time.perf_counter()
                    self.replies.put_nowait(response.reply)
        except grpc.aio.AioRpcError as error:
            self.is_broken = True
            self.replies.put_nowait(error)


async def converse(channel: grpc.aio.Channel, script: Script, tally: Tally) -> None:
    """A whole dialogue on the gRPC stream."""
    line, dialled = _GrpcLine(channel), time.perf_counter()
    config = api.DialogueConfig(scope=Scope(lexicon=uuid.uuid4().hex))
    await line.write(api.ConverseRequest(start=api.ConverseRequest.Start(config=config, raw_format=FORMAT)))
    listening = asyncio.create_task(line.listen())
    try:
        while isinstance(reply := await line.replies.get(), api.Reply) and not reply.outcome:
            for _ in range(_LISTENING_FRAMES):
                await line.tick()
            answer = script.answer(reply)
            if isinstance(answer, str):
                await line.write(api.ConverseRequest(turn=api.Turn(keys=answer)))
            else:
                await line.say(answer, tally)
        if isinstance(reply, grpc.aio.AioRpcError):
            if reply.code() is grpc.StatusCode.RESOURCE_EXHAUSTED:
                tally.refusals.append(time.perf_counter() - dialled)
            else:
                tally.failures += 1
    except TimeoutError:
        tally.failures += 1
    finally:
        listening.cancel()
        line.call.cancel()


class _TelephoneLine(_Line):
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        super().__init__()
        self._reader, self.writer = reader, writer
        self.last_frame: float | None = None

    async def send(self, frame: bytes, kind: int = 0x10) -> None:
        if not self.writer.is_closing():
            self.writer.write(struct.pack(">BH", kind, len(frame)) + frame)

    async def listen(self) -> float:
        """Returns the time at which the server hung up."""
        try:
            while (header := struct.unpack(">BH", await self._reader.readexactly(3)))[0]:
                frame = await self._reader.readexactly(header[1])
                self.last_frame = time.perf_counter()
                if self.replied is None and from_pcm16(frame).any():
                    self.replied = self.last_frame
        except (asyncio.IncompleteReadError, OSError):
            pass
        return time.perf_counter()

    async def hear_out(self, listening: "asyncio.Task[float]") -> None:
        while not listening.done() and (self.last_frame is None or time.perf_counter() < self.last_frame + 1):
            await self.tick()


async def telephone(address: str, script: Script, tally: Tally) -> None:
    """Over AudioSocket: hear the question, say the word, hear the spoken reply out, and hang up."""
    host, port = address.rsplit(":", 1)
    dialled = time.perf_counter()
    line = _TelephoneLine(*await asyncio.open_connection(host, int(port)))
    await line.send(uuid.uuid4().bytes, 0x01)
    listening = asyncio.create_task(line.listen())
    try:
        await line.hear_out(listening)
        if line.last_frame is None:
            return tally.refusals.append(listening.result() - dialled)
        await line.say(script.speech[Question.WORD], tally)
        await line.hear_out(listening)
    except TimeoutError:
        tally.failures += 1
    finally:
        listening.cancel()
        line.writer.close()
