"""Just enough of each container to know it by its first bytes, and to notice that its end is missing.

Decoders read a cut file without complaint, and half a name is heard as another name.
"""

import struct
from enum import Enum
from typing import NamedTuple

from dialogue.errors import InvalidInputError

SIGNATURE_BYTES = 12
_EXTENSIBLE = 0xFFFE
_LEAST_PLACEHOLDER_SIZE = 0x7F000000  # sox, arecord and ffmpeg each write their own huge size into a pipe


class Container(Enum):
    WAV = "WAV"
    FLAC = "FLAC"
    MP3 = "MP3"
    OGG = "Ogg"
    WEBM = "WebM"
    MP4 = "M4A"


class WavHeader(NamedTuple):
    code: int
    channels: int
    rate: int
    bits: int
    data_start: int
    data_size: int


def recognize_container(data: bytes) -> Container | None:
    """Only by signatures that raw samples will not hold by chance, so MP3 is known only by its tag."""
    if data.startswith(b"RIFF") and data[8:12] == b"WAVE":
        return Container.WAV
    if data[4:8] == b"ftyp":
        return Container.MP4
    if data.startswith((b"ID3\2\0", b"ID3\3\0", b"ID3\4\0")):
        return Container.MP3
    return {b"fLaC": Container.FLAC, b"OggS": Container.OGG, b"\x1a\x45\xdf\xa3": Container.WEBM}.get(data[:4])


def cut_short(container: Container) -> InvalidInputError:
    return InvalidInputError(f"the {container.value} file is cut short; copy or record it again", reason="BAD_AUDIO")


def read_wav_header(data: bytes) -> WavHeader | None:
    """None if `data` ends before the samples begin."""
    position, layout = SIGNATURE_BYTES, (0, 0, 0, 0)
    while position + 8 <= len(data):
        kind, size = struct.unpack_from("<4sI", data, position)
        position += 8
        if kind == b"data":
            return WavHeader(*layout, position, size)
        if kind == b"fmt " and size >= 16 and position + size <= len(data):
            code, channels, rate, bits = struct.unpack_from("<HHI6xH", data, position)
            if code == _EXTENSIBLE and size >= 26:
                (code,) = struct.unpack_from("<H", data, position + 24)
            layout = (code, channels, rate, bits)
        position += size + size % 2
    return None


def complete_wav(data: bytes) -> bytes:
    """The same file with its true length, which a recorder that streams cannot know when it writes the header."""
    header = read_wav_header(data)
    if header is None:
        raise cut_short(Container.WAV)
    present = len(data) - header.data_start
    if 0 < header.data_size < _LEAST_PLACEHOLDER_SIZE:
        # Some writers count the header, or a pad byte that they leave out, among the samples.
        if header.data_size > present + header.data_start:
            raise cut_short(Container.WAV)
        return data
    repaired = bytearray(data)
    struct.pack_into("<I", repaired, 4, len(data) - 8)
    struct.pack_into("<I", repaired, header.data_start - 4, present)
    return bytes(repaired)


def check_ogg_is_whole(data: bytes) -> None:
    position = 0
    while position < len(data) and b"OggS".startswith(data[position : position + 4]):
        body = position + 27 + sum(data[position + 26 : position + 27])
        position = body + sum(data[position + 27 : body])
    if position > len(data):
        raise cut_short(Container.OGG)


def check_mp4_is_whole(data: bytes) -> None:
    position, kinds = 0, set()
    while position + 8 <= len(data):
        size, kind = struct.unpack_from(">I4s", data, position)
        if size == 1:
            size = int.from_bytes(data[position + 8 : position + 16], "big")
        kinds.add(kind)
        position += max(size, 8) if size else len(data) - position
    if position > len(data) or not kinds >= {b"moov", b"mdat"}:
        raise cut_short(Container.MP4)


def check_webm_is_whole(data: bytes) -> None:
    """A live recording leaves the sizes of its outer elements open, so those are entered rather than skipped."""
    position = 0
    while position < len(data):
        position += _ebml_width(data, position)  # the element's kind
        width = _ebml_width(data, position)
        open_size = (1 << 7 * width) - 1
        size = int.from_bytes(data[position : position + width], "big") & open_size
        position += width + (0 if size == open_size else size)
    if position > len(data):
        raise cut_short(Container.WEBM)


def _ebml_width(data: bytes, position: int) -> int:
    """The leading zero bits of a number count its further bytes."""
    return 9 - sum(data[position : position + 1]).bit_length()
