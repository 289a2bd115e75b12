"""The parts that many requests have, checked and turned into what the engine takes."""

from collections.abc import Iterator

import numpy as np

from dialogue.acquisition.scope import Scope
from dialogue.audio.io import RATE, Encoding, Samples, StreamDecoder, read_audio
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import DEFAULT_LEXICON, LexiconId
from dialogue.lexicon.store.checks import check_lexicon
from dialogue.limits import DEFAULT_CANDIDATES, MAX_CLIP_SECONDS, check_at_most, check_candidate_count
from dialogue.phonology.accent import load_accent
from dialogue.proto import common_pb2
from dialogue.wire.limits import MAX_NAMES_IN_A_CALL
from dialogue.wire.messages import directory_from_wire, enum_from_wire, kind_from_wire

_SLICE_BYTES = 1 << 16


def lexicon_of(name: str, tenant: str) -> LexiconId:
    check_lexicon(lexicon := LexiconId(name or DEFAULT_LEXICON, tenant))
    return lexicon


def count_of(max_candidates: int) -> int:
    check_candidate_count(count := max_candidates or DEFAULT_CANDIDATES)
    return count


def scope_of(engine: Engine, scope: common_pb2.Scope, tenant: str) -> Scope:
    directory = directory_from_wire(scope)
    if isinstance(directory, list):
        check_at_most(len(directory), MAX_NAMES_IN_A_CALL, "names in an unregistered directory")
    if scope.accent:
        load_accent(scope.accent, allow_path=False)  # a client must not name the server's files
    return engine.words.scope(
        lexicon_of(scope.lexicon, tenant),
        use_lexicon=not scope.no_lexicon,
        directory=directory,
        accent=scope.accent or None,
        kind=kind_from_wire(scope),
    )


def decoder_of(raw: common_pb2.RawFormat) -> StreamDecoder:
    return StreamDecoder(enum_from_wire(Encoding, raw, "encoding"), raw.sample_rate_hertz, raw.channel_count or 1)


def samples_of(audio: common_pb2.Audio, name: str = "audio") -> Samples:
    if not audio.HasField("raw_format"):
        return read_audio(audio.content, name)
    decoder = decoder_of(audio.raw_format)
    samples = np.concatenate([decode_raw(decoder, audio.content), decoder.finish()])
    if not len(samples):
        raise InvalidInputError(f"{name}: there are no samples", reason="BAD_AUDIO")
    return samples


def decode_raw(decoder: StreamDecoder, data: bytes) -> Samples:
    """A slice at a time, so that half an hour of mu-law is refused before it fills the memory."""
    pieces = []
    length = 0
    for piece in _slices(data):
        pieces.append(decoder.feed(piece))
        length += len(pieces[-1])
        check_at_most(length / RATE, MAX_CLIP_SECONDS, "seconds of audio")
    return np.concatenate(pieces)


def _slices(data: bytes) -> Iterator[bytes]:
    return (data[start : start + _SLICE_BYTES] for start in range(0, len(data) or 1, _SLICE_BYTES))
