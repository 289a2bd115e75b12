"""Words in memory, found by spelling, by nearby sound or by nearby letters."""

import math
import threading
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from dialogue.lexicon._nearby import Trie
from dialogue.lexicon.entry import Entry
from dialogue.lexicon.nearby import FIRST_SYMBOL, EditProfile, encode_spellings
from dialogue.lexicon.text_column import TextColumn
from dialogue.phonology.phones import ARPABET
from dialogue.phonology.sound_classes import sound_classes
from dialogue.text.words import word_key

MAX_EXPANSIONS = 30_000  # bounds the time that a query like no word at all can take
_NO_ROW = -1
_ROWS_INDEXED_AT_ONCE = 20_000  # bounds the memory that encoding them takes


class Match(NamedTuple):
    entry: Entry
    score: float
    """The profile's score for the entry, plus its weighted log frequency."""
    log_frequency: float


class _Search(Protocol):
    def __call__(
        self, profile: EditProfile, n: int, *, frequency_weight: float = ..., beam: float = ..., max_active: int = ...
    ) -> list[Match]: ...


class Lexicon(Protocol):
    """Words that can be looked up and searched: a WordIndex, or the shipped lexicon."""

    def __len__(self) -> int: ...

    def __contains__(self, spelling: str) -> bool: ...

    def lookup(self, spelling: str) -> tuple[Entry, ...]: ...

    def attested(self, spelling: str) -> tuple[Entry, ...]: ...

    def log_frequency(self, spelling: str) -> float: ...

    @property
    def near_sound(self) -> _Search: ...

    @property
    def near_letters(self) -> _Search: ...


def encode_pronunciations(pronunciations: Iterable[str]) -> bytes:
    return sound_classes().encode(pronunciations, FIRST_SYMBOL)


def by_sound_class(profile: EditProfile) -> EditProfile:
    """Widen a profile over ARPABET to the sound classes. One that already covers them is left alone."""
    if len(profile.deletion) != len(ARPABET):
        return profile
    phones = sound_classes().phones
    return EditProfile(profile.substitution[:, phones], profile.insertion, profile.deletion[phones], profile.swap)


class WordIndex:
    """Kept as columns, since a million entries as objects would take most of a gigabyte.

    An entry without ARPAbet phones is found by its letters only.
    """

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._lock = threading.RLock()
        self._spellings, self._phones = TextColumn(), TextColumn()
        self._weights = array("d")
        self._log_frequencies = array("f")
        self._earlier_row = array("i")  # of the same word
        self._last_row: dict[str, int] = {}
        self._by_sound, self._by_letters = Trie(), Trie()
        self._searchable_rows = 0
        self._removed_since_search: list[int] = []
        for entry in entries:
            self.add(entry)

    def __len__(self) -> int:
        """The number of distinct words."""
        return len(self._last_row)

    def __contains__(self, spelling: str) -> bool:
        return word_key(spelling) in self._last_row

    def __iter__(self) -> Iterator[Entry]:
        with self._lock:
            rows = [row for key in self._last_row for row in self._rows(key)]
        return map(self._entry, rows)

    def add(self, entry: Entry) -> None:
        """Add a pronunciation to a word. Adding it again changes only its weight and written form."""
        key, phones = word_key(entry.spelling), " ".join(entry.phones)
        with self._lock:
            for row in self._rows(key):
                if self._phones[row] == phones:
                    self._spellings[row], self._weights[row] = entry.spelling, entry.weight
                    return
            self._append(key, entry.spelling, phones, entry.weight, 0)

    def remove(self, spelling: str) -> None:
        key = word_key(spelling)
        with self._lock:
            self._removed_since_search += self._rows(key)
            self._last_row.pop(key, None)

    def lookup(self, spelling: str) -> tuple[Entry, ...]:
        """The word's pronunciations, in the order they were added."""
        with self._lock:
            return tuple(map(self._entry, self._rows(word_key(spelling))))

    def attested(self, spelling: str) -> tuple[Entry, ...]:
        """The pronunciations that are not guesses, which here is all of them."""
        return self.lookup(spelling)

    def log_frequency(self, spelling: str) -> float:
        """Minus infinity for an absent word; zero for every word of an index that has no frequencies."""
        row = self._last_row.get(word_key(spelling))
        return -math.inf if row is None else self._log_frequencies[row]

    def near_sound(
        self,
        profile: EditProfile,
        n: int,
        *,
        frequency_weight: float = 1,
        beam: float = math.inf,
        max_active: int = MAX_EXPANSIONS,
    ) -> list[Match]:
        """The best n entries within `beam` of the first. The profile's symbols are ARPABET or the sound classes.

        Only the best `max_active` prefixes of each length are followed: a small one is quick, and may miss an entry.
        """
        return self._search(self._by_sound, by_sound_class(profile), n, frequency_weight, beam, max_active)

    def near_letters(
        self,
        profile: EditProfile,
        n: int,
        *,
        frequency_weight: float = 1,
        beam: float = math.inf,
        max_active: int = MAX_EXPANSIONS,
    ) -> list[Match]:
        """As `near_sound`, over nearby.LETTERS. A word comes once for each of its pronunciations."""
        return self._search(self._by_letters, profile, n, frequency_weight, beam, max_active)

    def prepare(self) -> None:
        """Bring the search up to date now, rather than at the next query."""
        with self._lock:
            while rows := range(self._searchable_rows, len(self._spellings))[:_ROWS_INDEXED_AT_ONCE]:
                priors = np.array(self._log_frequencies[rows.start : rows.stop], np.float32)
                sounds = encode_pronunciations(self._phones[row] for row in rows)
                is_silent = np.diff(np.flatnonzero(np.frombuffer(sounds, np.uint8) == ord("\n")), prepend=-1) == 1
                self._by_sound.extend(sounds, np.where(is_silent, -np.inf, priors).astype(np.float32))
                self._by_letters.extend(encode_spellings(self._spellings[row] for row in rows), priors)
                self._searchable_rows = rows.stop
            while self._removed_since_search:
                row = self._removed_since_search.pop()
                self._by_sound.remove(row)
                self._by_letters.remove(row)

    @classmethod
    def of_keys(cls, keys: Sequence[str], phones: Sequence[str], log_frequencies: Sequence[float]) -> "WordIndex":
        """Load quickly from distinct rows whose spellings are already look-up keys."""
        index = cls()
        for key, pronunciation, log_frequency in zip(keys, phones, log_frequencies, strict=True):
            index._append(key, key, pronunciation, 1, log_frequency)
        return index

    def _append(self, key: str, spelling: str, phones: str, weight: float, log_frequency: float) -> None:
        self._spellings.append(spelling)
        self._phones.append(phones)
        self._weights.append(weight)
        self._log_frequencies.append(log_frequency)
        self._earlier_row.append(self._last_row.get(key, _NO_ROW))
        self._last_row[key] = len(self._spellings) - 1

    def _rows(self, key: str) -> list[int]:
        rows, row = [], self._last_row.get(key, _NO_ROW)
        while row != _NO_ROW:
            rows.append(row)
            row = self._earlier_row[row]
        return rows[::-1]

    def _entry(self, row: int) -> Entry:
        return Entry(self._spellings[row], tuple(self._phones[row].split()), self._weights[row])

    def _search(
        self, trie: Trie, profile: EditProfile, n: int, frequency_weight: float, beam: float, max_active: int
    ) -> list[Match]:
        self.prepare()
        found = trie.search(*profile.by_byte(), profile.swap, frequency_weight, n, beam, MAX_EXPANSIONS, max_active)
        return [Match(self._entry(row), score, self._log_frequencies[row]) for row, score in found]
