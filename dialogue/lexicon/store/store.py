"""Beside the words, the store keeps registered directories, short-lived records and a secret."""

import hashlib
import secrets
import time
import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.lexicon.store.checks import check_name, check_tenant
from dialogue.lexicon.store.database import Database, DatabaseConnection
from dialogue.lexicon.store.words import WordStore
from dialogue.limits import MAX_DIRECTORY_NAMES, check_at_most
from dialogue.text.words import clean_word

_SECRET = "SELECT secret FROM spellneme_secrets WHERE name = 'replicas'"


class Record(NamedTuple):
    """Kept for `seconds`, or until the lexicon of that name is erased."""

    kind: str
    id: str
    data: bytes
    seconds: float
    lexicon: str = ""


class Store(WordStore):
    """Every write can be repeated safely. While the database is down, each method raises UnavailableError."""

    def __init__(self, database: Database) -> None:
        super().__init__(database)
        self._secret = b""

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def description(self) -> str:
        """Where the store is. It holds no password."""
        return self._database.description

    def close(self) -> None:
        self._database.close()

    def ping(self) -> None:
        """Connect now, creating or migrating the tables if need be."""
        self._database.read(lambda connection: connection.query("SELECT 1 FROM spellneme_schema"))

    def limit_write_wait(self, seconds: float) -> None:
        """How long a write waits for other writers before it fails."""
        self._database.write_wait_seconds = seconds

    def check_writable(self) -> None:
        """Make a real write, which also drops the records that have expired. Only that shows a full disk or a lock."""

        def write(connection: DatabaseConnection) -> bytes:
            connection.change("DELETE FROM spellneme_lexicons WHERE id = 0")
            connection.change("DELETE FROM spellneme_entries WHERE lexicon = 0")
            connection.change("DELETE FROM spellneme_records WHERE expires <= ?", [time.time()])
            _put_records(connection, "", [Record("health", secrets.token_hex(8), b"", 0)])
            return _first_secret(connection)

        self._secret = self._database.write(write)

    def put_directory(self, tenant: str, directory_id: str, names: Iterable[str]) -> int:
        """Register or replace a list of expected names. Returns how many distinct ones it has."""
        key = _directory_key(tenant, directory_id)
        distinct = dict.fromkeys(map(clean_word, names))
        check_at_most(len(distinct), MAX_DIRECTORY_NAMES, "names in a directory")
        if not distinct:
            raise InvalidInputError(f"the directory {directory_id!r} has no names")
        text = "\n".join(distinct).encode()
        self._change(
            "INSERT INTO spellneme_directories VALUES (?, ?, ?, ?)"
            " ON CONFLICT (tenant, id) DO UPDATE SET digest = excluded.digest, names = excluded.names",
            [*key, hashlib.sha256(text).hexdigest(), zlib.compress(text, 1)],
        )
        return len(distinct)

    def directory_digest(self, tenant: str, directory_id: str) -> str:
        """It changes when the names do."""
        return str(self._directory_column("digest", tenant, directory_id))

    def directory_names(self, tenant: str, directory_id: str) -> list[str]:
        packed = self._directory_column("names", tenant, directory_id)
        assert isinstance(packed, bytes)
        return zlib.decompress(packed).decode().split("\n")

    def remove_directory(self, tenant: str, directory_id: str) -> bool:
        key = _directory_key(tenant, directory_id)
        removed = self._change("DELETE FROM spellneme_directories WHERE tenant = ? AND id = ?", key)
        self._database.scrub()
        return bool(removed)

    def put_record(
        self, tenant: str, kind: str, record_id: str, data: bytes, seconds: float, lexicon: str = ""
    ) -> None:
        self.put_records(tenant, [Record(kind, record_id, data, seconds, lexicon)])

    def put_records(self, tenant: str, records: Sequence[Record]) -> None:
        """All or none."""
        self._database.write(lambda connection: _put_records(connection, tenant, records))

    def get_record(self, tenant: str, kind: str, record_id: str) -> bytes | None:
        statement = "SELECT data FROM spellneme_records WHERE tenant = ? AND kind = ? AND id = ? AND expires > ?"
        rows = self._query(statement, [*_record_key(tenant, kind, record_id), time.time()])
        return bytes(rows[0][0]) if rows else None

    def secret(self) -> bytes:
        """32 random bytes, made on first use and the same for every replica."""
        if not self._secret:
            rows = self._query(_SECRET, [])
            self._secret = bytes(rows[0][0]) if rows else self._database.write(_first_secret)
        return self._secret

    def _change(self, statement: str, values: list[object]) -> int:
        return self._database.write(lambda connection: connection.change(statement, values))

    def _directory_column(self, column: str, tenant: str, directory_id: str) -> object:
        statement = f"SELECT {column} FROM spellneme_directories WHERE tenant = ? AND id = ?"
        rows = self._query(statement, _directory_key(tenant, directory_id))
        if not rows:
            raise NotFoundError(f"no directory {directory_id!r} is registered")
        return rows[0][0]


def _first_secret(connection: DatabaseConnection) -> bytes:
    insert = "INSERT INTO spellneme_secrets VALUES ('replicas', ?) ON CONFLICT (name) DO NOTHING"
    connection.change(insert, [secrets.token_bytes(32)])
    return bytes(connection.query(_SECRET)[0][0])


def _put_records(connection: DatabaseConnection, tenant: str, records: Iterable[Record]) -> None:
    for kind, record_id, data, seconds, lexicon in records:
        key = _record_key(tenant, kind, record_id)
        connection.change(
            "INSERT INTO spellneme_records VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (tenant, kind, id)"
            " DO UPDATE SET lexicon_name = excluded.lexicon_name, expires = excluded.expires, data = excluded.data",
            [*key, check_name(lexicon, "lexicon's name", may_be_empty=True), time.time() + seconds, data],
        )


def _directory_key(tenant: str, directory_id: str) -> list[object]:
    return [check_tenant(tenant), check_name(directory_id, "directory's id")]


def _record_key(tenant: str, kind: str, record_id: str) -> list[object]:
    return [check_tenant(tenant), kind, check_name(record_id, "id")]
