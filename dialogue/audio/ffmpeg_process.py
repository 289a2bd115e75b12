"""The program that decodes one WebM or M4A file, so that FFmpeg never parses an upload inside the server.

It reads the file from standard input. It writes the rate and the number of channels, then interleaved 32-bit samples.
It is run by its path, and imports nothing of Spellneme, nor NumPy, so that it starts quickly.
"""

import io
import struct
import sys
from contextlib import suppress

HEADER = struct.Struct("<II")
DAMAGED = 3
NO_DECODER = 4

_MEMORY_BYTES = 512 << 20  # besides twice the file
_CPU_SECONDS = 20


def _limit_resources(file_bytes: int) -> None:
    """Windows has no such limits, and there the parent's time-out alone bounds the work."""
    with suppress(ImportError):
        import resource

        memory = _MEMORY_BYTES + 2 * file_bytes
        limits = {"DATA": memory, "CPU": _CPU_SECONDS, "CORE": 0, "FSIZE": 0}
        for name, limit in limits.items():
            with suppress(ValueError, OSError):  # the system's own limit is lower, or it has none of this kind
                resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (limit, limit))


def main(demuxer: str) -> int:
    try:
        import av
    except ImportError:
        return NO_DECODER
    data, output = sys.stdin.buffer.read(), sys.stdout.buffer
    _limit_resources(len(data))
    # With the demuxer named and no protocol allowed, a file cannot make FFmpeg open another.
    options = {"protocol_whitelist": "none"}
    try:
        with av.open(io.BytesIO(data), "r", format=demuxer, options=options) as file:
            to_float, layout = av.AudioResampler(format="flt"), None
            for frame in file.decode(audio=0):
                channels = len(frame.layout.channels)
                if layout is None:
                    layout = (frame.sample_rate, channels)
                    output.write(HEADER.pack(*layout))
                if layout != (frame.sample_rate, channels):
                    return DAMAGED
                for block in to_float.resample(frame):
                    output.write(memoryview(block.planes[0])[: 4 * channels * block.samples])
    except (av.FFmpegError, ValueError, IndexError, MemoryError):
        return DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
