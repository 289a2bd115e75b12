"""A dialogue's state as it travels through the client: signed, bound to its tenant, and short-lived.

Format 2: the version (1 byte), the expiry in Unix seconds (8), the length of the scope (4), the dialogue's id (16),
the Scope message, the conversation's own bytes, and HMAC-SHA256 of the tenant and all the rest (32).
Format 1 has no id.
"""

import hashlib
import hmac
import struct
import time
from typing import NamedTuple

from dialogue.errors import InvalidInputError
from dialogue.proto import common_pb2
from dialogue.resources import check_format
from dialogue.wire.limits import STATE_SECONDS

VERSION = 2
ID_BYTES = 16
_HEADER = struct.Struct(">BQI")
_SIGNATURE_BYTES = 32


class DialogueState(NamedTuple):
    id: bytes
    scope: common_pb2.Scope
    conversation: bytes


def sign_state(secret: bytes, tenant: str, state: DialogueState) -> bytes:
    scope = state.scope.SerializeToString()
    body = _HEADER.pack(VERSION, int(time.time()) + STATE_SECONDS, len(scope)) + state.id + scope + state.conversation
    return body + _signature(secret, tenant, body)


def verify_state(secret: bytes, tenant: str, state: bytes) -> DialogueState:
    body, signature = state[:-_SIGNATURE_BYTES], state[-_SIGNATURE_BYTES:]
    if not hmac.compare_digest(signature, _signature(secret, tenant, body)):
        raise InvalidInputError(
            "the dialogue's state was altered, or belongs to another tenant or database", reason="INVALID_STATE"
        )
    check_format(body[0], VERSION, "the dialogue's state")
    version, expiry, scope_length = _HEADER.unpack_from(body)
    if time.time() > expiry:
        raise InvalidInputError(
            f"the dialogue was left for over {STATE_SECONDS // 60} minutes; start it again", reason="STATE_EXPIRED"
        )
    rest = (signature[:ID_BYTES] if version == 1 else b"") + body[_HEADER.size :]
    scope_end = ID_BYTES + scope_length
    return DialogueState(rest[:ID_BYTES], common_pb2.Scope.FromString(rest[ID_BYTES:scope_end]), rest[scope_end:])


def _signature(secret: bytes, tenant: str, body: bytes) -> bytes:
    tenant_key = hmac.digest(secret, b"dialogue state of " + tenant.encode(), hashlib.sha256)
    return hmac.digest(tenant_key, body, hashlib.sha256)
