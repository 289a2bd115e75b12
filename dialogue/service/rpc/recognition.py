"""From a recording, whole or streamed, to ranked spellings."""

from dialogue.acquisition.keypad import check_keys
from dialogue.audio.endpointing import Endpointer
from dialogue.audio.io import RATE, Samples, read_audio
from dialogue.conversation.turn_taking import ENDPOINT_SILENCE
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, NoSpeechError
from dialogue.limits import MAX_CLIP_SECONDS, check_at_most
from dialogue.proto import common_pb2, words_pb2
from dialogue.service.rpc.arguments import count_of, decode_raw, decoder_of, samples_of, scope_of
from dialogue.speech.hypotheses import Mode, RecognitionResult
from dialogue.text.words import clean_word
from dialogue.wire.limits import MAX_MESSAGE_BYTES, MAX_REFUSED
from dialogue.wire.messages import enum_from_wire, result_to_wire


class Recognition:
    """Checks its configuration when built, so that a stream fails before the caller has spoken."""

    def __init__(self, engine: Engine, config: words_pb2.RecognitionConfig, tenant: str) -> None:
        check_at_most(len(config.refused), MAX_REFUSED, "refused spellings")
        self._engine = engine
        self._keys = check_keys(config.keys) if config.HasField("keys") else None
        self._refused = [clean_word(spelling) for spelling in config.refused]
        self._mode = enum_from_wire(Mode, config, "mode", Mode.WORD)
        self._count = count_of(config.max_candidates)
        self._scope = scope_of(engine, config.scope, tenant, _kind_of(config))
        self._spelled = samples_of(config.spelled, "spelled audio") if config.HasField("spelled") else None

    def hear(self, samples: Samples | None) -> common_pb2.Result:
        return self._rank(None if samples is None else self._engine.models.recognizer.recognize(samples, self._mode))

    def _rank(self, said: RecognitionResult | None) -> common_pb2.Result:
        spelled = (
            None if self._spelled is None else self._engine.models.recognizer.recognize(self._spelled, Mode.LETTERS)
        )
        heard = {name: clip for name, clip in (("audio", said), ("spelled audio", spelled)) if clip is not None}
        for name, clip in heard.items():
            if not clip:
                raise NoSpeechError(f"{name}: no speech was heard")
        evidence = self._engine.hearing.evidence(heard.values(), self._keys, self._refused)
        return result_to_wire(self._engine.hearing.rank(evidence, self._scope, self._count))


class SampleStream(Recognition):
    """Raw samples, decoded while they arrive."""

    def __init__(self, engine: Engine, config: words_pb2.StreamingRecognitionConfig, tenant: str) -> None:
        super().__init__(engine, config.config, tenant)
        self._decoder = decoder_of(config.raw_format)
        self._decoding = engine.models.recognizer.start(self._mode)
        self._endpointer = None
        if config.detect_end_of_speech:
            self._endpointer = Endpointer(pause=ENDPOINT_SILENCE[self._mode], longest=MAX_CLIP_SECONDS + 1)
        self._length = 0

    def feed(self, data: bytes) -> bool:
        """Whether the caller has finished speaking."""
        return self._take(decode_raw(self._decoder, data))

    def finish(self) -> common_pb2.Result:
        self._take(self._decoder.finish())
        if not self._length:
            raise _no_audio()
        return self._rank(self._decoding.finish())

    def close(self) -> None:
        self._decoding.close()

    def _take(self, samples: Samples) -> bool:
        self._length += len(samples)
        check_at_most(self._length / RATE, MAX_CLIP_SECONDS, "seconds of audio")
        self._decoding.feed(self._endpointer.feed(samples) if self._endpointer else samples)
        return bool(self._endpointer and self._endpointer.ended)


class FileStream(Recognition):
    """A file in pieces, decoded once it is whole."""

    def __init__(self, engine: Engine, config: words_pb2.StreamingRecognitionConfig, tenant: str) -> None:
        if config.detect_end_of_speech:
            raise InvalidInputError("detect_end_of_speech needs bare samples, and their raw_format")
        super().__init__(engine, config.config, tenant)
        self._file = bytearray()

    def feed(self, data: bytes) -> bool:
        self._file += data
        check_at_most(len(self._file), MAX_MESSAGE_BYTES, "bytes of audio")
        return False

    def finish(self) -> common_pb2.Result:
        if not self._file:
            raise _no_audio()
        return self.hear(read_audio(bytes(self._file)))

    def close(self) -> None:
        self._file.clear()


def _kind_of(config: words_pb2.RecognitionConfig) -> str:
    kinds = {config.KIND_UNSPECIFIED: "word", config.ANY_WORD: "word", config.NAME: "name"}
    if config.kind not in kinds:
        raise InvalidInputError(f"kind must be ANY_WORD or NAME, not {config.kind}")
    return kinds[config.kind]


def _no_audio() -> InvalidInputError:
    return InvalidInputError("the stream ended with no audio", reason="BAD_AUDIO")
