"""A dialogue as the application sees it, wherever it is held."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

from dialogue.interface.arguments import Recording
from dialogue.session.reply import Reply


class Chunk(NamedTuple):
    """The next samples of a live stream."""

    data: bytes
    over_prompt: bool | None = None
    """Whether the prompt was still playing, if that is known."""


class RawFormat(NamedTuple):
    encoding: str
    rate: int
    channels: int


class AnswerStarted:
    """The caller has begun to speak or key."""


LiveInput = Chunk | str
"""Samples, or one key."""
LiveOutput = Reply | AnswerStarted


class Dialogue(ABC):
    """Each method gives one answer of the caller's, and returns the reply. After an error it can be called again."""

    reply: Reply
    """The latest, which at first is the opening question."""
    state: bytes
    """For `resume_dialogue`, in this process or any other that has the same store and tenant."""

    @abstractmethod
    def say(self, audio: Recording) -> Reply:
        """What the caller said."""

    @abstractmethod
    def type(self, text: str) -> Reply:
        """What the caller typed, or a transcript such as "no, with a k"."""

    @abstractmethod
    def press(self, keys: str) -> Reply:
        """A whole keypad entry, with a space for a pause."""

    @abstractmethod
    def stay_silent(self) -> Reply:
        """The caller did not answer in time."""

    def listen(
        self, chunks: Iterable[bytes], *, rate: int = 16000, encoding: str = "linear16", channels: int = 1
    ) -> Iterator[Reply]:
        """Stream a microphone's samples, and get a reply whenever the caller has answered."""
        with closing(self._stream(map(Chunk, chunks), RawFormat(encoding, rate, channels))) as outputs:
            yield from (output for output in outputs if isinstance(output, Reply))

    @abstractmethod
    def _stream(self, inputs: Iterable[LiveInput], layout: RawFormat) -> Generator[LiveOutput, None, None]:
        """Ends after the reply with an outcome, or when the inputs end, which also ends the turn under way."""
