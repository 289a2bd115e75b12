"""The file of a large, read-only lexicon: its columns, and its tries by letters and by sound.

Words are sorted by look-up key. Each has a run of rows, one for each pronunciation. A run is stored as its length, in
a byte, and the offsets are summed when the file is opened: that is what keeps the file small.
"""

import logging
import zlib
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dialogue.errors import IncompatibleFormatError
from dialogue.lexicon._nearby import PackedTrie, Trie
from dialogue.lexicon.capitals import capitalise_name
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.index import encode_pronunciations
from dialogue.lexicon.mapped_arrays import Arrays, map_arrays, write_arrays
from dialogue.lexicon.nearby import Scores, encode_spellings
from dialogue.phonology.phones import ARPABET_CONSONANTS, ARPABET_VOWELS, Phones
from dialogue.resources import grammar_rows

FORMAT = 2

_PHONES = (*ARPABET_CONSONANTS, *(vowel + stress for vowel in ARPABET_VOWELS for stress in "012"))
_STEPS_A_NAT = 10  # a log prior is a byte
_WEIGHT_STEPS = 20
_TRIE_ARRAYS = ("symbols", "child_counts", "row_counts", "rows")

logger = logging.getLogger(__name__)


class Variant(NamedTuple):
    phones: Phones
    weight: float = 1.0
    guessed: bool = False


class Headword(NamedTuple):
    key: str
    variants: Sequence[Variant]
    """The usual one first."""
    log_priors: Mapping[str, float]
    """By the kind of thing that the caller is asked for."""
    as_name: str
    """How it is written when it is a name."""
    is_only_a_name: bool


def write_lexicon(path: Path, headwords: Iterable[Headword]) -> None:
    words = sorted(headwords, key=lambda word: word.key.encode())
    variants = [variant for word in words for variant in word.variants]
    code = {phone: number for number, phone in enumerate(_PHONES)}
    columns = {
        "keys": b"".join(word.key.encode() for word in words),
        "key_sizes": bytes(len(word.key.encode()) for word in words),
        "variant_counts": bytes(len(word.variants) for word in words),
        "only_a_name": bytes(word.is_only_a_name for word in words),
        "phones": bytes(code[phone] for variant in variants for phone in variant.phones),
        "phone_counts": bytes(len(variant.phones) for variant in variants),
        "weights": bytes(max(round(variant.weight * _WEIGHT_STEPS), 1) for variant in variants),
        "guessed": bytes(variant.guessed for variant in variants),
    }
    for kind in words[0].log_priors:
        columns[f"cost/{kind}"] = bytes(min(round(-word.log_priors[kind] * _STEPS_A_NAT), 255) for word in words)
    arrays = {name: np.frombuffer(column, np.uint8) for name, column in columns.items()}
    arrays |= _pack_trie("letters", encode_spellings(word.key for word in words))
    arrays |= _pack_trie("sounds", encode_pronunciations(" ".join(variant.phones) for variant in variants))
    capitals = {word.key: word.as_name for word in words if word.as_name != capitalise_name(word.key)}
    write_arrays(path, {"format": FORMAT, "sound_classes": _sound_class_checksum(), "capitals": capitals}, arrays)


class PackedWords:
    """Words and rows are known by their numbers."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._description, self._arrays = map_arrays(path)
            if self._description["format"] != FORMAT:
                raise ValueError(f"it has format {self._description['format']}, not {FORMAT}")
            self.capitals: dict[str, str] = self._description["capitals"]  # by key, where the rule gives others
            self._keys, self._phones = self._arrays["keys"].data, self._arrays["phones"].data
            self._key_starts, self._row_starts, self._phone_starts = (
                np.insert(self._arrays[name], 0, 0).cumsum(dtype=np.int32).data
                for name in ("key_sizes", "variant_counts", "phone_counts")
            )
        except (ValueError, KeyError, TypeError) as error:
            raise IncompatibleFormatError(f"{path} is not a lexicon that this release can read: {error}") from error
        self.find = lru_cache(maxsize=4096)(self._find)  # a ranking asks about each candidate several times

    def __len__(self) -> int:
        return len(self._key_starts) - 1

    def key(self, word: int) -> str:
        return self._key_bytes(word).decode()

    def rows(self, word: int) -> range:
        return range(self._row_starts[word], self._row_starts[word + 1])

    @cached_property
    def word_of_row(self) -> NDArray[np.int32]:
        return np.repeat(np.arange(len(self), dtype=np.int32), self._arrays["variant_counts"])

    def entry(self, key: str, row: int) -> Entry:
        return Entry(key, self._phones_of(row), self._arrays["weights"].item(row) / _WEIGHT_STEPS)

    def is_guessed(self, row: int) -> bool:
        return bool(self._arrays["guessed"][row])

    def is_only_a_name(self, word: int) -> bool:
        return bool(self._arrays["only_a_name"][word])

    def log_priors(self, kind: str) -> Scores:
        """Of each word."""
        return np.asarray(self._arrays[f"cost/{kind}"] / -_STEPS_A_NAT, np.float32)

    def letter_trie(self, log_priors: Scores) -> PackedTrie:
        """It finds words."""
        return self._open_trie(self._arrays, "letters", log_priors)

    def sound_trie(self, log_priors: Scores) -> PackedTrie:
        """It finds rows."""
        return self._open_trie(self._sound_arrays, "sounds", log_priors[self.word_of_row])

    @cached_property
    def _sound_arrays(self) -> Arrays:
        if self._description["sound_classes"] == _sound_class_checksum():
            return self._arrays
        logger.warning("the sound classes have changed since %s was built, so each start indexes it anew", self._path)
        rows = range(len(self._phone_starts) - 1)
        return _pack_trie("sounds", encode_pronunciations(" ".join(self._phones_of(row)) for row in rows))

    def _open_trie(self, arrays: Arrays, name: str, log_priors: Scores) -> PackedTrie:
        try:
            symbols, child_counts, row_counts, rows = (arrays[f"{name}/{part}"] for part in _TRIE_ARRAYS)
            return PackedTrie(symbols, child_counts, row_counts, rows, log_priors)
        except (ValueError, KeyError) as error:
            raise IncompatibleFormatError(f"{self._path} is damaged: {error}") from error

    def _find(self, key: str) -> int | None:
        wanted = key.encode(errors="replace")
        word = bisect_left(range(len(self)), wanted, key=self._key_bytes)
        return word if word < len(self) and self._key_bytes(word) == wanted else None

    def _key_bytes(self, word: int) -> bytes:
        return self._keys[self._key_starts[word] : self._key_starts[word + 1]].tobytes()

    def _phones_of(self, row: int) -> Phones:
        return tuple([_PHONES[code] for code in self._phones[self._phone_starts[row] : self._phone_starts[row + 1]]])


def _pack_trie(name: str, lines: bytes) -> dict[str, NDArray[Any]]:
    trie = Trie()
    trie.extend(lines, np.zeros(lines.count(b"\n"), np.float32))
    return {f"{name}/{part}": np.asarray(array) for part, array in zip(_TRIE_ARRAYS, trie.packed(), strict=True)}


def _sound_class_checksum() -> int:
    """Of the lines that say which class a phone falls in. The odds of the classes may change freely."""
    rows = (row for row in grammar_rows("sound-classes.txt") if row[0] in ("set", "class"))
    return zlib.crc32(" ".join(" ".join(row).partition("#")[0].strip() for row in rows).encode())
