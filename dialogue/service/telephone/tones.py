"""Hears keypad tones (DTMF, ITU-T Q.23) in the audio, for lines that do not signal keys."""

import numpy as np

from dialogue.audio.io import TELEPHONE_RATE, Samples

ROW_HERTZ = (697, 770, 852, 941)
COLUMN_HERTZ = (1209, 1336, 1477)
KEY_ROWS = ("123", "456", "789", "*0#")

# The shortest tone and the shortest gap that a line must accept, 40 ms each, always cover two whole windows.
_WINDOW = TELEPHONE_RATE // 50
_HOP = _WINDOW // 2
_WINDOWS_OF_TONE = 3
"""Counting a window that the tone nearly fills."""
_WINDOWS_OF_GAP = 4
"""A break of 10 ms inside one tone spoils three windows at most."""
_DETUNINGS = (0.988, 1.0, 1.012)
_QUIETEST_POWER = 10 ** (-45 / 10)
_MOST_TWIST = 10 ** (10 / 10)
"""Between the powers of the two tones."""
_PURITY = 0.7
"""The share of the power that the two tones must have; speech has other harmonics."""
_BEST_PURITY = 0.93
"""Needed of at least one window."""

_PHASES = np.outer(np.arange(_WINDOW), np.outer(ROW_HERTZ + COLUMN_HERTZ, _DETUNINGS)) * (2 * np.pi / TELEPHONE_RATE)
_FILTERS = (np.exp(1j * _PHASES) * np.sqrt(2) / _WINDOW).astype(np.complex64)


class ToneDetector:
    def __init__(self) -> None:
        self._unread: Samples = np.zeros(0, np.float32)
        self._held_key: str | None = None
        self._last_key: str | None = None
        self._purities: list[float] = []
        self._windows_without = 0

    def feed(self, samples: Samples) -> tuple[str, Samples]:
        """The keys newly pressed, and the 8 kHz audio with their tones muted so that they are not taken for speech."""
        audio = np.concatenate([self._unread, samples])
        count = max(0, len(audio) // _HOP - 1)
        passed, self._unread = audio[: count * _HOP].copy(), audio[count * _HOP :]
        keys = ""
        for start in range(0, len(passed), _HOP):
            keys += self._follow(*_key_in(audio[start : start + _WINDOW]))
            if self._held_key:
                passed[start : start + _HOP] = 0
        return keys, passed

    def _follow(self, key: str | None, purity: float) -> str:
        self._purities = [*self._purities[1 - _WINDOWS_OF_TONE :], purity] if key == self._last_key else [purity]
        self._last_key = key
        self._windows_without = 0 if key == self._held_key else self._windows_without + 1
        if self._windows_without >= _WINDOWS_OF_GAP:
            self._held_key = None
        steady = len(self._purities) == _WINDOWS_OF_TONE and max(self._purities) >= _BEST_PURITY
        if key and key != self._held_key and steady:
            self._held_key, self._windows_without = key, 0
            return key
        return ""


def _key_in(window: Samples) -> tuple[str | None, float]:
    total = float(np.dot(window, window)) / _WINDOW
    if total < _QUIETEST_POWER:
        return None, 0
    powers = (np.abs(window @ _FILTERS) ** 2).reshape(-1, len(_DETUNINGS)).max(axis=1)
    rows, columns = powers[: len(ROW_HERTZ)], powers[len(ROW_HERTZ) :]
    weaker, stronger = sorted((float(rows.max()), float(columns.max())))
    purity = (weaker + stronger) / total
    if purity < _PURITY or stronger > weaker * _MOST_TWIST:
        return None, 0
    return KEY_ROWS[rows.argmax()][columns.argmax()], purity
