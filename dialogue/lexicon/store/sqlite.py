"""The store as one file, which the processes of one machine can share."""

import sqlite3
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, ClassVar

from dialogue.errors import IncompatibleFormatError, SpellnemeError
from dialogue.lexicon.store.database import Database, DatabaseConnection, Values

_WAIT_FOR_WRITER_SECONDS = 30


class _Connection:
    def __init__(self, path: Path) -> None:
        self._sqlite = sqlite3.connect(path, _WAIT_FOR_WRITER_SECONDS, isolation_level=None, check_same_thread=False)

    def query(self, statement: str, values: Values = ()) -> list[Any]:
        return self._sqlite.execute(statement, values).fetchall()

    def change(self, statement: str, values: Values = ()) -> int:
        return self._sqlite.execute(statement, values).rowcount

    def change_each(self, statement: str, rows: Iterable[Values]) -> None:
        self._sqlite.executemany(statement, rows)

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
    begin = "BEGIN IMMEDIATE"

    def __init__(self, path: Path) -> None:
        super().__init__(str(path))
        self._path = path

    def exists(self) -> bool:
        return self._path.exists()

    def scrub(self) -> None:
        self.read(lambda connection: connection.query("PRAGMA wal_checkpoint(TRUNCATE)"))

    def _connect(self) -> DatabaseConnection:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            # Closing any descriptor of the file would drop this process's locks on it, so never open one that exists.
            self._path.touch(0o600, exist_ok=False)
        except OSError as error:
            if not self.exists():
                raise self._explain(OSError(f"{error.strerror}; set SPELLNEME_DB to a file you can write")) from error
        connection = _Connection(self._path)
        try:
            _use_write_ahead_log(connection)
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


def _use_write_ahead_log(connection: DatabaseConnection) -> None:
    """Readers then never wait for a writer. SQLite does not wait its turn to make this change, so we do."""
    deadline = time.monotonic() + _WAIT_FOR_WRITER_SECONDS
    while True:
        try:
            connection.query("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
