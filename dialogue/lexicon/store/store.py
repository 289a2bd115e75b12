"""Beside the words, the store keeps registered directories, short-lived records and a secret."""

import hashlib
import secrets
import time
import zlib
from collections.abc import Iterable

from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.lexicon.store.checks import check_name, check_tenant
from dialogue.lexicon.store.database import DatabaseConnection
from dialogue.lexicon.store.words import WordStore
from dialogue.limits import MAX_DIRECTORY_NAMES, check_at_most
from dialogue.text.words import clean_word


class Store(WordStore):
    """Every write can be repeated safely. While the database is down, each method raises UnavailableError."""

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def ping(self) -> None:
        """Connect now, creating or migrating the tables if need be."""
        self._database.read(lambda connection: connection.query("SELECT 1 FROM spellneme_schema"))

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
        """Keep `data` for `seconds`, or until the lexicon of that name is erased."""
        row = [*_record_key(tenant, kind, record_id), check_name(lexicon, "lexicon's name", may_be_empty=True)]
        self._change("DELETE FROM spellneme_records WHERE expires <= ?", [time.time()])
        self._change(
            "INSERT INTO spellneme_records VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (tenant, kind, id)"
            " DO UPDATE SET lexicon_name = excluded.lexicon_name, expires = excluded.expires, data = excluded.data",
            [*row, time.time() + seconds, data],
        )

    def get_record(self, tenant: str, kind: str, record_id: str) -> bytes | None:
        statement = "SELECT data FROM spellneme_records WHERE tenant = ? AND kind = ? AND id = ? AND expires > ?"
        rows = self._query(statement, [*_record_key(tenant, kind, record_id), time.time()])
        return bytes(rows[0][0]) if rows else None

    def secret(self) -> bytes:
        """32 random bytes, made on first use and the same for every replica."""

        def first_made(connection: DatabaseConnection) -> bytes:
            insert = "INSERT INTO spellneme_secrets VALUES ('replicas', ?) ON CONFLICT (name) DO NOTHING"
            connection.change(insert, [secrets.token_bytes(32)])
            return bytes(connection.query("SELECT secret FROM spellneme_secrets WHERE name = 'replicas'")[0][0])

        return self._database.write(first_made)

    def _change(self, statement: str, values: list[object]) -> int:
        return self._database.write(lambda connection: connection.change(statement, values))

    def _directory_column(self, column: str, tenant: str, directory_id: str) -> object:
        statement = f"SELECT {column} FROM spellneme_directories WHERE tenant = ? AND id = ?"
        rows = self._query(statement, _directory_key(tenant, directory_id))
        if not rows:
            raise NotFoundError(f"no directory {directory_id!r} is registered")
        return rows[0][0]


def _directory_key(tenant: str, directory_id: str) -> list[object]:
    return [check_tenant(tenant), check_name(directory_id, "directory's id")]


def _record_key(tenant: str, kind: str, record_id: str) -> list[object]:
    return [check_tenant(tenant), kind, check_name(record_id, "id")]
