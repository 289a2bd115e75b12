"""Keeps other sites out, asks for the API key, and turns errors into JSON."""

import ipaddress
import json
from typing import Any, TypeVar
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from dialogue.bootstrap.project import STALE
from dialogue.errors import InvalidInputError, NotFoundError, SpellnemeError
from dialogue.service.admission import AdmissionControl
from dialogue.wire.access import UNAUTHENTICATED, is_loopback

FORBIDDEN = "FORBIDDEN"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; media-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_STATUS = {UNAUTHENTICATED: 401, FORBIDDEN: 403, STALE: 409}
_Field = TypeVar("_Field")


def protection(admission: AdmissionControl, host: str) -> Middleware:
    @web.middleware
    async def protect(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            if not admission.needs_key:
                _check_host(request, host)
            if request.path.startswith("/api/"):
                _check_origin(request)
            return await handler(request)
        except SpellnemeError as error:
            return web.json_response(describe_error(error), status=_status(error))

    return protect


async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def describe_error(error: SpellnemeError) -> dict[str, str]:
    return {"error": str(error), "reason": error.reason}


def read_message(text: str | bytes) -> dict[str, Any]:
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        raise InvalidInputError("the message is not a JSON object")
    return message


def field(message: dict[str, Any], name: str, kind: type[_Field]) -> _Field:
    value = message.get(name)
    if not isinstance(value, kind):
        raise InvalidInputError(f"the message needs {name!r}, of type {kind.__name__}")
    return value


def _check_host(request: web.Request, host: str) -> None:
    """A site can point its own name at this machine (DNS rebinding), but cannot make a browser send another name."""
    try:
        name = urlsplit(f"//{request.host}").hostname or ""
        if not is_loopback(name) and name != host.lower():
            ipaddress.ip_address(name)
    except ValueError:
        raise InvalidInputError(
            "without API keys the page answers only to localhost, an IP address or the name given as --host",
            reason=FORBIDDEN,
        ) from None


def _check_origin(request: web.Request) -> None:
    """Browsers say where a request comes from. A program that says nothing has no visitor's standing to abuse."""
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    own = (None, f"http://{request.host}", f"https://{request.host}")
    if site not in ("same-origin", "none") and (site or origin not in own):
        raise InvalidInputError("requests from other sites are refused", reason=FORBIDDEN)


def _status(error: SpellnemeError) -> int:
    usual = 400 if isinstance(error, InvalidInputError) else 404 if isinstance(error, NotFoundError) else 503
    return _STATUS.get(error.reason, usual)
