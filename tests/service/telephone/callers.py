"""The exchange's end of each protocol, written from its documentation and sharing no framing with the server."""

import asyncio
import base64
import hmac
import json
import time
import uuid

import aiohttp
import numpy as np

from dialogue.audio.io import from_mu_law, to_mu_law, to_pcm16

TIMEOUT = 120
TWILIO_URL = "wss://calls.example.com/spell"
TWILIO_TOKEN = "a made-up auth token"
ALL_KEYS = "123456789*0#"


def tones(keys, on=0.1, off=0.1, level=-12, twist=0, detune=1.0, noise=-60, delay=0):
    seconds = np.arange(round(on * 8000)) / 8000
    pieces = [np.zeros(400 + delay)]
    for key in keys:
        row, column = divmod(ALL_KEYS.index(key), 3)
        pair = (697, 770, 852, 941)[row], (1209, 1336, 1477)[column]
        low, high = (np.sin(2 * np.pi * hertz * detune * seconds) for hertz in pair)
        pieces += [10 ** (level / 20) * (low + 10 ** (twist / 20) * high), np.zeros(round(off * 8000))]
    audio = np.concatenate([*pieces, np.zeros(400)])
    audio += np.random.default_rng(0).normal(0, 10 ** (noise / 20), len(audio))
    return from_mu_law(to_mu_law(audio.astype(np.float32)))


def twilio_signature(url=TWILIO_URL, token=TWILIO_TOKEN):
    return base64.b64encode(hmac.digest(token.encode(), url.encode(), "sha1")).decode()


async def until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        await asyncio.sleep(0.02)


class Caller:
    """Sends audio as fast as it can, which the server allows: it tells the time by the audio."""

    def __init__(self):
        self.frames = []  # (time of arrival, samples in it)
        self.clears = 0

    async def say(self, samples, then_wait=0.0):
        audio = np.concatenate([samples, np.zeros(round(then_wait * 8000), np.float32)])
        for start in range(0, len(audio), 160):
            await self.send_audio(audio[start : start + 160])

    async def wait(self, seconds):
        await self.say(np.zeros(0, np.float32), seconds)

    async def hear_something(self, frames=5):
        enough = len(self.frames) + frames
        await until(lambda: len(self.frames) >= enough)

    async def hear_and_hang_up(self):
        await self.hear_something()
        await self.hang_up()

    async def be_hung_up_on(self):
        await asyncio.wait_for(self.listening, TIMEOUT)


class AudioSocketCaller(Caller):
    async def dial(self, ports, *, introduce=True, call_id=None):
        self.reader, self.writer = await asyncio.open_connection("127.0.0.1", ports["audiosocket"])
        self.id, self.told_to_hang_up = call_id or str(uuid.uuid4()), False
        self.listening = asyncio.create_task(self._listen())
        if introduce:
            await self.send(0x01, uuid.UUID(self.id).bytes)
        return self

    async def send(self, kind, payload):
        self.writer.write(bytes([kind]) + len(payload).to_bytes(2, "big") + payload)

    async def send_audio(self, samples):
        await self.send(0x10, to_pcm16(samples))

    async def press(self, keys):
        for key in keys:
            await self.send(0x03, key.encode())

    async def hang_up(self):
        await self.send(0x00, b"")
        await self.be_hung_up_on()

    async def drop(self):
        self.writer.transport.abort()

    async def _listen(self):
        try:
            while (header := await self.reader.readexactly(3))[0] == 0x10:
                payload = await self.reader.readexactly(int.from_bytes(header[1:], "big"))
                self.frames.append((time.monotonic(), len(payload) / 2))
            assert header == b"\0\0\0"
            self.told_to_hang_up = True
        except (asyncio.IncompleteReadError, ConnectionError):
            pass
        finally:
            self.writer.close()


class TwilioCaller(Caller):
    async def dial(self, ports, *, headers=None, call_id=None, **parameters):
        self.session = aiohttp.ClientSession()
        headers = {"x-twilio-signature": twilio_signature()} if headers is None else headers
        try:
            self.socket = await self.session.ws_connect(f"ws://127.0.0.1:{ports['twilio']}/spell", headers=headers)
        except aiohttp.WSServerHandshakeError:
            await self.session.close()
            raise
        self.id, self.stream = call_id or f"CA{uuid.uuid4().hex}", f"MZ{uuid.uuid4().hex}"
        self.listening = asyncio.create_task(self._listen())
        await self.socket.send_json({"event": "connected", "protocol": "Call", "version": "1.0.0"})
        media = {"encoding": "audio/x-mulaw", "sampleRate": 8000, "channels": 1}
        details = {"streamSid": self.stream, "callSid": self.id, "tracks": ["inbound"], "mediaFormat": media}
        await self.send("start", **details, customParameters=parameters)
        return self

    async def send(self, event, **fields):
        await self.socket.send_json({"event": event, "streamSid": self.stream, event: fields})

    async def send_audio(self, samples):
        await self.send("media", track="inbound", payload=base64.b64encode(to_mu_law(samples)).decode())

    async def press(self, keys):
        for key in keys:
            await self.send("dtmf", track="inbound_track", digit=key)

    async def hang_up(self):
        await self.send("stop", callSid=self.id)
        await self.be_hung_up_on()

    async def drop(self):
        await self.session.close()

    async def _listen(self):
        async for text in self.socket:
            if text.type is not aiohttp.WSMsgType.TEXT:
                break
            message = json.loads(text.data)
            assert message["streamSid"] == self.stream
            if message["event"] == "clear":
                self.clears += 1
            else:
                self.frames.append((time.monotonic(), len(base64.b64decode(message["media"]["payload"]))))
        await self.session.close()
