"""Names a client's TLS mistakes. gRPC reports them all as a failure to connect, often with another address's cause."""

import os
import re
import socket
import ssl
import urllib.request
from pathlib import Path

from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.wire.access import is_loopback

TLS_FAILED = "TLS_FAILED"
Trust = bool | str | os.PathLike[str]

_HANDSHAKE_SECONDS = 1


def read_certificates(path: str | os.PathLike[str]) -> bytes:
    try:
        ssl.create_default_context(cafile=Path(path))
        return Path(path).read_bytes()
    except FileNotFoundError:
        raise NotFoundError(f"there is no file {os.fspath(path)!r}; tls= takes True, or a PEM file's path") from None
    except ssl.SSLError:
        raise InvalidInputError(f"{os.fspath(path)} holds no PEM certificate", reason=TLS_FAILED) from None
    except OSError as error:
        raise InvalidInputError(f"cannot read {os.fspath(path)}: {error.strerror}", reason=TLS_FAILED) from None


def tls_mistake(server: str, tls: Trust) -> str | None:
    """Found by trying one handshake with the server, in which nothing of the user's is sent."""
    target = re.fullmatch(r"(?:\[([^\]]+)\]|([^:/]+)):(\d{1,5})", server)
    host = target and (target[1] or target[2])
    if not target or not host or (urllib.request.getproxies() and not is_loopback(host)):
        return None
    try:
        context = ssl.create_default_context(cafile=None if isinstance(tls, bool) else tls)
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # gRPC is not strict
        context.set_alpn_protocols(["h2"])
        line = socket.create_connection((host, int(target[3])), _HANDSHAKE_SECONDS)
    except (OSError, OverflowError, UnicodeError):
        return None
    try:
        with line, context.wrap_socket(line, server_hostname=host):
            pass
    except ssl.SSLCertVerificationError as error:
        if tls is not False:
            cause = error.verify_message.rstrip(".")
            return f"its certificate is not accepted ({cause}); use a name that it bears, and pass tls= its PEM file"
    except ssl.SSLError as error:
        in_the_clear = tls is not False and error.reason == "WRONG_VERSION_NUMBER"
        return "it does not speak TLS; leave out tls=" if in_the_clear else None
    except OSError:
        return None
    return "it speaks TLS; pass tls=True, or the path of its certificate" if tls is False else None
