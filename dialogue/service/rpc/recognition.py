"""Recognition as the API configures it, and its two kinds of stream."""

from dialogue.acquisition.keypad import check_keys
from dialogue.audio.io import read_audio
from dialogue.conversation.recognition import Clip, Recognition, StreamRecognition, no_audio
from dialogue.engine import Engine
from dialogue.errors import InvalidInputError
from dialogue.limits import check_at_most, one_at_a_time
from dialogue.proto import words_pb2
from dialogue.results import Result
from dialogue.service.rpc.arguments import count_of, decode_raw, decoder_of, samples_of, scope_of
from dialogue.speech.hypotheses import Mode
from dialogue.text.words import clean_word
from dialogue.wire.limits import LARGE_MESSAGE_BYTES, MAX_MESSAGE_BYTES, MAX_REFUSED
from dialogue.wire.messages import enum_from_wire

_SPELLED = "spelled audio"


def recognition_of(engine: Engine, config: words_pb2.RecognitionConfig, tenant: str) -> Recognition:
    """Everything is checked here, so that a stream fails before the caller has spoken."""
    check_at_most(len(config.refused), MAX_REFUSED, "refused spellings")
    return Recognition(
        engine,
        keys=check_keys(config.keys) if config.HasField("keys") else None,
        refused=[clean_word(spelling) for spelling in config.refused],
        mode=enum_from_wire(Mode, config, "mode", Mode.WORD),
        n=count_of(config.max_candidates),
        scope=scope_of(engine, config.scope, tenant),
        spelled=Clip(samples_of(config.spelled, _SPELLED), _SPELLED) if config.HasField("spelled") else None,
    )


class SampleStream:
    """Raw samples, decoded while they arrive."""

    def __init__(self, engine: Engine, config: words_pb2.StreamingRecognitionConfig, tenant: str) -> None:
        recognition = recognition_of(engine, config.config, tenant)
        self._decoder = decoder_of(config.raw_format)
        self._stream = StreamRecognition(recognition, until_pause=config.detect_end_of_speech)

    def feed(self, data: bytes) -> bool:
        """Whether the caller has finished speaking."""
        return self._stream.feed(decode_raw(self._decoder, data))

    def finish(self) -> Result:
        self._stream.feed(self._decoder.finish())
        return self._stream.finish()

    def close(self) -> None:
        self._stream.close()


class FileStream:
    """A file in pieces, decoded once it is whole."""

    def __init__(self, engine: Engine, config: words_pb2.StreamingRecognitionConfig, tenant: str) -> None:
        if config.detect_end_of_speech:
            raise InvalidInputError("detect_end_of_speech needs bare samples, and their raw_format")
        self._recognition = recognition_of(engine, config.config, tenant)
        self._file = bytearray()

    def feed(self, data: bytes) -> bool:
        self._file += data
        check_at_most(len(self._file), MAX_MESSAGE_BYTES, "bytes of audio")
        return False

    def finish(self) -> Result:
        if not self._file:
            raise no_audio()
        with one_at_a_time(if_large=len(self._file) > LARGE_MESSAGE_BYTES):
            clip = Clip(read_audio(bytes(self._file)))
            self._file = bytearray()
        return self._recognition.hear(clip)

    def close(self) -> None:
        self._file.clear()
