"""Multi-tap keypad entry: 2 is A, 22 is B, 222 is C."""

import re

from dialogue.acquisition.keypad import KEY_LETTERS

# As on a mobile phone, a key gives its own digit after its letters, and then goes round again.
_CHARACTERS = {key: letters + key for key, letters in {**KEY_LETTERS, "0": " ", "1": "-'"}.items()}
_ADDRESS_CHARACTERS = _CHARACTERS | {"0": "0", "1": ".@-_1"}
_TAPS = {character: key * taps for key, row in _CHARACTERS.items() for taps, character in enumerate(row, 1)}
_RUN = re.compile(r"([0-9])\1*")


def read_taps(keys: str, *, address: bool = False) -> str:
    """Another key, a star or a pause (a space) ends a letter."""
    rows = _ADDRESS_CHARACTERS if address else _CHARACTERS
    text = "".join(rows[run[1]][(len(run[0]) - 1) % len(rows[run[1]])] for run in _RUN.finditer(keys))
    return " ".join(text.split())


def to_taps(spelling: str) -> str:
    return "*".join(_TAPS[character] for character in spelling.lower())
