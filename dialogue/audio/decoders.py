"""Hands each kind of audio file to a library that decodes it: FFmpeg for WebM and M4A, libsndfile for the rest."""

import io

import numpy as np
import soundfile
from numpy.typing import NDArray

from dialogue.audio import containers
from dialogue.audio.containers import Container
from dialogue.errors import InvalidInputError, LimitExceededError
from dialogue.limits import MAX_CLIP_SECONDS

Channels = NDArray[np.float32]
"""A column of samples for each channel."""

_RATES = range(4000, 384_001)
_CHANNEL_COUNTS = range(1, 33)
_BLOCK_FRAMES = 1 << 16
_UNKNOWN_LENGTH = 1 << 60


def check_layout(rate: int, channels: int) -> None:
    if rate not in _RATES:
        raise _bad(f"the sample rate must be from {_RATES[0]:,} to {_RATES[-1]:,} Hz, not {rate:,}")
    if channels not in _CHANNEL_COUNTS:
        raise _bad(f"the number of channels must be from 1 to {_CHANNEL_COUNTS[-1]}, not {channels}")


def decode_file(data: bytes) -> tuple[Channels, int]:
    """The samples and their rate."""
    if not data:
        raise _bad("the file is empty")
    container = containers.recognize_container(data)
    if container is Container.WEBM:
        containers.check_webm_is_whole(data)
        return _decode_with_ffmpeg(data, container)
    if container is Container.MP4:
        containers.check_mp4_is_whole(data)
        return _decode_with_ffmpeg(data, container)
    if container is Container.OGG:
        containers.check_ogg_is_whole(data)
    try:
        return _decode_with_libsndfile(containers.complete_wav(data) if container is Container.WAV else data)
    except soundfile.SoundFileError:
        if container:
            raise _bad(f"the {container.value} file is damaged or cut short") from None
        kinds = ", ".join(kind.value for kind in Container)
        raise _bad(f"not an audio file of a known kind ({kinds}); raw samples need their encoding stated") from None


class _ForwardOnlyFile(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Stops soundfile from seeking after each read, which fails in a FLAC that does not state its length."""
        return False

    def next_block(self) -> Channels | None:
        block: Channels = self.read(_BLOCK_FRAMES, dtype="float32", always_2d=True)
        return block if len(block) else None


def _decode_with_libsndfile(data: bytes) -> tuple[Channels, int]:
    with _ForwardOnlyFile(io.BytesIO(data)) as file:
        rate, promised, kind = file.samplerate, file.frames, file.format
        check_layout(rate, file.channels)
        blocks = []
        while (block := file.next_block()) is not None:
            blocks.append(block)
            _check_length(sum(map(len, blocks)), rate)
    channels = _join(blocks)
    # An MP3's length is only an estimate unless the encoder wrote it into the first frame.
    states_length = kind == "FLAC" or (kind == "MP3" and (b"Xing\0\0\0" in data or b"Info\0\0\0" in data))
    if states_length and len(channels) + rate // 20 < promised < _UNKNOWN_LENGTH:
        raise containers.cut_short(Container[kind])
    return channels, rate


def _decode_with_ffmpeg(data: bytes, container: Container) -> tuple[Channels, int]:
    import avioflow

    avioflow.set_log_level("quiet")
    try:
        decoder = avioflow.AudioDecoder()
        metadata = decoder.load_buffer(data)
        check_layout(metadata.sample_rate, metadata.num_channels)
        blocks, frames = [], 0
        while (block := decoder.get_frame()) is not None:
            blocks.append(block.T.copy())
            frames += block.shape[1]
            _check_length(frames, metadata.sample_rate)
    except RuntimeError:
        raise _bad(f"the {container.value} file is damaged, or holds no sound in a known codec") from None
    return _join(blocks), metadata.sample_rate


def _check_length(frames: int, rate: int) -> None:
    """Called while decoding, since a small file can hold hours of silence."""
    if frames > MAX_CLIP_SECONDS * rate:
        raise LimitExceededError(f"the audio is longer than the limit of {MAX_CLIP_SECONDS} seconds")


def _join(blocks: list[Channels]) -> Channels:
    if not blocks:
        raise _bad("the file has a header but no sound")
    if any(block.shape[1] != blocks[0].shape[1] for block in blocks):
        raise _bad("the file is damaged: its number of channels changes")
    channels = np.concatenate(blocks)
    if not np.isfinite(channels).all():
        raise _bad("the file is damaged: some samples are not numbers")
    return channels


def _bad(problem: str) -> InvalidInputError:
    return InvalidInputError(problem, reason="BAD_AUDIO")
