import os
from collections.abc import Mapping
from pathlib import Path

import click

from dialogue.cli import options
from dialogue.cli.server_options import PORT, admission_options
from dialogue.cli.sound import voice_option
from dialogue.lexicon.entry import DEFAULT_LEXICON, LexiconId
from dialogue.service.admission import AdmissionControl
from dialogue.session.state import Kind, Options
from dialogue.wire.access import address
from dialogue.wire.limits import DEFAULT_IDLE_SECONDS, DEFAULT_PORT

_ENVIRONMENT = {
    "GRPC_VERBOSITY": "NONE",  # its lines are not JSON, and what matters in them we report ourselves
    "GRPC_ENABLE_FORK_SUPPORT": "0",  # our children exec at once
    "OPENBLAS_NUM_THREADS": "1",  # calls already run side by side
    "OMP_NUM_THREADS": "1",
}


@click.command()
@click.option("--port", type=PORT, default=DEFAULT_PORT, show_default=True, help="For gRPC; 0 takes any free port.")
@click.option("--metrics-port", type=PORT, help="Serve /metrics to Prometheus.")
@click.option(
    "--idle-seconds",
    type=click.FloatRange(min=0, min_open=True),
    default=DEFAULT_IDLE_SECONDS,
    show_default=True,
    help="End a stream that sends nothing for this long.",
)
@click.option(
    "--drain-seconds",
    type=click.FloatRange(min=0),
    default=25,
    show_default=True,
    help="On SIGTERM, give open calls this long to end.",
)
@options.model
@options.vosk_model
@options.rescorer
@voice_option
@click.option("--audiosocket-port", type=PORT, help="Take calls from Asterisk's AudioSocket.")
@click.option("--audiosocket-allow", multiple=True, metavar="NETWORK", help="Exchanges that may connect; repeatable.")
@click.option("--twilio-port", type=PORT, help="Take calls from Twilio; needs TWILIO_AUTH_TOKEN and --twilio-url.")
@click.option("--twilio-url", metavar="URL", help="The public wss:// address, exactly as in the TwiML.")
@click.option("--telephone-tenant", default="", metavar="NAME", help="The tenant that owns the telephone calls.")
@click.option("--telephone-lexicon", default=DEFAULT_LEXICON, metavar="NAME", help="Where the calls' words go.")
@click.option("--telephone-directory", metavar="ID", help="A registered directory that limits the calls' answers.")
@click.option(
    "--telephone-kind",
    type=click.Choice([kind.value for kind in Kind]),
    default=Kind.NAME.value,
    show_default=True,
    help="The kind of thing that the calls ask for.",
)
@click.option("--telephone-pattern", default="", metavar="PATTERN", help='What a code must match, such as "AA9 9AA".')
@click.option("--telephone-noun", default="", metavar="TEXT", help='As in "Please say the surname"; follows the kind.')
@click.option("--telephone-no-keypad", is_flag=True, help="Never ask for keys; for exchanges that do not pass them on.")
@admission_options
def command(
    *,
    host: str,
    admission: AdmissionControl,
    port: int,
    metrics_port: int | None,
    idle_seconds: float,
    drain_seconds: float,
    model: Path | None,
    vosk_model: Path | None,
    rescorer: str | None,
    voice: str | None,
    audiosocket_port: int | None,
    audiosocket_allow: tuple[str, ...],
    twilio_port: int | None,
    twilio_url: str | None,
    telephone_tenant: str,
    telephone_lexicon: str,
    telephone_directory: str | None,
    telephone_kind: str,
    telephone_pattern: str,
    telephone_noun: str,
    telephone_no_keypad: bool,
) -> None:
    """Serve the gRPC API, and telephone calls.

    Learned words are kept where SPELLNEME_DB says. The log is JSON lines on standard error.
    """
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    from dialogue.engine import Engine
    from dialogue.service.monitoring import log_to_standard_error
    from dialogue.service.server import ServerSettings, serve
    from dialogue.service.telephone import TelephoneSettings

    if (audiosocket_port is not None or twilio_port is not None) and not admission.has_tenant(telephone_tenant):
        raise click.UsageError(
            "--telephone-tenant must be a tenant of --api-keys, or nobody could read the calls' results"
        )
    telephone = TelephoneSettings(
        host=host,
        audiosocket_port=audiosocket_port,
        audiosocket_allow=audiosocket_allow,
        twilio_port=twilio_port,
        twilio_url=twilio_url,
        twilio_auth_token=os.environ.get("TWILIO_AUTH_TOKEN"),
        lexicon=LexiconId(telephone_lexicon, telephone_tenant),
        directory=telephone_directory,
        options=Options(
            noun=telephone_noun, kind=Kind(telephone_kind), pattern=telephone_pattern, keypad=not telephone_no_keypad
        ),
        voice=voice,
    )
    settings = ServerSettings(
        host=host,
        port=port,
        metrics_port=metrics_port,
        idle_seconds=idle_seconds,
        drain_seconds=drain_seconds,
        voice=voice,
        telephone=telephone,
    )

    def announce(ports: Mapping[str, int]) -> None:
        listening = [f"{name} {address(host, number)}" for name, number in ports.items()]
        rescorer_name = engine.models.rescorer_name  # it goes first, since scripts take the last word for an address
        click.echo(f"Listening: {', '.join([f'rescorer {rescorer_name}'] * bool(rescorer_name) + listening)}")

    log_to_standard_error()
    engine = Engine(model=model, vosk_model=vosk_model, rescorer=rescorer)
    try:
        serve(engine, settings, admission, announce)
    finally:
        engine.close()
