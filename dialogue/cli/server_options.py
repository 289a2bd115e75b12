"""The options of every command that listens on the network."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from dialogue.service.admission import DEFAULT_MAX_CALLS, DEFAULT_TENANT_SHARE, AdmissionControl, Tls

PORT = click.IntRange(0, 65535)
_EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def admission_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put directly above the function, which is passed `host` and `admission`."""

    @click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
    @click.option("--tls-cert", type=_EXISTING_FILE, help="A PEM certificate chain; needs --tls-key.")
    @click.option("--tls-key", type=_EXISTING_FILE, help="The certificate's private key.")
    @click.option("--api-keys", type=_EXISTING_FILE, help="A file with a tenant and its key on each line.")
    @click.option("--insecure", is_flag=True, help="Listen beyond this machine even without TLS and keys.")
    @click.option(
        "--max-calls",
        type=click.IntRange(min=1),
        default=DEFAULT_MAX_CALLS,
        show_default=True,
        help="Most streams and telephone calls open at once.",
    )
    @click.option(
        "--tenant-share",
        type=click.FloatRange(0, 1, min_open=True),
        default=DEFAULT_TENANT_SHARE,
        show_default=True,
        help="The share of the open calls and requests that one of several tenants may hold.",
    )
    @wraps(command)
    def guarded(
        *,
        tls_cert: Path | None,
        tls_key: Path | None,
        api_keys: Path | None,
        insecure: bool,
        max_calls: int,
        tenant_share: float,
        **others: Any,
    ) -> None:
        from dialogue.service.api_keys import read_api_keys

        if bool(tls_cert) != bool(tls_key):
            raise click.UsageError("--tls-cert and --tls-key go together")
        tls = Tls(tls_cert, tls_key) if tls_cert and tls_key else None
        keys = read_api_keys(api_keys) if api_keys else None
        admission = AdmissionControl(keys, tls=tls, insecure=insecure, max_calls=max_calls, tenant_share=tenant_share)
        command(admission=admission, **others)

    return guarded
