"""Where the telephone transports listen, and whom they let in."""

import ipaddress
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import TypeVar
from urllib.parse import urlsplit

from dialogue.errors import InvalidInputError, quoted
from dialogue.lexicon.entry import LexiconId
from dialogue.session.state import Kind, Options, Strategy

E = TypeVar("E", bound=Enum)
_SWITCH = {"true": True, "false": False}


@dataclass(frozen=True, kw_only=True)
class TelephoneSettings:
    """A transport whose port is None stays shut; 0 takes any free port."""

    host: str = "127.0.0.1"
    audiosocket_port: int | None = None
    audiosocket_allow: tuple[str, ...] = ()
    """Addresses or networks of the exchanges. The protocol has no other way to tell who is calling."""
    twilio_port: int | None = None
    twilio_url: str | None = None
    """Exactly as in the TwiML: it is what Twilio signs."""
    twilio_auth_token: str | None = field(default=None, repr=False)
    lexicon: LexiconId = field(default_factory=LexiconId)
    """Its tenant owns the calls' results. A Twilio call may name another lexicon of that tenant."""
    directory: str | None = None
    options: Options = field(default_factory=Options)
    """A Twilio call may override each."""
    voice: str | None = None

    def __post_init__(self) -> None:
        for network in self.audiosocket_allow:
            try:
                ipaddress.ip_network(network, strict=False)
            except ValueError:
                raise InvalidInputError(f"{network!r} is not an IP address or a network with its prefix") from None
        if self.twilio_port is None:
            return
        # Twilio can reach even a loopback port only through a proxy or a tunnel, so that port is public too.
        if not self.twilio_auth_token or not self.twilio_url:
            raise InvalidInputError("to check Twilio's signature, set TWILIO_AUTH_TOKEN and pass --twilio-url")
        url = urlsplit(self.twilio_url)
        if url.scheme != "wss" or not url.hostname or url.query:
            raise InvalidInputError(f"the Twilio URL must start with wss:// and have no query, not {self.twilio_url!r}")

    def options_for(self, parameters: Mapping[str, str]) -> Options:
        usual = self.options
        keypad = parameters.get("keypad", str(usual.keypad)).lower()
        if keypad not in _SWITCH:
            raise InvalidInputError(f"keypad must be true or false, not {quoted(keypad)}")
        kind = _member(Kind, parameters.get("kind", usual.kind), "kind")
        if kind is not usual.kind:
            usual = replace(usual, kind=kind, noun="", pattern="")
        return replace(
            usual,
            noun=parameters.get("noun", usual.noun),
            strategy=_member(Strategy, parameters.get("strategy", usual.strategy), "strategy"),
            pattern=parameters.get("pattern", usual.pattern),
            keypad=_SWITCH[keypad],
        )

    def allows_exchange(self, address: str) -> bool:
        peer = ipaddress.ip_address(address)
        networks = (ipaddress.ip_network(network, strict=False) for network in self.audiosocket_allow)
        return not self.audiosocket_allow or any(peer in network for network in networks)


def _member(choices: type[E], value: str, what: str) -> E:
    try:
        return choices(value)
    except ValueError:
        names = ", ".join(choice.value for choice in choices)
        raise InvalidInputError(f"the {what} must be one of {names}", reason=f"INVALID_{what.upper()}") from None
