"""The store's learned words, and the record of changes by which replicas follow them."""

import base64
import hashlib
import time
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.store.checks import check_entry, check_lexicon
from dialogue.lexicon.store.database import Database, DatabaseConnection
from dialogue.limits import check_at_most
from dialogue.phonology.phones import Phones
from dialogue.text.words import clean_word, word_key

MAX_PAGE_WORDS = 1000
_TOKEN_PREFIX = b"after:"
_RECEIPT_SECONDS = 24 * 3600
_DELETED_AT_A_TIME = 50_000  # a database that takes seconds over one statement is taken for frozen
_LEXICON = "(SELECT id FROM spellneme_lexicons WHERE tenant = ? AND name = ?)"
_SELECT = "SELECT word_key, spelling, phones, weight FROM spellneme_entries"
_BEST_FIRST = "ORDER BY word_key, weight DESC, revision DESC, place"


@dataclass(frozen=True, slots=True)
class DialogueLexicon(LexiconId):
    """A lexicon as one dialogue writes to it: a confirmation that is sent again stores nothing again."""

    dialogue_id: bytes = b""
    """Random and never stored, so that a receipt, which is a hash of it and the word, tells nothing of the word."""


class Page(NamedTuple):
    entries: tuple[Entry, ...]
    next_token: str
    """Empty on the last page."""


class Version(NamedTuple):
    """Of one lexicon. Zeros if it has never been written to, or was erased."""

    lexicon: int = 0
    revision: int = 0


class Changes(NamedTuple):
    entries: list[Entry]
    """Every pronunciation of each word that was added to, best first."""
    removed_buckets: list[int]
    """Words with these values of `bucket_of` may have lost pronunciations."""


def bucket_of(key: str) -> int:
    return zlib.crc32(key.encode()) & 0xFFFF


class WordStore:
    """A word's pronunciations come best first: by weight, then the most recently taught."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, lexicon: LexiconId, entries: Iterable[Entry]) -> int:
        """All or none, and on disk when this returns. Returns how many were not there already."""
        names = check_lexicon(lexicon)
        weights: dict[tuple[str, str, str], float] = {}
        for spelling, phones, weight in map(check_entry, entries):
            weights.setdefault((word_key(spelling), spelling, phones), weight)

        def insert(connection: DatabaseConnection) -> int:
            number, revision = connection.query(
                "INSERT INTO spellneme_lexicons (tenant, name, revision) VALUES (?, ?, 1) ON CONFLICT (tenant, name)"
                " DO UPDATE SET revision = spellneme_lexicons.revision + 1 RETURNING id, revision",
                names,
            )[0]
            if isinstance(lexicon, DialogueLexicon) and _is_repeated(connection, lexicon, number, weights):
                return 0
            connection.change_each(
                "INSERT INTO spellneme_entries VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
                " ON CONFLICT (lexicon, word_key, spelling, phones)"
                " DO UPDATE SET weight = excluded.weight, revision = excluded.revision, place = excluded.place",
                ((number, *row, weights[row], revision, revision, place) for place, row in enumerate(weights)),
            )
            new = "SELECT count(*) FROM spellneme_entries WHERE lexicon = ? AND revision = ? AND first_revision = ?"
            return int(connection.query(new, [number, revision, revision])[0][0])

        return self._database.write(insert) if weights else 0

    def get(self, lexicon: LexiconId, spelling: str) -> tuple[Entry, ...]:
        values = [*check_lexicon(lexicon), word_key(clean_word(spelling))]
        statement = f"{_SELECT} WHERE lexicon = {_LEXICON} AND word_key = ? {_BEST_FIRST}"
        return tuple(map(_entry, self._query(statement, values)))

    def page(self, lexicon: LexiconId, size: int = 100, token: str = "") -> Page:
        """Up to `size` words, in order. Words added or removed meanwhile make no other word repeat or go missing."""
        if size < 1:
            raise InvalidInputError(f"a page must hold at least 1 word, not {size}")
        check_at_most(size, MAX_PAGE_WORDS, "words in a page")
        after = [*check_lexicon(lexicon), _read_token(token)]
        where = f"WHERE lexicon = {_LEXICON} AND word_key > ?"
        keys = f"SELECT DISTINCT word_key FROM spellneme_entries {where} ORDER BY word_key LIMIT ?"
        statement = f"{_SELECT} {where} AND word_key <= (SELECT max(word_key) FROM ({keys}) AS page) {_BEST_FIRST}"
        rows = self._query(statement, [*after, *after, size + 1])
        if len({row[0] for row in rows}) <= size:
            return Page(tuple(map(_entry, rows)), "")
        rows = [row for row in rows if row[0] != rows[-1][0]]
        return Page(tuple(map(_entry, rows)), base64.urlsafe_b64encode(_TOKEN_PREFIX + rows[-1][0].encode()).decode())

    def entries(self, lexicon: LexiconId) -> Iterator[Entry]:
        page = self.page(lexicon, MAX_PAGE_WORDS)
        yield from page.entries
        while page.next_token:
            page = self.page(lexicon, MAX_PAGE_WORDS, page.next_token)
            yield from page.entries

    def remove(self, lexicon: LexiconId, spelling: str, phones: Phones | None = None) -> int:
        """Remove a word, or just one of its pronunciations. Returns how many pronunciations went."""
        names, key = check_lexicon(lexicon), word_key(clean_word(spelling))
        only = [] if phones is None else [check_entry(Entry(spelling, phones))[1]]

        def delete(connection: DatabaseConnection) -> int:
            number, revision = _next_version(connection, names)
            where = "lexicon = ? AND word_key = ?" + (" AND phones = ?" if only else "")
            removed = connection.change(f"DELETE FROM spellneme_entries WHERE {where}", [number, key, *only])
            if removed:
                connection.change(
                    "INSERT INTO spellneme_removals VALUES (?, ?, ?)"
                    " ON CONFLICT (lexicon, bucket) DO UPDATE SET revision = excluded.revision",
                    [number, bucket_of(key), revision],
                )
            return removed

        removed = self._database.write(delete)
        self._database.tidy()
        return removed

    def erase(self, lexicon: LexiconId) -> int:
        """Delete a lexicon's words, its name and its call records. Returns how many pronunciations went."""
        names = check_lexicon(lexicon)

        def delete(connection: DatabaseConnection) -> int:
            number, _ = _next_version(connection, names)
            connection.change("DELETE FROM spellneme_records WHERE tenant = ? AND lexicon_name = ?", names)
            connection.change("DELETE FROM spellneme_removals WHERE lexicon = ?", [number])
            connection.change("DELETE FROM spellneme_lexicons WHERE id = ?", [number])
            some = f"SELECT word_key FROM spellneme_entries WHERE lexicon = ? LIMIT {_DELETED_AT_A_TIME}"
            statement = f"DELETE FROM spellneme_entries WHERE lexicon = ? AND word_key IN ({some})"
            return sum(iter(lambda: connection.change(statement, [number, number]), 0))

        erased = self._database.write(delete)
        self._database.scrub()
        return erased

    def version(self, lexicon: LexiconId) -> Version:
        statement = "SELECT id, revision FROM spellneme_lexicons WHERE tenant = ? AND name = ?"
        rows = self._query(statement, check_lexicon(lexicon))
        return Version(*rows[0]) if rows else Version()

    def changes_since(self, version: Version) -> Changes:
        newer = "WHERE lexicon = ? AND revision > ?"
        changed = f"SELECT word_key FROM spellneme_entries {newer}"
        statement = f"{_SELECT} WHERE lexicon = ? AND word_key IN ({changed}) {_BEST_FIRST}"
        entries = self._query(statement, [version.lexicon, *version])
        buckets = self._query(f"SELECT bucket FROM spellneme_removals {newer}", version)
        return Changes([_entry(row) for row in entries], [bucket for (bucket,) in buckets])

    def _query(self, statement: str, values: Iterable[object]) -> list[Any]:
        """Reading does not create the file, so a user who teaches nothing needs nowhere to write."""
        row = tuple(values)
        return self._database.read(lambda db: db.query(statement, row)) if self._database.exists() else []


