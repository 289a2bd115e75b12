"""The project's errors as gRPC statuses, and back."""

from google.protobuf.any_pb2 import Any
from google.rpc import code_pb2
from google.rpc.error_details_pb2 import ErrorInfo
from google.rpc.status_pb2 import Status

from dialogue import errors
from dialogue.errors import SpellnemeError
from dialogue.wire.access import TOO_MANY_CALLS, UNAUTHENTICATED

DOMAIN = "spellneme"
_MAX_MESSAGE_BYTES = 1000  # a status travels in headers, which clients and proxies cut off at 4 to 8 kB

_CODE_OF_KIND: dict[type[SpellnemeError], int] = {
    errors.InvalidInputError: code_pb2.INVALID_ARGUMENT,
    errors.NoSpeechError: code_pb2.INVALID_ARGUMENT,
    errors.LimitExceededError: code_pb2.INVALID_ARGUMENT,
    errors.NotFoundError: code_pb2.NOT_FOUND,
    errors.UnavailableError: code_pb2.UNAVAILABLE,
    errors.IncompatibleFormatError: code_pb2.FAILED_PRECONDITION,
    SpellnemeError: code_pb2.INTERNAL,
}
_CODE_OF_REASON = {
    UNAUTHENTICATED: code_pb2.UNAUTHENTICATED,
    TOO_MANY_CALLS: code_pb2.RESOURCE_EXHAUSTED,
    "STREAM_IDLE": code_pb2.DEADLINE_EXCEEDED,
    "CALL_TOO_LONG": code_pb2.DEADLINE_EXCEEDED,
    "CLIENT_NOT_READING": code_pb2.DEADLINE_EXCEEDED,
    "ERASURE_INCOMPLETE": code_pb2.ABORTED,
    "NO_VOICE": code_pb2.FAILED_PRECONDITION,
}
# Where the database is, and why it failed, are for the operator's log.
_PUBLIC_MESSAGES = {"STORE_UNAVAILABLE": "the server cannot reach or write to its database; try again shortly"}
_KIND_OF_NAME = {kind.reason: kind for kind in _CODE_OF_KIND}


def to_status(error: SpellnemeError) -> Status:
    kind = next(kind for kind in type(error).__mro__ if kind in _CODE_OF_KIND)
    detail = Any()
    detail.Pack(ErrorInfo(reason=error.reason, domain=DOMAIN, metadata={"kind": kind.reason}))
    code = _CODE_OF_REASON.get(error.reason, _CODE_OF_KIND[kind])
    return Status(code=code, message=_PUBLIC_MESSAGES.get(error.reason) or _shortened(str(error)), details=[detail])


def from_status(status: Status) -> SpellnemeError | None:
    """None for a status that gRPC itself or a proxy wrote."""
    info = ErrorInfo()
    if not any(detail.Unpack(info) and info.domain == DOMAIN for detail in status.details):
        return None
    return _KIND_OF_NAME.get(info.metadata["kind"], SpellnemeError)(status.message, reason=info.reason)


def _shortened(message: str) -> str:
    """A long message is long because it quotes the input, in its middle."""
    encoded = message.encode(errors="replace")
    if len(encoded) > _MAX_MESSAGE_BYTES:
        encoded = encoded[: _MAX_MESSAGE_BYTES // 4] + b"..." + encoded[-_MAX_MESSAGE_BYTES // 4 :]
    return encoded.decode(errors="ignore")
