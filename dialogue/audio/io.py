"""Audio as it arrives, in files or as raw samples, turned into the one form that the recognizer hears."""

import io
import os
from enum import Enum
from pathlib import Path

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from dialogue.audio.containers import SIGNATURE_BYTES, Container, WavHeader, read_wav_header, recognize_container
from dialogue.audio.decoders import LOUDEST_SAMPLE, check_layout, decode_file
from dialogue.audio.g711 import from_a_law, from_mu_law, to_mu_law
from dialogue.errors import InvalidInputError, NotFoundError, SpellnemeError
from dialogue.limits import check_at_most

__all__ = [
    "RATE",
    "TELEPHONE_RATE",
    "Encoding",
    "Samples",
    "StreamDecoder",
    "from_mu_law",
    "from_pcm16",
    "read_audio",
    "resample",
    "through_telephone",
    "to_mu_law",
    "to_pcm16",
    "to_wav",
]

RATE = 16000
TELEPHONE_RATE = 8000
Samples = NDArray[np.float32]
"""Mono, with full scale at 1.0, and at RATE unless a rate is given beside it."""

_MAX_FILE_MEGABYTES = 256
_MAX_WAV_HEADER_BYTES = 1 << 16


def read_audio(source: str | os.PathLike[str] | bytes, name: str | None = None) -> Samples:
    """Decode a file, or the bytes of one, whatever its extension says. Errors begin with `name` or the path."""
    name = name or ("audio" if isinstance(source, bytes) else os.fspath(source))
    try:
        channels, rate = decode_file(source if isinstance(source, bytes) else _read_bytes(Path(source)))
    except SpellnemeError as error:
        raise type(error)(f"{name}: {error}", reason=error.reason) from None
    return resample(_speech_channel(channels, rate), rate, RATE)


def _read_bytes(path: Path) -> bytes:
    try:
        check_at_most(path.stat().st_size / 1e6, _MAX_FILE_MEGABYTES, "megabytes of audio")
        return path.read_bytes()
    except FileNotFoundError:
        raise NotFoundError("no such file") from None
    except OSError as error:
        raise InvalidInputError(f"cannot be read ({error.strerror})") from None


def _speech_channel(channels: NDArray[np.float32], rate: int) -> Samples:
    """The channel whose loudness varies most. Mixing would add a dead channel's hum, or cancel a reversed one."""
    frame = rate // 50
    frames = len(channels) // frame
    if channels.shape[1] == 1 or frames < 2:
        return channels[:, 0]
    loudness = channels[: frames * frame].reshape(frames, frame, -1).std(axis=1)
    return channels[:, int(loudness.std(axis=0).argmax())]


def resample(samples: Samples, rate: int, new_rate: int) -> Samples:
    samples = np.ascontiguousarray(samples, dtype=np.float32)
    return samples if rate == new_rate else np.asarray(soxr.resample(samples, rate, new_rate))


def through_telephone(samples: Samples) -> Samples:
    """The same sound after a trip through 8 kHz mu-law."""
    return resample(from_mu_law(to_mu_law(resample(samples, RATE, TELEPHONE_RATE))), TELEPHONE_RATE, RATE)


def from_pcm16(data: bytes) -> Samples:
    return np.frombuffer(data, "<i2").astype(np.float32) / np.float32(32768)


def to_pcm16(samples: Samples) -> bytes:
    return bytes(np.clip(np.rint(samples * 32768), -32768, 32767).astype("<i2").tobytes())


def to_wav(samples: Samples, rate: int = RATE) -> bytes:
    file = io.BytesIO()
    soundfile.write(file, np.frombuffer(to_pcm16(samples), "<i2"), rate, format="WAV")
    return file.getvalue()


def _from_float32(data: bytes) -> Samples:
    samples = np.frombuffer(data, "<f4")
    if not np.isfinite(samples).all():
        raise InvalidInputError("the audio holds values that are not numbers; is it float32?", reason="BAD_AUDIO")
    return samples.clip(-LOUDEST_SAMPLE, LOUDEST_SAMPLE)


class Encoding(str, Enum):
    """Of samples that have no header. Little-endian, with channels interleaved."""

    LINEAR16 = "linear16"
    FLOAT32 = "float32"
    MULAW = "mulaw"
    ALAW = "alaw"


