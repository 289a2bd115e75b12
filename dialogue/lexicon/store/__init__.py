"""Learned words, and what else replicas share, in SQLite or PostgreSQL."""

import os
import re
from pathlib import Path

from dialogue.errors import InvalidInputError, UnavailableError
from dialogue.lexicon.store.sqlite import SqliteDatabase
from dialogue.lexicon.store.store import Record, Store
from dialogue.lexicon.store.words import MAX_PAGE_WORDS, DialogueLexicon, Page

__all__ = ["MAX_PAGE_WORDS", "DialogueLexicon", "Page", "Record", "Store", "open_store"]


def open_store(location: str | os.PathLike[str] | None = None) -> Store:
    """`location` is a file or a postgresql:// URL; by default SPELLNEME_DB, or a file in the user's data folder.

    Nothing is connected to or created until the store is first used.
    """
    location = os.fspath(location or os.environ.get("SPELLNEME_DB") or _default_file())
    url = re.match(r"([\w+]+)://", location)
    if not url:
        return Store(SqliteDatabase(Path(location).expanduser().absolute()))
    if url[1] not in ("postgresql", "postgres"):
        raise InvalidInputError(f"the store must be a file path or a postgresql:// URL, not {url[0]}")
    try:
        from dialogue.lexicon.store.postgres import PostgresDatabase
    except ImportError as error:
        raise UnavailableError("PostgreSQL needs an extra: pip install '.[postgres]' in Spellneme's folder") from error
    return Store(PostgresDatabase(location))


def _default_file() -> Path:
    import platformdirs

    return platformdirs.user_data_path("spellneme", appauthor=False) / "learned.db"
