"""The telephone network's 8-bit samples (ITU-T G.711), as look-up tables that libsndfile fills."""

import io

import numpy as np
import soundfile
from numpy.typing import NDArray


def _decoding_table(subtype: str) -> NDArray[np.float32]:
    every_code = io.BytesIO(bytes(range(256)))
    table, _ = soundfile.read(every_code, dtype="float32", format="RAW", subtype=subtype, samplerate=8000, channels=1)
    return np.asarray(table)


def _encoding_table(subtype: str) -> NDArray[np.uint8]:
    """Indexed by the 16-bit sample plus 32767."""
    codes = io.BytesIO()
    soundfile.write(codes, np.arange(-32767, 32768, dtype=np.int16), 8000, format="RAW", subtype=subtype)
    return np.frombuffer(codes.getvalue(), np.uint8)


_FROM_MU_LAW = _decoding_table("ULAW")
_FROM_A_LAW = _decoding_table("ALAW")
_TO_MU_LAW = _encoding_table("ULAW")


def from_mu_law(data: bytes) -> NDArray[np.float32]:
    return _FROM_MU_LAW[np.frombuffer(data, np.uint8)]


def from_a_law(data: bytes) -> NDArray[np.float32]:
    return _FROM_A_LAW[np.frombuffer(data, np.uint8)]


def to_mu_law(samples: NDArray[np.float32]) -> bytes:
    return bytes(_TO_MU_LAW[np.clip(np.rint(samples * 32768), -32767, 32767).astype(np.int32) + 32767].tobytes())