def _next_version(connection: DatabaseConnection, names: tuple[str, str]) -> Version:
    """This locks the lexicon's row, so that its writes commit in the order of their revisions."""
    statement = "UPDATE spellneme_lexicons SET revision = revision + 1 WHERE tenant = ? AND name = ?"
    rows = connection.query(f"{statement} RETURNING id, revision", names)
    return Version(*rows[0]) if rows else Version()


def _is_repeated(
    connection: DatabaseConnection, lexicon: DialogueLexicon, number: int, rows: Iterable[tuple[str, str, str]]
) -> bool:
    """Leaves a receipt the first time. It names no lexicon, so that it outlives an erasure."""
    receipt = hashlib.sha256(lexicon.dialogue_id + "\n".join(key for key, _, _ in rows).encode()).hexdigest()
    insert = "INSERT INTO spellneme_records VALUES (?, 'receipt', ?, '', ?, ?) ON CONFLICT DO NOTHING"
    if connection.change(insert, [lexicon.tenant, receipt, time.time() + _RECEIPT_SECONDS, b""]):
        return False
    word = "SELECT spelling, phones FROM spellneme_entries WHERE lexicon = ? AND word_key = ?"
    stored = {row: connection.query(word, [number, row[0]]) for row in rows}
    if not all(stored.values()):
        raise InvalidInputError(
            "this dialogue's word was stored before, and has since been erased; start a new dialogue", reason="ERASED"
        )
    return all(row[1:] in found for row, found in stored.items())


def _entry(row: tuple[str, str, str, float]) -> Entry:
    return Entry(row[1], tuple(row[2].split()), row[3])


def _read_token(token: str) -> str:
    try:
        data = base64.b64decode(token, b"-_", validate=True)
        if not token or (data.startswith(_TOKEN_PREFIX) and b"\0" not in data):
            return data.removeprefix(_TOKEN_PREFIX).decode()
    except ValueError:
        pass
    raise InvalidInputError("the page token is not one that a page gave", reason="BAD_PAGE_TOKEN")
