"""The store as one file, which the processes of one machine can share."""

import sqlite3
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from dialogue.errors import IncompatibleFormatError, SpellnemeError, UnavailableError
from dialogue.lexicon.store.database import Database, DatabaseConnection, Values

_CHECKPOINT_SECONDS = 0.05  # a checkpoint keeps writers out while it waits for readers, so it tries in short bursts


class _Connection:
    def __init__(self, path: Path, wait_seconds: float) -> None:
        self._sqlite = sqlite3.connect(path, wait_seconds, isolation_level=None, check_same_thread=False)

    def query(self, statement: str, values: Values = ()) -> list[Any]:
        return self._sqlite.execute(statement, values).fetchall()

    def change(self, statement: str, values: Values = ()) -> int:
        return self._sqlite.execute(statement, values).rowcount

    def change_each(self, statement: str, rows: Iterable[Values]) -> None:
        self._sqlite.executemany(statement, rows)

    def begin(self, seconds: float) -> None:
        _waiting(self, seconds, "BEGIN IMMEDIATE")

    def close(self) -> None:
        self._sqlite.close()


class SqliteDatabase(Database):
    driver_error = sqlite3.Error
    dialect: ClassVar[Mapping[str, str]] = {
        "serial": "INTEGER PRIMARY KEY AUTOINCREMENT",
        "key": "TEXT",
        "bytes": "BLOB",
        "clustered": " WITHOUT ROWID",
    }

    def __init__(self, path: Path) -> None:
        super().__init__(str(path))
        self._path = path

    def exists(self) -> bool:
        return self._path.exists()

    def scrub(self) -> None:
        """secure_delete misses the copies that rows leave when they move between pages, so the file is rebuilt."""
        try:
            with self._turn_to_write() as deadline:
                self._empty_log(deadline)  # first, or each attempt that a reader spoils would add the file to the log
                self.read(lambda connection: _waiting(connection, deadline - time.monotonic(), "VACUUM"))
                self._empty_log(time.monotonic() + self.write_wait_seconds)
        except UnavailableError as error:
            cause = error.__cause__ or "another program, such as a backup, is using it"
            raise UnavailableError(
                f"the words are out of use, but the store's file may still hold them ({cause}); try again",
                reason="ERASURE_INCOMPLETE",
            ) from error

    def tidy(self) -> None:
        with suppress(UnavailableError):
            self._empty_log(time.monotonic())

    def _empty_log(self, deadline: float) -> None:
        def is_busy(connection: DatabaseConnection) -> bool:
            return bool(_waiting(connection, _CHECKPOINT_SECONDS, "PRAGMA wal_checkpoint(TRUNCATE)")[0][0])

        while self.read(is_busy):
            if time.monotonic() > deadline:
                raise UnavailableError("the write-ahead log is in use")
            time.sleep(4 * _CHECKPOINT_SECONDS)

    def _connect(self) -> DatabaseConnection:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            # Closing any descriptor of the file would drop this process's locks on it, so never open one that exists.
            self._path.touch(0o600, exist_ok=False)
        except OSError as error:
            if not self.exists():
                raise self._explain(OSError(f"{error.strerror}; set SPELLNEME_DB to a file you can write")) from error
        connection = _Connection(self._path, self.write_wait_seconds)
        try:
            _use_write_ahead_log(connection, self.write_wait_seconds)
            connection.query("PRAGMA synchronous = FULL")
            connection.query("PRAGMA secure_delete = ON")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def _has_table(self, connection: DatabaseConnection, table: str) -> bool:
        return bool(connection.query("SELECT 1 FROM sqlite_master WHERE name = ?", [table]))

    def _lock_schema(self, connection: DatabaseConnection) -> None:
        """BEGIN IMMEDIATE has locked the whole file."""

    def _worth_retrying(self, error: Exception) -> bool:
        return False

    def _explain(self, error: Exception) -> SpellnemeError:
        if type(error) is sqlite3.DatabaseError:
            return IncompatibleFormatError(f"the store {self.description} is damaged, or is not a store: {error}")
        return super()._explain(error)


def _waiting(connection: DatabaseConnection, seconds: float, statement: str) -> list[Any]:
    """Run one statement with its own limit on waiting for locks."""
    usual = connection.query("PRAGMA busy_timeout")[0][0]
    connection.query(f"PRAGMA busy_timeout = {round(seconds * 1000)}")
    try:
        return connection.query(statement)
    finally:
        connection.query(f"PRAGMA busy_timeout = {usual}")


def _use_write_ahead_log(connection: DatabaseConnection, seconds: float) -> None:
    """Readers then never wait for a writer. SQLite does not wait its turn to make this change, so we do."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            connection.query("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
