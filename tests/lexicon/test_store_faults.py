"""The store beside a stuck writer, a backup, a pooler and a frozen backend."""

import os
import queue
import random
import signal
import sqlite3
import string
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from dialogue.errors import InvalidInputError, UnavailableError
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.lexicon.store import DialogueLexicon, open_store
from dialogue.lexicon.store.database import before_writing
from tests.fixtures.postgres import write_lock

ANN = LexiconId("ann")
NAME = Entry("Featherstonehaugh", ("F", "AE1", "N", "SH", "AO2"))


def on_disk(folder):
    """Read by another process: closing the file here would drop this one's locks on it."""
    return subprocess.run(["cat", *folder.iterdir()], capture_output=True, check=True).stdout


def test_reads_and_the_secret_wait_for_no_writer(location, store, replica):
    store.add(ANN, [NAME])
    secret, waiting = store.secret(), queue.SimpleQueue()

    def write():
        before_writing.set(lambda: waiting.put(True))
        return replica.add(ANN, [NAME])

    with ThreadPoolExecutor(12) as pool:
        with write_lock(location):
            writes = [pool.submit(write) for _ in range(12)]
            assert all(waiting.get() for _ in writes)
            assert (replica.get(ANN, NAME.spelling), replica.secret()) == ((NAME,), secret)
            assert not any(each.done() for each in writes)
        assert [each.result() for each in writes] == [0] * 12


def test_a_locked_store_is_not_writable(location, store):
    store.check_writable()
    store.limit_write_wait(0.05)
    with write_lock(location), pytest.raises(UnavailableError, match="lock"):
        store.check_writable()
    store.limit_write_wait(30)
    store.check_writable()


def test_a_read_only_server_is_not_writable(postgres):
    url = postgres.new_database()
    with open_store(url) as store:
        store.ping()
    read_only = open_store(f"{url}?options=-cdefault_transaction_read_only%3Don")
    with read_only, pytest.raises(UnavailableError, match="read-only"):
        read_only.check_writable()


def test_expired_records_leave_the_file(tmp_path):
    with open_store() as store:
        store.put_record("", "call", "1", b"Featherstonehaugh", -1)
        store.check_writable()
        store.remove(ANN, "anything")
        assert b"Featherstonehaugh" not in on_disk(tmp_path)


def test_erasure_fails_while_a_reader_keeps_the_word_in_the_file(tmp_path):
    with open_store() as store, closing(sqlite3.connect(tmp_path / "learned.db")) as backup:
        store.add(ANN, [NAME])
        store.limit_write_wait(0.1)
        backup.execute("BEGIN")
        backup.execute("SELECT * FROM spellneme_entries").fetchall()
        with pytest.raises(UnavailableError) as caught:
            store.erase(ANN)
        assert (caught.value.reason, store.get(ANN, NAME.spelling)) == ("ERASURE_INCOMPLETE", ())
        backup.rollback()
        store.erase(ANN)
        assert b"eatherstone" not in on_disk(tmp_path)


def test_erasure_leaves_no_copy_of_a_row_that_moved_between_pages(tmp_path):
    rng = random.Random(0)
    with open_store() as store:
        store.ping()
        store._database.read(lambda connection: connection.query("PRAGMA synchronous = OFF"))
        for owner in rng.choices(range(150), k=1500):
            starts = ("".join(rng.choices(string.ascii_lowercase, k=rng.randrange(3, 12))) for _ in range(5))
            store.add(LexiconId(f"of{owner}x"), [Entry(f"{start}of{owner}x", ("A",)) for start in starts])
        for owner in rng.sample(range(150), 60):
            store.erase(LexiconId(f"of{owner}x"))
            assert b"of%dx" % owner not in on_disk(tmp_path)


@pytest.mark.parametrize("take_away", [lambda store: store.erase(ANN), lambda store: store.remove(ANN, NAME.spelling)])
def test_a_dialogue_stores_its_word_once(store, replica, take_away):
    first, later = (DialogueLexicon("ann", "", dialogue_id) for dialogue_id in (b"first", b"later"))
    assert [store.add(first, [NAME]), replica.add(first, [NAME])] == [1, 0]
    take_away(store)
    version = store.version(ANN)
    with pytest.raises(InvalidInputError, match="since been erased"):
        replica.add(first, [NAME])
    assert (store.get(ANN, NAME.spelling), store.version(ANN)) == ((), version)
    assert replica.add(later, [NAME]) == 1


def test_replicas_share_one_backend_behind_pgbouncer(postgres):
    with postgres.pooler(postgres.new_database()) as url, open_store(url) as one, open_store(url) as other:
        for number in range(12):
            for store, spelling in ((one, f"a{number}"), (other, f"b{number}")):
                assert store.add(ANN, [Entry(spelling, NAME.phones), NAME]) >= 1
                assert store.get(ANN, spelling)
                store.check_writable()
        assert one.erase(ANN) == 25


@pytest.mark.parametrize("operation", [lambda store: store.ping(), lambda store: store.add(ANN, [NAME])])
def test_a_frozen_backend_is_given_up_on(postgres, monkeypatch, operation):
    with open_store(postgres.new_database()) as store:
        store.ping()
        backend = store._database.read(lambda connection: connection.query("SELECT pg_backend_pid()"))[0][0]
        os.kill(backend, signal.SIGSTOP)
        try:
            with monkeypatch.context() as impatient:
                impatient.setattr("dialogue.lexicon.store.postgres._ANSWER_SECONDS", 0.2)
                impatient.setattr(store._database, "_worth_retrying", lambda error: False)
                with pytest.raises(UnavailableError, match="no answer"):
                    operation(store)
            operation(store)
        finally:
            os.kill(backend, signal.SIGCONT)
