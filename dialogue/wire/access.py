"""Addresses, and the reasons for which a server turns a client away."""

import ipaddress

UNAUTHENTICATED = "UNAUTHENTICATED"
TOO_MANY_CALLS = "TOO_MANY_CALLS"
SHUTTING_DOWN = "SHUTTING_DOWN"


def is_loopback(host: str) -> bool:
    """Judged by the text alone: what a name resolves to can change after the check."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host and not host.startswith("[") else f"{host}:{port}"
