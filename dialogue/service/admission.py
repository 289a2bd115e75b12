"""Who may come in, and how many at once. Every transport (gRPC, telephone, web page) shares one of these."""

import hashlib
import ssl
import threading
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

from dialogue.errors import InvalidInputError, UnavailableError
from dialogue.wire.access import TOO_MANY_CALLS, UNAUTHENTICATED, is_loopback

DEFAULT_MAX_CALLS = 20  # as many as two cores keep up with
MAX_REQUESTS = 64


@dataclass(frozen=True)
class Tls:
    """A certificate chain and its private key, as PEM files."""

    certificate: Path
    key: Path

    def __post_init__(self) -> None:
        self.context()

    def context(self) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        try:
            context.load_cert_chain(self.certificate, self.key, password="")
        except OSError as error:
            raise InvalidInputError(
                f"{self.certificate} and {self.key} are not a PEM certificate and its unencrypted key: {error}"
            ) from error
        return context


class _Places:
    """A count of what is open, which refuses rather than queues: a late answer is no use to a caller."""

    def __init__(self, limit: int, what: str) -> None:
        self.taken = 0
        self._limit = limit
        self._what = what
        self._lock = threading.Lock()

    @contextmanager
    def take(self) -> Iterator[None]:
        with self._lock:
            if self.taken >= self._limit:
                raise UnavailableError(
                    f"the server is at its limit of {self._limit} open {self._what}; try again shortly",
                    reason=TOO_MANY_CALLS,
                )
            self.taken += 1
        try:
            yield
        finally:
            with self._lock:
                self.taken -= 1


class AdmissionControl:
    def __init__(
        self,
        keys: Mapping[str, str] | None = None,
        *,
        tls: Tls | None = None,
        insecure: bool = False,
        max_calls: int = DEFAULT_MAX_CALLS,
    ) -> None:
        """`keys` maps each API key to its tenant. With None, everyone is the tenant ""."""
        self.tls = tls
        self.draining = False
        self._insecure = insecure
        # Digests, so that the time a look-up takes says nothing about a key.
        self._tenants = None if keys is None else {_digest(key): tenant for key, tenant in keys.items()}
        self._calls = _Places(max_calls, "calls")
        self._requests = _Places(MAX_REQUESTS, "requests")

    @property
    def needs_key(self) -> bool:
        return self._tenants is not None

    @property
    def open_calls(self) -> int:
        return self._calls.taken

    @property
    def open_requests(self) -> int:
        return self._requests.taken

    def has_tenant(self, tenant: str) -> bool:
        return tenant == "" if self._tenants is None else tenant in self._tenants.values()

    def check_listener(
        self, host: str, transport: str, *, encrypted: bool | None = None, authenticated: bool | None = None
    ) -> None:
        """Refuse an unguarded transport beyond loopback. By default it is taken to use this object's TLS and keys."""
        has = {
            "TLS": self.tls is not None if encrypted is None else encrypted,
            "authentication": self.needs_key if authenticated is None else authenticated,
        }
        missing = " or ".join(name for name, present in has.items() if not present)
        if missing and not self._insecure and not is_loopback(host):
            raise InvalidInputError(
                f"{transport} would listen on {host or 'every address'}, beyond this machine, without {missing}; "
                "pass --insecure only if a proxy or a private network guards it"
            )

    def tenant(self, key: str | None) -> str:
        """The tenant that an API key reaches. The key may be given as an Authorization value, "Bearer KEY"."""
        if self._tenants is None:
            return ""
        if not key:
            raise InvalidInputError(
                'this server needs an API key: send "authorization: Bearer KEY"', reason=UNAUTHENTICATED
            )
        scheme, _, rest = key.partition(" ")
        tenant = self._tenants.get(_digest(rest.strip() if scheme.lower() == "bearer" else key))
        if tenant is None:
            raise InvalidInputError("the API key is not one of this server's", reason=UNAUTHENTICATED)
        return tenant

    def admit_call(self) -> AbstractContextManager[None]:
        """Hold a place for as long as a stream or a telephone call is open."""
        return self._admit(self._calls)

    def admit_request(self) -> AbstractContextManager[None]:
        """Hold a place while one request is answered."""
        return self._admit(self._requests)

    def _admit(self, places: _Places) -> AbstractContextManager[None]:
        if self.draining:
            raise UnavailableError("the server is shutting down; try another replica", reason="SHUTTING_DOWN")
        return places.take()


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="replace")).digest()
