"""A dialogue held by a server, as the application sees it."""

from collections.abc import Iterable, Iterator
from itertools import chain

from google.protobuf.empty_pb2 import Empty

from dialogue.client import requests
from dialogue.client.connection import Connection
from dialogue.client.requests import Recording
from dialogue.proto import dialogues_pb2 as api
from dialogue.session.reply import Reply
from dialogue.wire.messages import reply_from_wire


class RemoteDialogue:
    """Each method gives one answer of the caller's, and returns the reply. After an error it can be called again."""

    reply: Reply
    """The latest, which at first is the opening question."""
    state: bytes
    """For `Client.resume_dialogue`, in this process or another."""

    def __init__(self, connection: Connection, start: api.TakeTurnRequest) -> None:
        self._connection = connection
        self._keep(connection.call(connection.dialogues.TakeTurn, start))

    def say(self, audio: Recording) -> Reply:
        with requests.naming_files(audio):
            return self._take(api.Turn(audio=requests.audio(audio)))

    def type(self, text: str) -> Reply:
        """What the caller typed, or a transcript such as "no, with a k"."""
        return self._take(api.Turn(text=requests.text(text)))

    def press(self, keys: str) -> Reply:
        return self._take(api.Turn(keys=requests.text(keys)))

    def stay_silent(self) -> Reply:
        return self._take(api.Turn(silence=Empty()))

    def listen(
        self, chunks: Iterable[bytes], *, rate: int = 16000, encoding: str = "linear16", channels: int = 1
    ) -> Iterator[Reply]:
        """Stream a microphone's samples, and get a reply whenever the server finds that the caller has answered."""
        start = api.ConverseRequest.Start(state=self.state, raw_format=requests.raw_format(encoding, rate, channels))
        stream = chain([api.ConverseRequest(start=start)], (api.ConverseRequest(audio=chunk) for chunk in chunks))
        responses = self._connection.exchange(self._connection.dialogues.Converse, stream)
        next(responses)  # the question that already stands
        yield from (self._keep(response.reply) for response in responses if response.HasField("reply"))

    def _take(self, turn: api.Turn) -> Reply:
        request = api.TakeTurnRequest(state=self.state, turn=turn)
        return self._keep(self._connection.call(self._connection.dialogues.TakeTurn, request))

    def _keep(self, reply: api.Reply) -> Reply:
        self.reply, self.state = reply_from_wire(reply), reply.state
        return self.reply
