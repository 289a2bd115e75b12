"""The result of each capture, kept in the store so that the application can ask any replica for it.

A capture is one dialogue on one stream; a call may hold several, such as a first name and then a surname. Each has a
record of its own under a random key. The call's id, alone or with a capture's id, names a record that points to that
key, and is written as the capture begins, so one that ends late cannot displace a later one. While a capture goes
on, its server renews a lease. A result with neither an outcome nor a lease is that of a server that died.
"""

import hashlib
import secrets
import threading
from collections.abc import Iterable
from dataclasses import replace

from dialogue.errors import NotFoundError, quoted
from dialogue.lexicon.entry import LexiconId
from dialogue.lexicon.store import Record, Store
from dialogue.lexicon.store.checks import check_name
from dialogue.session.reply import Reply
from dialogue.session.saving import reply_from_bytes, to_bytes
from dialogue.session.state import Outcome

KEPT_HOURS = 24
LEASE_SECONDS = 45
RENEWAL_SECONDS = 10

_KEPT_SECONDS = KEPT_HOURS * 3600
_CALL, _CAPTURE, _LEASE = "call", "capture", "lease"
_POINTER = b"\xff"
"""Opens a pointer. Version 1 kept the reply itself under the call's id, and that opens with its format's number."""


class Capture:
    """Its methods write to the store, and may be called from any thread."""

    def __init__(self, store: Store, lexicon: LexiconId, call_id: str, capture_ids: Iterable[str] = ()) -> None:
        self._store = store
        self._lexicon = lexicon
        self._names = [_name(call_id, capture_id) for capture_id in ("", *capture_ids)]
        self._key = secrets.token_hex(16)
        self._is_named = False
        self._has_ended = False
        self._lock = threading.Lock()

    def keep(self, reply: Reply) -> None:
        """With no outcome, this opens the capture or renews its lease. Erasing the lexicon erases the result."""
        with self._lock:
            if self._has_ended:
                return
            records = [] if self._is_named else self._pointers()
            if reply.outcome or not self._is_named:
                records.append(Record(_CAPTURE, self._key, to_bytes(reply), _KEPT_SECONDS, self._lexicon.name))
            if not reply.outcome:
                records.append(Record(_LEASE, self._key, b"", LEASE_SECONDS))
            self._store.put_records(self._lexicon.tenant, records)
            self._is_named, self._has_ended = True, reply.outcome is not None

    def refuse(self) -> None:
        """Point the call at no result, so that an earlier capture's is not taken for this one's."""
        if self._store.get_record(self._lexicon.tenant, _CALL, self._names[0]) is not None:
            self._store.put_records(self._lexicon.tenant, self._pointers())

    def _pointers(self) -> list[Record]:
        seconds = _KEPT_SECONDS + 3600  # the result is written when the call ends
        return [Record(_CALL, name, _POINTER + self._key.encode(), seconds) for name in self._names]


def call_result(store: Store, tenant: str, call_id: str, capture_id: str = "") -> Reply:
    """The last reply of a capture that has ended, or the first, which has no outcome, of one that goes on.

    Without `capture_id`, the capture is the call's latest.
    """
    saved = store.get_record(tenant, _CALL, _name(check_name(call_id, "id"), capture_id))
    is_leased = False
    if saved and saved.startswith(_POINTER):
        key = saved.removeprefix(_POINTER).decode()
        is_leased = store.get_record(tenant, _LEASE, key) is not None
        saved = store.get_record(tenant, _CAPTURE, key)
    if saved is None:
        which = f"capture {quoted(capture_id)} of the call" if capture_id else "call"
        raise NotFoundError(
            f"the {which} {quoted(call_id)} has no result: it is unknown, refused, erased or {KEPT_HOURS} hours old"
        )
    reply = reply_from_bytes(saved)
    return reply if reply.outcome or is_leased else replace(reply, question=None, outcome=Outcome.HUNG_UP)


def _name(call_id: str, capture_id: str) -> str:
    if not capture_id:
        return call_id.lower()
    return f"{call_id.lower()}/{hashlib.sha256(capture_id.encode(errors='replace')).hexdigest()[:32]}"
