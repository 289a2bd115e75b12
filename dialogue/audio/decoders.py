"""Hands each kind of audio file to a library that decodes it: FFmpeg for WebM and M4A, libsndfile for the rest."""

import io
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from subprocess import DEVNULL, PIPE
from typing import IO

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from dialogue.audio import containers, ffmpeg_process
from dialogue.audio.containers import Container
from dialogue.audio.ffmpeg_process import HEADER
from dialogue.errors import InvalidInputError, LimitExceededError, UnavailableError
from dialogue.limits import MAX_CLIP_SECONDS

Channels = NDArray[np.float32]
"""A column of samples for each channel."""

LOUDEST_SAMPLE = 2.0**32
"""Some programs write integers into floating-point files. Past this, squares and sums would overflow."""

_RATES = range(4000, 384_001)
_CHANNEL_COUNTS = range(1, 33)
_BLOCK_FRAMES = 1 << 16
_UNKNOWN_LENGTH = 1 << 60
_MOST_SAMPLES_A_SECOND = 96_000  # of all channels; more are resampled as they are decoded
_REDUCED_RATE = 16_000
_NO_SOUND = "the file has a header but no sound"

_DEMUXERS = {Container.WEBM: "matroska", Container.MP4: "mov"}
_FFMPEG_PLACES = threading.BoundedSemaphore(2)
_FFMPEG_SECONDS = 60
_INHERITED = ("PATH", "PYTHONHOME", "LD_", "DYLD_", "SYSTEMROOT")
# Run as a script, it would find this folder's io.py first, and with -c alone it would find the working folder's files.
_RUN_BY_PATH = "import sys; del sys.path[0], sys.argv[0]; import runpy; runpy.run_path(sys.argv[0], None, '__main__')"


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


class _Bytes(io.BytesIO):
    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        """A damaged header asks for any place, and an exception within libsndfile's callback is only printed."""
        try:
            return super().seek(offset, whence)
        except (ValueError, OverflowError):
            return -1


class _ForwardOnlyFile(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Stops soundfile from seeking after each read, which fails in a FLAC that does not state its length."""
        return False

    def next_block(self) -> Channels | None:
        block: Channels = self.read(_BLOCK_FRAMES, dtype="float32", always_2d=True)
        return block if len(block) else None


def _decode_with_libsndfile(data: bytes) -> tuple[Channels, int]:
    with _ForwardOnlyFile(_Bytes(data)) as file:
        rate, promised, kind = file.samplerate, file.frames, file.format
        clip = _Clip(rate, file.channels)
        while (block := file.next_block()) is not None:
            clip.add(block)
    decoded = clip.finish()
    # An MP3's length is only an estimate unless the encoder wrote it into the first frame.
    states_length = kind == "FLAC" or (kind == "MP3" and (b"Xing\0\0\0" in data or b"Info\0\0\0" in data))
    if states_length and clip.frames + rate // 20 < promised < _UNKNOWN_LENGTH:
        raise containers.cut_short(Container[kind])
    return decoded


def _decode_with_ffmpeg(data: bytes, container: Container) -> tuple[Channels, int]:
    """In a process of its own, with limits on its memory and time. See ffmpeg_process.py."""
    with _FFMPEG_PLACES, _ffmpeg_process(data, _DEMUXERS[container]) as (process, output):
        clip = None
        if len(header := output.read(HEADER.size)) == HEADER.size:
            rate, channels = HEADER.unpack(header)
            clip = _Clip(rate, channels)
            while block := output.read(4 * channels * _BLOCK_FRAMES):
                whole = len(block) // (4 * channels) * channels
                clip.add(np.frombuffer(block, np.float32, whole).reshape(-1, channels))
        status = process.wait()
    if status == ffmpeg_process.NO_DECODER:
        raise UnavailableError(f"reading {container.value} needs PyAV; run `pip install av`")
    if status:
        raise _bad(f"the {container.value} file is damaged, or holds no sound in a known codec")
    if clip is None:
        raise _bad(_NO_SOUND)
    return clip.finish()


@contextmanager
def _ffmpeg_process(data: bytes, demuxer: str) -> Iterator[tuple["subprocess.Popen[bytes]", IO[bytes]]]:
    # The server's settings and secrets are no business of a decoder.
    environment = {name: value for name, value in os.environ.items() if name.upper().startswith(_INHERITED)}
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
    command = [sys.executable, "-S", "-c", _RUN_BY_PATH, ffmpeg_process.__file__, demuxer]
    try:
        process = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=environment)
    except OSError as error:
        raise UnavailableError(f"the audio decoder cannot be started ({error.strerror})") from None
    deadline = threading.Timer(_FFMPEG_SECONDS, process.kill)
    deadline.daemon = True
    with process:
        assert process.stdin and process.stdout
        try:
            deadline.start()
            with suppress(OSError), process.stdin:  # it has died, which its status will tell
                process.stdin.write(data)
            yield process, process.stdout
        finally:
            deadline.cancel()
            process.kill()


class _Clip:
    """Gathers decoded blocks within bounds, since a small file can hold hours of silence on many channels."""

    def __init__(self, rate: int, channels: int) -> None:
        check_layout(rate, channels)
        self.frames = 0
        self._rate, self._channels = rate, channels
        self._blocks: list[Channels] = []
        is_bulky = rate * channels > _MOST_SAMPLES_A_SECOND and rate > _REDUCED_RATE
        self._resampler = soxr.ResampleStream(rate, _REDUCED_RATE, channels) if is_bulky else None

    def add(self, block: Channels) -> None:
        self.frames += len(block)
        if self.frames > MAX_CLIP_SECONDS * self._rate:
            raise LimitExceededError(f"the audio is longer than the limit of {MAX_CLIP_SECONDS} seconds")
        if not np.isfinite(block).all():
            raise _bad("the file is damaged: some samples are not numbers")
        block = block.clip(-LOUDEST_SAMPLE, LOUDEST_SAMPLE)
        self._blocks.append(self._resampler.resample_chunk(block) if self._resampler else block)

    def finish(self) -> tuple[Channels, int]:
        if not self.frames:
            raise _bad(_NO_SOUND)
        if self._resampler:
            self._blocks.append(self._resampler.resample_chunk(np.zeros((0, self._channels), np.float32), last=True))
        return np.concatenate(self._blocks), _REDUCED_RATE if self._resampler else self._rate


def _bad(problem: str) -> InvalidInputError:
    return InvalidInputError(problem, reason="BAD_AUDIO")
