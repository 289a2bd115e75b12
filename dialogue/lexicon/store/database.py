"""What SQLite and PostgreSQL share: pooled connections, transactions, a retry and migration."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ClassVar, Protocol, TypeVar

from dialogue.errors import IncompatibleFormatError, SpellnemeError, UnavailableError
from dialogue.lexicon.store import schema

T = TypeVar("T")
Values = Sequence[object]

_MAX_CONNECTIONS = 8
_MAX_WRITERS = 4  # the other connections are kept for readers, however many writers wait
_WRITE_WAIT_SECONDS = 30.0

before_writing: ContextVar[Callable[[], None]] = ContextVar("before_writing", default=lambda: None)
"""Called as a thread begins to wait its turn to write, so that a server can give its place at the CPU to another."""


class DatabaseConnection(Protocol):
    """Statements mark their values with `?`. Outside a transaction each is committed at once."""

    def query(self, statement: str, values: Values = ()) -> list[Any]: ...

    def change(self, statement: str, values: Values = ()) -> int:
        """Returns the number of rows changed."""

    def change_each(self, statement: str, rows: Iterable[Values]) -> None: ...

    def begin(self, seconds: float) -> None:
        """Open a transaction for writing, which waits at most this long for another writer."""

    def close(self) -> None: ...


class Database(ABC):
    driver_error: ClassVar[type[Exception]]
    dialect: ClassVar[Mapping[str, str]]

    def __init__(self, description: str) -> None:
        self.description = description
        """Safe to show: it holds no password."""
        self.write_wait_seconds = _WRITE_WAIT_SECONDS
        self._idle: list[DatabaseConnection] = []
        self._lock = threading.Lock()
        self._slots = threading.BoundedSemaphore(_MAX_CONNECTIONS)
        self._writers = threading.BoundedSemaphore(_MAX_WRITERS)

    @abstractmethod
    def _connect(self) -> DatabaseConnection: ...

    @abstractmethod
    def _has_table(self, connection: DatabaseConnection, table: str) -> bool: ...

    @abstractmethod
    def _lock_schema(self, connection: DatabaseConnection) -> None:
        """Until the transaction ends, so that replicas that start together migrate once."""

    @abstractmethod
    def _worth_retrying(self, error: Exception) -> bool: ...

    def _explain(self, error: Exception) -> SpellnemeError:
        # Only the first line: the rest may quote the row, and so a caller's name.
        cause = str(error).strip().partition("\n")[0]
        return UnavailableError(f"the store {self.description} is unavailable: {cause}", reason="STORE_UNAVAILABLE")

    def exists(self) -> bool:
        return True

    @abstractmethod
    def scrub(self) -> None:
        """Leave as little of deleted rows on disk as the database allows, or raise."""

    @abstractmethod
    def tidy(self) -> None:
        """The part of scrubbing that is cheap, and only if it can be done at once."""

    def read(self, work: Callable[[DatabaseConnection], T]) -> T:
        with self._holding(self._slots, "every connection is busy"):
            try:
                return self._run(work)
            except self.driver_error as error:
                raise self._explain(error) from error

    def write(self, work: Callable[[DatabaseConnection], T]) -> T:
        """All or nothing, and on disk when it returns. `work` may be run twice, so it must be idempotent."""
        with self._turn_to_write() as deadline:
            return self.read(lambda connection: self._in_transaction(connection, work, deadline - time.monotonic()))

    @contextmanager
    def _turn_to_write(self) -> Iterator[float]:
        """Yields the time, by `time.monotonic`, at which to stop waiting for other programs."""
        before_writing.get()()
        deadline = time.monotonic() + self.write_wait_seconds
        with self._holding(self._writers, "it is locked by another writer"):
            yield deadline

    @contextmanager
    def _holding(self, slots: threading.Semaphore, otherwise: str) -> Iterator[None]:
        if not slots.acquire(timeout=self.write_wait_seconds):
            raise self._explain(TimeoutError(otherwise))
        try:
            yield
        finally:
            slots.release()

    def close(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for connection in idle:
            connection.close()

    def _run(self, work: Callable[[DatabaseConnection], T]) -> T:
        with self._lock:
            pooled = self._idle.pop() if self._idle else None
        if pooled:
            try:
                return self._use(pooled, work)
            except self.driver_error as error:
                if not self._worth_retrying(error):
                    raise
                self.close()  # the server has probably restarted, so the other idle connections are dead too

        def migrate_and_work(connection: DatabaseConnection) -> T:
            self._migrate(connection)
            return work(connection)

        return self._use(self._connect(), migrate_and_work)

    def _use(self, connection: DatabaseConnection, work: Callable[[DatabaseConnection], T]) -> T:
        try:
            result = work(connection)
        except BaseException:
            connection.close()  # which rolls back
            raise
        with self._lock:
            self._idle.append(connection)
        return result

    def _in_transaction(
        self, connection: DatabaseConnection, work: Callable[[DatabaseConnection], T], seconds: float
    ) -> T:
        connection.begin(max(seconds, 0.001))  # to PostgreSQL, 0 means for ever
        result = work(connection)
        connection.change("COMMIT")
        return result

    def _migrate(self, connection: DatabaseConnection) -> None:
        if self._version(connection) < len(schema.MIGRATIONS):
            self._in_transaction(connection, self._apply_migrations, self.write_wait_seconds)

    def _apply_migrations(self, connection: DatabaseConnection) -> None:
        self._lock_schema(connection)
        connection.change(schema.VERSION_TABLE)
        for done in range(self._version(connection), len(schema.MIGRATIONS)):
            for statement in schema.MIGRATIONS[done]:
                connection.change(statement.format_map(self.dialect))
            connection.change("INSERT INTO spellneme_schema VALUES (?)", [done + 1])

    def _version(self, connection: DatabaseConnection) -> int:
        if not self._has_table(connection, "spellneme_schema"):
            return 0
        version: int = connection.query("SELECT coalesce(max(version), 0) FROM spellneme_schema")[0][0]
        if version > len(schema.MIGRATIONS):
            raise IncompatibleFormatError(
                f"the store {self.description} has schema version {version}, and this release reads up to "
                f"{len(schema.MIGRATIONS)}; upgrade Spellneme"
            )
        return version
