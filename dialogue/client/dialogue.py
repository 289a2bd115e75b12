"""A dialogue held by a server."""

from collections.abc import Generator, Iterable
from itertools import chain

from google.protobuf.empty_pb2 import Empty

from dialogue.client import requests
from dialogue.client.connection import Connection
from dialogue.interface.arguments import Recording
from dialogue.interface.dialogue import AnswerStarted, Dialogue, LiveInput, LiveOutput, RawFormat
from dialogue.proto import dialogues_pb2 as api
from dialogue.session.reply import Reply
from dialogue.wire import messages


class RemoteDialogue(Dialogue):
    def __init__(self, connection: Connection, start: api.TakeTurnRequest) -> None:
        self._connection = connection
        self._keep(connection.call(connection.dialogues.TakeTurn, start))

    def say(self, audio: Recording) -> Reply:
        with requests.naming_files(audio):
            return self._take(api.Turn(audio=requests.audio(audio)))

    def type(self, text: str) -> Reply:
        return self._take(api.Turn(text=messages.text(text)))

    def press(self, keys: str) -> Reply:
        return self._take(api.Turn(keys=messages.text(keys)))

    def stay_silent(self) -> Reply:
        return self._take(api.Turn(silence=Empty()))

    def _stream(self, inputs: Iterable[LiveInput], layout: RawFormat) -> Generator[LiveOutput, None, None]:
        start = api.ConverseRequest.Start(state=self.state, raw_format=requests.raw_format(*layout))
        stream = chain([api.ConverseRequest(start=start)], map(_request, inputs))
        responses = self._connection.exchange(self._connection.dialogues.Converse, stream)
        next(responses)  # the question that already stands
        for response in responses:
            if response.HasField("reply"):
                yield self._keep(response.reply)
            elif response.HasField("answer_started"):
                yield AnswerStarted()

    def _take(self, turn: api.Turn) -> Reply:
        request = api.TakeTurnRequest(state=self.state, turn=turn)
        return self._keep(self._connection.call(self._connection.dialogues.TakeTurn, request))

    def _keep(self, reply: api.Reply) -> Reply:
        self.reply, self.state = messages.reply_from_wire(reply), reply.state
        return self.reply


def _request(item: LiveInput) -> api.ConverseRequest:
    if isinstance(item, str):
        return api.ConverseRequest(key=messages.text(item))
    return api.ConverseRequest(audio=item.data, over_prompt=item.over_prompt)
