"""A project is one SQLite file. Its history only grows, and each verdict is on the disk before the next word shows."""

import dataclasses
import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dialogue.bootstrap.records import AlignedEntry, Decision, ProjectSettings, ProjectWord, Verdict
from dialogue.errors import IncompatibleFormatError, InvalidInputError, NotFoundError, UnavailableError
from dialogue.lexicon.entry import LexiconId
from dialogue.phonology.phones import Phones

FORMAT_VERSION = 1
STALE = "STALE"

_APPLICATION_ID = int.from_bytes(b"Spbo", "big")
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE settings (json TEXT NOT NULL);
CREATE TABLE phones (symbol TEXT PRIMARY KEY, ipa TEXT, recording BLOB);
CREATE TABLE words (spelling TEXT PRIMARY KEY, given TEXT NOT NULL, seed INTEGER NOT NULL);
CREATE TABLE history (
    number INTEGER PRIMARY KEY, time TEXT NOT NULL, word TEXT NOT NULL, verdict TEXT NOT NULL,
    pronunciations TEXT NOT NULL, offered TEXT NOT NULL, foreseen_by TEXT NOT NULL
);
CREATE TABLE lessons (
    word TEXT, phones TEXT, sounds TEXT NOT NULL, suspicion REAL NOT NULL, checked_among INTEGER NOT NULL,
    PRIMARY KEY (word, phones)
) WITHOUT ROWID;
"""


class Project:
    """For one thread at a time. Other processes may have the file open too."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise NotFoundError(f"there is no project at {path}; start one with `spellneme bootstrap new`")
        self.path = path
        with self._explained():
            self._database = sqlite3.connect(path, timeout=30, check_same_thread=False)
        try:
            self._check_format()
            settings = json.loads(self._rows("SELECT json FROM settings")[0][0])
        except BaseException:
            self.close()
            raise
        self.settings = ProjectSettings(
            **{**settings, "taught": settings["taught"] and LexiconId(**settings["taught"])}
        )

    @classmethod
    def create(
        cls, path: Path, settings: ProjectSettings, phones: Mapping[str, str | None], words: list[ProjectWord]
    ) -> "Project":
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            raise InvalidInputError(f"{path} exists already; `spellneme bootstrap add` adds to a project") from None
        try:
            database = sqlite3.connect(path)
            database.executescript(_SCHEMA)
            with database:
                database.execute("INSERT INTO settings VALUES (?)", [json.dumps(dataclasses.asdict(settings))])
            database.close()
            project = cls(path)
            project.add(phones, words)
        except BaseException:
            path.unlink()
            raise
        return project

    def __enter__(self) -> "Project":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def add(self, phones: Mapping[str, str | None], words: Iterable[ProjectWord]) -> None:
        """`phones` gives the IPA of those that are written otherwise. Words that are here already stay as they are."""
        with self._explained(), self._database as database:
            database.executemany(
                "INSERT INTO phones (symbol, ipa) VALUES (?, ?)"
                " ON CONFLICT (symbol) DO UPDATE SET ipa = coalesce(excluded.ipa, ipa)",
                phones.items(),
            )
            database.executemany(
                "INSERT OR IGNORE INTO words VALUES (?, ?, ?)",
                ((word.spelling, _joined(word.given), word.seed) for word in words),
            )

    def extent(self) -> tuple[int, int, int]:
        """The numbers of phones, words and lines of history: between them they change with every edit."""
        counts = (f"(SELECT coalesce(max(rowid), 0) FROM {table})" for table in ("phones", "words", "history"))
        phones, words, history = self._rows(f"SELECT {', '.join(counts)}")[0]
        return phones, words, history

    def phones(self) -> dict[str, str | None]:
        return dict(self._rows("SELECT symbol, ipa FROM phones ORDER BY rowid"))

    def words(self) -> list[ProjectWord]:
        rows = self._rows("SELECT spelling, given, seed FROM words ORDER BY rowid")
        return [ProjectWord(spelling, _split(given), bool(seed)) for spelling, given, seed in rows]

    def history(self) -> list[Decision]:
        return [
            Decision(
                time=time,
                word=word,
                verdict=Verdict(verdict),
                pronunciations=_split(pronunciations),
                offered=tuple(offered.split()),
                foreseen_by=tuple(foreseen_by.split()),
            )
            for _, time, word, verdict, pronunciations, offered, foreseen_by in self._rows(
                "SELECT * FROM history ORDER BY number"
            )
        ]

    def append(self, number: int, decision: Decision, alignments: Iterable[AlignedEntry] = ()) -> None:
        """`number` is the line's place in the history, from 1; it is refused if another process took it first."""
        fields = (_joined(decision.pronunciations), " ".join(decision.offered), " ".join(decision.foreseen_by))
        with self._explained(), self._database as database:
            database.execute(
                "INSERT INTO history VALUES (?, ?, ?, ?, ?, ?, ?)",
                (number, decision.time, decision.word, decision.verdict.value, *fields),
            )
            self._write_alignments(alignments)

    def alignments(self) -> dict[tuple[str, Phones], AlignedEntry]:
        alignments = (
            AlignedEntry(word, tuple(phones.split()), tuple(sounds.split("\t")), suspicion, checked_among)
            for word, phones, sounds, suspicion, checked_among in self._rows("SELECT * FROM lessons")
        )
        return {(aligned.word, aligned.phones): aligned for aligned in alignments}

    def save_alignments(self, alignments: Iterable[AlignedEntry]) -> None:
        with self._explained(), self._database:
            self._write_alignments(alignments)

    def recordings(self) -> dict[str, bytes]:
        return dict(self._rows("SELECT symbol, recording FROM phones WHERE recording IS NOT NULL"))

    def save_recording(self, phone: str, wav: bytes | None) -> None:
        with self._explained(), self._database as database:
            database.execute("UPDATE phones SET recording = ? WHERE symbol = ?", (wav, phone))

    def _write_alignments(self, alignments: Iterable[AlignedEntry]) -> None:
        self._database.executemany(
            "INSERT OR REPLACE INTO lessons VALUES (?, ?, ?, ?, ?)",
            ((it.word, " ".join(it.phones), "\t".join(it.sounds), it.suspicion, it.checked_among) for it in alignments),
        )

    def _check_format(self) -> None:
        if self._rows("PRAGMA application_id")[0][0] != _APPLICATION_ID:
            raise IncompatibleFormatError(f"{self.path} is not a project made by `spellneme bootstrap new`")
        version = self._rows("PRAGMA user_version")[0][0]
        if version > FORMAT_VERSION:
            raise IncompatibleFormatError(
                f"{self.path} has project format {version} and this release reads {FORMAT_VERSION}; upgrade spellneme"
            )

    def _rows(self, query: str) -> list[Any]:
        with self._explained():
            return self._database.execute(query).fetchall()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.IntegrityError as error:
            raise InvalidInputError(f"{self.path} was just changed from elsewhere; try again", reason=STALE) from error
        except sqlite3.OperationalError as error:
            raise UnavailableError(f"cannot use {self.path}: {error}") from error
        except sqlite3.DatabaseError as error:
            raise IncompatibleFormatError(f"{self.path} is damaged, or is not a project: {error}") from error


def _joined(pronunciations: Iterable[Phones]) -> str:
    return "\t".join(" ".join(phones) for phones in pronunciations)


def _split(text: str) -> tuple[Phones, ...]:
    return tuple(tuple(phones.split()) for phones in text.split("\t") if phones)
