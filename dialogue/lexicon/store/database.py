"""What SQLite and PostgreSQL share: pooled connections, transactions, a retry and migration."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Protocol, TypeVar

from dialogue.errors import IncompatibleFormatError, SpellnemeError, UnavailableError
from dialogue.lexicon.store import schema

T = TypeVar("T")
Values = Sequence[object]

_MAX_CONNECTIONS = 8
_WAIT_FOR_CONNECTION_SECONDS = 30


class DatabaseConnection(Protocol):
    """Statements mark their values with `?`. Outside a transaction each is committed at once."""

    def query(self, statement: str, values: Values = ()) -> list[Any]: ...

    def change(self, statement: str, values: Values = ()) -> int:
        """Returns the number of rows changed."""

    def change_each(self, statement: str, rows: Iterable[Values]) -> None: ...

    def close(self) -> None: ...


class Database(ABC):
    driver_error: ClassVar[type[Exception]]
    dialect: ClassVar[Mapping[str, str]]
    begin: ClassVar[str]

    def __init__(self, description: str) -> None:
        self.description = description
        """Safe to show: it holds no password."""
        self._idle: list[DatabaseConnection] = []
        self._lock = threading.Lock()
        self._slots = threading.BoundedSemaphore(_MAX_CONNECTIONS)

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
        """Leave as little of deleted rows on disk as the database allows."""

    def read(self, work: Callable[[DatabaseConnection], T]) -> T:
        if not self._slots.acquire(timeout=_WAIT_FOR_CONNECTION_SECONDS):
            raise self._explain(TimeoutError("every connection is busy"))
        try:
            return self._run(work)
        except self.driver_error as error:
            raise self._explain(error) from error
        finally:
            self._slots.release()

    def write(self, work: Callable[[DatabaseConnection], T]) -> T:
        """All or nothing, and on disk when it returns. `work` may be run twice, so it must be idempotent."""
        return self.read(lambda connection: self._in_transaction(connection, work))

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

    def _in_transaction(self, connection: DatabaseConnection, work: Callable[[DatabaseConnection], T]) -> T:
        connection.change(self.begin)
        result = work(connection)
        connection.change("COMMIT")
        return result

    def _migrate(self, connection: DatabaseConnection) -> None:
        if self._version(connection) < len(schema.MIGRATIONS):
            self._in_transaction(connection, self._apply_migrations)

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
