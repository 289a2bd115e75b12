"""Twilio's bidirectional Media Streams: JSON over a WebSocket, with base64 mu-law audio."""

import asyncio
import base64
import hmac
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import urlsplit

from aiohttp import WSMsgType, web

from dialogue.audio.io import TELEPHONE_RATE, Samples, from_mu_law, to_mu_law
from dialogue.service.telephone.line import CallDetails, ProtocolError, drop_if_stalled

SIGNATURE_HEADER = "X-Twilio-Signature"
MAX_MESSAGE_BYTES = 1 << 16
_SID = re.compile(r"[\w-]{1,64}", re.ASCII)


def is_signed(signature: str, url: str, auth_token: str) -> bool:
    """Twilio may sign a WebSocket's URL with or without its port and a final slash."""
    parts = urlsplit(url)
    bare = re.sub(r":\d+$", "", parts.netloc)
    hosts = {parts.netloc, bare, f"{bare}:443"}
    urls = (f"{parts.scheme}://{host}{parts.path.rstrip('/')}{slash}" for host in hosts for slash in ("", "/"))
    expected = (base64.b64encode(hmac.digest(auth_token.encode(), url.encode(), "sha1")) for url in urls)
    return any(hmac.compare_digest(signature.encode(errors="replace"), each) for each in expected)


class TwilioLine:
    def __init__(self, socket: web.WebSocketResponse, transport: asyncio.Transport | None) -> None:
        self._socket = socket
        self._transport = transport
        self._stream_id = ""

    async def answer(self) -> CallDetails:
        with _reading():
            while (message := await self._read())["event"] == "connected":
                pass
            start = message["start"]
            media = start["mediaFormat"]
            if (media["encoding"], int(media["sampleRate"])) != ("audio/x-mulaw", TELEPHONE_RATE):
                raise ProtocolError("the stream is not mu-law at 8 kHz")
            if not _SID.fullmatch(start["callSid"]):
                raise ProtocolError("the stream has no call SID")
            self._stream_id = start["streamSid"]
            parameters = {name: str(value) for name, value in (start.get("customParameters") or {}).items()}
            capture_ids = filter(None, (str(self._stream_id), parameters.get("capture_id")))
            return CallDetails(start["callSid"], parameters, tuple(capture_ids))

    async def receive(self) -> Samples | str | None:
        with _reading():
            while (message := await self._read())["event"] != "stop":
                if message["event"] == "dtmf":
                    return str(message["dtmf"]["digit"])
                if message["event"] == "media" and message["media"].get("track") != "outbound":
                    return from_mu_law(base64.b64decode(message["media"]["payload"], validate=True))
        return None

    async def send(self, frame: Samples) -> None:
        await self._write("media", media={"payload": base64.b64encode(to_mu_law(frame)).decode()})

    async def discard_unplayed(self) -> None:
        await self._write("clear")

    async def hang_up(self) -> None:
        """Twilio goes on to the TwiML after <Connect>."""
        await self._socket.close()

    async def _read(self) -> Any:
        message = await self._socket.receive()
        return json.loads(message.data) if message.type in (WSMsgType.TEXT, WSMsgType.BINARY) else {"event": "stop"}

    async def _write(self, event: str, **fields: object) -> None:
        if self._transport:
            drop_if_stalled(self._transport)
        with suppress(OSError):
            await self._socket.send_json({"event": event, "streamSid": self._stream_id, **fields})


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except ProtocolError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ProtocolError("the message is not one that Twilio Media Streams sends here") from error