# Bytes a sample, WAV's format code, and the decoder.
_ENCODINGS = {
    Encoding.LINEAR16: (2, 1, from_pcm16),
    Encoding.FLOAT32: (4, 3, _from_float32),
    Encoding.MULAW: (1, 7, from_mu_law),
    Encoding.ALAW: (1, 6, from_a_law),
}


class _TelephoneUpsampler:
    """Doubles the rate with 4 ms of delay. soxr's stream holds back up to 115 ms here, which a caller would hear."""

    _DELAY = 64
    _OFFSETS = np.arange(-_DELAY, _DELAY + 1)
    _LOW_PASS = (0.95 * np.sinc(0.95 * _OFFSETS / 2) * np.kaiser(len(_OFFSETS), 8)).astype(np.float32)

    def __init__(self) -> None:
        self._held = np.zeros(self._DELAY, np.float32)

    def resample_chunk(self, samples: Samples, last: bool) -> Samples:
        spaced = np.zeros(2 * len(samples) + (self._DELAY if last else 0), np.float32)
        spaced[: 2 * len(samples) : 2] = samples
        signal = np.concatenate([self._held, spaced])
        self._held = signal[-2 * self._DELAY :]
        return np.convolve(signal, self._LOW_PASS, "valid") if len(signal) > 2 * self._DELAY else signal[:0]


class StreamDecoder:
    """Raw samples in, cut at any byte; Samples out. It holds one stream's state, so it is not for sharing."""

    def __init__(self, encoding: Encoding | str = Encoding.LINEAR16, rate: int = RATE, channels: int = 1) -> None:
        try:
            self._encoding = Encoding(encoding)
        except ValueError:
            choices = ", ".join(choice.value for choice in Encoding)
            raise InvalidInputError(f"unknown audio encoding {encoding!r}; use one of {choices}") from None
        check_layout(rate, channels)
        self._rate, self._channels = rate, channels
        self._width, self._wav_code, self._decode = _ENCODINGS[self._encoding]
        self._resampler = _TelephoneUpsampler() if rate == TELEPHONE_RATE else soxr.ResampleStream(rate, RATE, 1)
        self._pending = b""
        self._past_header = False

    def feed(self, data: bytes) -> Samples:
        self._pending += data
        self._past_header = self._past_header or self._skip_header()
        return self._drain(last=False) if self._past_header else np.zeros(0, np.float32)

    def finish(self) -> Samples:
        """The last few samples, which the resampler was holding back."""
        if not self._past_header and recognize_container(self._pending):
            raise InvalidInputError("the audio ends inside its WAV header", reason="BAD_AUDIO")
        return self._drain(last=True)

    def _drain(self, *, last: bool) -> Samples:
        whole = len(self._pending) - len(self._pending) % (self._width * self._channels)
        samples = self._decode(self._pending[:whole]).reshape(-1, self._channels).mean(axis=1)
        self._pending = self._pending[whole:]
        return np.asarray(samples if self._rate == RATE else self._resampler.resample_chunk(samples, last=last))

    def _skip_header(self) -> bool:
        """Callers often stream a whole file. A WAV header that agrees with the stream's settings is dropped."""
        if len(self._pending) < SIGNATURE_BYTES:
            return False
        container = recognize_container(self._pending)
        if container is None:
            return True
        if container is not Container.WAV:
            raise _not_raw(f"the audio is {container.value}, not raw {self._encoding.value} samples")
        header = read_wav_header(self._pending)
        if header is None:
            check_at_most(len(self._pending), _MAX_WAV_HEADER_BYTES, "bytes of WAV header")
            return False
        self._check_agrees(header)
        self._pending = self._pending[header.data_start :]
        return True

    def _check_agrees(self, header: WavHeader) -> None:
        expected = (self._wav_code, 8 * self._width, self._rate, self._channels)
        if (header.code, header.bits, header.rate, header.channels) != expected:
            raise _not_raw(
                f"the audio starts with a WAV header ({header.bits}-bit, {header.rate} Hz, {header.channels} channel)"
                f" but was declared as raw {self._encoding.value} ({self._rate} Hz, {self._channels} channel)"
            )


def _not_raw(problem: str) -> InvalidInputError:
    return InvalidInputError(f"{problem}; send it as a file, or correct the settings", reason="BAD_AUDIO")
