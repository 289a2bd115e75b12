"""The client's arguments as parts of requests, checked as the in-process engine checks them."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from dialogue.errors import InvalidInputError, NotFoundError, SpellnemeError
from dialogue.interface.arguments import Recording
from dialogue.limits import check_at_most, check_candidate_count
from dialogue.proto import common_pb2, words_pb2
from dialogue.wire.limits import MAX_MESSAGE_BYTES
from dialogue.wire.messages import text

Number = TypeVar("Number", bound=int)


def count(n: int) -> int:
    check_candidate_count(n)
    return n


def choice(value: str, wire_enum: Iterable[tuple[str, Number]], what: str) -> Number:
    known = {name.lower(): number for name, number in wire_enum if number}
    if value not in known:
        raise InvalidInputError(f"the {what} must be one of {', '.join(known)}, not {value!r}")
    return known[value]


def raw_format(encoding: str, rate: int, channels: int) -> common_pb2.RawFormat:
    number = choice(encoding, common_pb2.RawFormat.Encoding.items(), "encoding")
    return common_pb2.RawFormat(encoding=number, sample_rate_hertz=rate, channel_count=channels)


def recognition(
    mode: str,
    within: common_pb2.Scope,
    n: int,
    spelled: Recording | None = None,
    keys: str | None = None,
    refused: Iterable[str] = (),
) -> words_pb2.RecognitionConfig:
    return words_pb2.RecognitionConfig(
        mode=choice(mode, words_pb2.RecognitionConfig.Mode.items(), "mode"),
        scope=within,
        max_candidates=count(n),
        spelled=audio(spelled),
        keys=keys and text(keys),
        refused=map(text, [refused] if isinstance(refused, str) else refused),
    )


def audio(recording: Recording | None) -> common_pb2.Audio | None:
    if recording is None:
        return None
    if isinstance(recording, bytes):
        return common_pb2.Audio(content=recording)
    path = Path(recording)
    try:
        check_at_most(path.stat().st_size, MAX_MESSAGE_BYTES, f"bytes in {path}")
        return common_pb2.Audio(content=path.read_bytes())
    except FileNotFoundError:
        raise NotFoundError(f"{path}: no such file") from None
    except OSError as error:
        raise InvalidInputError(f"{path}: cannot be read ({error.strerror})") from None


@contextmanager
def naming_files(said: Recording | None, spelled: Recording | None = None) -> Iterator[None]:
    """The server cannot know a file's name, so its errors say "audio"."""
    try:
        yield
    except SpellnemeError as error:
        subject, _, problem = str(error).partition(": ")
        recording = {"audio": said, "spelled audio": spelled}.get(subject)
        if recording is not None and not isinstance(recording, bytes):
            error.args = (f"{os.fspath(recording)}: {problem}",)
        raise
