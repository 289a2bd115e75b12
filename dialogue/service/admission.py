"""Who may come in, and how many at once. Every transport (gRPC, telephone, web page) shares one of these."""

import hashlib
import ssl
import threading
import time
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

from dialogue.errors import InvalidInputError, UnavailableError
from dialogue.wire.access import SHUTTING_DOWN, TOO_MANY_CALLS, UNAUTHENTICATED, is_loopback

DEFAULT_MAX_CALLS = 20  # as many as two cores keep up with
MAX_REQUESTS = 64
DEFAULT_TENANT_SHARE = 0.75
_MOST_EXPECTED = 1000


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

    def __init__(self, limit: int, tenant_share: float, what: str) -> None:
        self.taken = 0
        self._limit = limit
        self._tenant_limit = max(1, int(limit * tenant_share))
        self._what = what
        self._held: Counter[str] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def take(self, tenant: str) -> Iterator[None]:
        with self._lock:
            if self.taken >= self._limit:
                raise self._refusal("the server", self._limit)
            if self._held[tenant] >= self._tenant_limit:
                raise self._refusal("this tenant", self._tenant_limit)
            self.taken += 1
            self._held[tenant] += 1
        try:
            yield
        finally:
            with self._lock:
                self.taken -= 1
                self._held[tenant] -= 1

    def _refusal(self, who: str, limit: int) -> UnavailableError:
        message = f"{who} is at its limit of {limit} open {self._what}; try again shortly"
        return UnavailableError(message, reason=TOO_MANY_CALLS)


class AdmissionControl:
    def __init__(
        self,
        keys: Mapping[str, str] | None = None,
        *,
        tls: Tls | None = None,
        insecure: bool = False,
        max_calls: int = DEFAULT_MAX_CALLS,
        tenant_share: float = DEFAULT_TENANT_SHARE,
    ) -> None:
        """`keys` maps each API key to its tenant. With None, everyone is the tenant "".

        Where there are several tenants, one may hold only `tenant_share` of the places.
        """
        self.tls = tls
        self.draining = False
        self._insecure = insecure
        # Digests, so that the time a look-up takes says nothing about a key.
        self._tenants = None if keys is None else {_digest(key): tenant for key, tenant in keys.items()}
        share = tenant_share if keys and len(set(keys.values())) > 1 else 1
        self._calls = _Places(max_calls, share, "calls")
        self._requests = _Places(MAX_REQUESTS, share, "requests")
        self._expected: dict[Hashable, float] = {}
        self._lock = threading.Lock()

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

    def admit_call(self, tenant: str = "", *, finishing: bool = False) -> AbstractContextManager[None]:
        """Hold a place for as long as a stream or a telephone call is open.

        What may be `finishing` work that is under way is let in during a drain too.
        """
        if not finishing:
            self.refuse_if_draining()
        return self._calls.take(tenant)

    def admit_request(self, tenant: str = "", *, finishing: bool = False) -> AbstractContextManager[None]:
        """Hold a place while one request is answered."""
        if not finishing:
            self.refuse_if_draining()
        return self._requests.take(tenant)

    def refuse_if_draining(self) -> None:
        if self.draining:
            raise UnavailableError("the server is shutting down; try another replica", reason=SHUTTING_DOWN)

    def expect(self, sequel: Hashable, seconds: float) -> None:
        """A drain waits this long for a call that is still to come: a dialogue's next turn, or a result's fetching."""
        with self._lock:
            self._expected.pop(sequel, None)
            self._expected[sequel] = time.monotonic() + seconds
            if len(self._expected) > _MOST_EXPECTED:
                del self._expected[next(iter(self._expected))]

    def stop_expecting(self, sequel: Hashable) -> None:
        with self._lock:
            self._expected.pop(sequel, None)

    @property
    def is_expecting(self) -> bool:
        with self._lock:
            return max(self._expected.values(), default=0) > time.monotonic()

    @property
    def is_idle(self) -> bool:
        return not (self.open_calls or self.open_requests or self.is_expecting)


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="replace")).digest()
