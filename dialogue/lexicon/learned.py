"""Learned words and registered directories as searchable indexes, kept in step with the store."""

import itertools
import threading
import time
from abc import ABC, abstractmethod
from array import array
from collections import OrderedDict
from collections.abc import Callable, Collection, Iterable

import numpy as np

from dialogue.errors import NotFoundError, UnavailableError
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.index import WordIndex
from dialogue.lexicon.store import Store
from dialogue.lexicon.store.words import Version, bucket_of
from dialogue.lexicon.text_column import TextColumn
from dialogue.text.words import word_key

IndexNames = Callable[[Collection[str]], WordIndex]

MAX_INDEXES = 2000
MAX_INDEXED_WORDS = 3_000_000
_SECONDS_BETWEEN_RECONNECTS = 0.5


def index_spellings(names: Collection[str]) -> WordIndex:
    return WordIndex(Entry(name, ()) for name in names)


class LearnedWords:
    """Each call asks the store whether anything changed, so a word is heard on every replica from the next call on.

    While the store is down, an index that is already in memory is served as it last was.
    """

    def __init__(self, store: Store, index_names: IndexNames = index_spellings) -> None:
        """`index_names` builds a directory's index, and so decides how its names are pronounced."""
        self._store, self._index_names = store, index_names
        self._copies: OrderedDict[LexiconId | tuple[str, str], _Copy] = OrderedDict()
        self._lock = threading.Lock()
        self._next_attempt = 0.0

    def index(self, lexicon: LexiconId) -> WordIndex:
        lexicon = LexiconId(lexicon.name, lexicon.tenant)  # one copy serves every dialogue's view of it
        return self._current(lexicon, lambda: _LexiconCopy(self._store, lexicon))

    def directory(self, tenant: str, directory_id: str) -> WordIndex:
        key = (tenant, directory_id)
        return self._current(key, lambda: _DirectoryCopy(self._store, key, self._index_names))

    def _current(self, key: LexiconId | tuple[str, str], make: Callable[[], "_Copy"]) -> WordIndex:
        with self._lock:
            copy = self._copies[key] = self._copies.pop(key) if key in self._copies else make()
        earlier_failure = copy.failure
        with copy.lock:
            if copy.loaded and time.monotonic() < self._next_attempt:
                return copy.index
            if not copy.loaded and copy.failure and copy.failure is not earlier_failure:
                # It failed while we queued. Were each to try in turn, the last would wait for all.
                raise UnavailableError(str(copy.failure), reason=copy.failure.reason)
            try:
                changed = copy.refresh()
            except UnavailableError as error:
                copy.failure = error
                self._next_attempt = time.monotonic() + _SECONDS_BETWEEN_RECONNECTS
                if not copy.loaded:
                    raise
                return copy.index
            finally:
                if len(self._copies) > MAX_INDEXES:
                    self._drop_least_used()
            copy.loaded = True
            if changed:
                self._drop_least_used()
            return copy.index

    def _drop_least_used(self) -> None:
        with self._lock:
            words = sum(len(copy.index) for copy in self._copies.values())
            while len(self._copies) > (1 if words > MAX_INDEXED_WORDS else MAX_INDEXES):
                words -= len(self._copies.popitem(last=False)[1].index)


class _Copy(ABC):
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.index = WordIndex()
        self.loaded = False
        self.failure: UnavailableError | None = None

    @abstractmethod
    def refresh(self) -> bool:
        """Whether anything had changed."""


class _LexiconCopy(_Copy):
    def __init__(self, store: Store, lexicon: LexiconId) -> None:
        super().__init__()
        self._store, self._lexicon = store, lexicon
        self._version = Version()
        self._spellings: list[str] = []
        self._buckets = array("H")  # of each of the spellings

    def refresh(self) -> bool:
        # The version is read first: a write that slips in after it is then fetched twice, rather than never.
        version = self._store.version(self._lexicon)
        if version == self._version:
            return False
        if version.lexicon == self._version.lexicon and version.revision > self._version.revision:
            self._catch_up()
        else:  # new, erased, or restored from a backup
            fresh = _LexiconCopy(self._store, self._lexicon)
            fresh._replace_words(self._store.entries(self._lexicon))
            self.index, self._spellings, self._buckets = fresh.index, fresh._spellings, fresh._buckets
        self._version = version
        return True

    def _catch_up(self) -> None:
        changes = self._store.changes_since(self._version)
        self._replace_words(changes.entries)
        if changes.removed_buckets:
            rows = np.flatnonzero(np.isin(np.array(self._buckets), changes.removed_buckets))
            for spelling in {self._spellings[row] for row in rows}:
                remaining = self._store.get(self._lexicon, spelling)
                if remaining:
                    self._replace_words(remaining)
                else:
                    self.index.remove(spelling)

    def _replace_words(self, entries: Iterable[Entry]) -> None:
        for key, group in itertools.groupby(entries, lambda entry: word_key(entry.spelling)):
            distinct: dict[tuple[str, ...], Entry] = {}
            for entry in group:
                distinct.setdefault(entry.phones, entry)
            if key not in self.index:
                self._spellings.append(entry.spelling)
                self._buckets.append(bucket_of(key))
            elif self.index.lookup(key) == tuple(distinct.values()):
                continue
            else:
                self.index.remove(key)
            for entry in distinct.values():
                self.index.add(entry)


class _DirectoryCopy(_Copy):
    def __init__(self, store: Store, key: tuple[str, str], index_names: IndexNames) -> None:
        super().__init__()
        self._store, self._key, self._index_names = store, key, index_names
        self._digest = ""

    def refresh(self) -> bool:
        try:
            digest = self._store.directory_digest(*self._key)
        except NotFoundError:
            self.index, self._digest, self.loaded = WordIndex(), "", False
            raise
        if digest == self._digest:
            return False
        # The old index goes first, or both would be in memory at once. Those who want it are waiting for our lock.
        self.index, self._digest, self.loaded = WordIndex(), "", False
        names = TextColumn(self._store.directory_names(*self._key))
        self.index, self._digest = self._index_names(names), digest
        return True
