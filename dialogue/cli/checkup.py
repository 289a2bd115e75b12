"""The checks of `spellneme doctor`. None downloads anything, and one that fails does not stop the others."""

import os
import platform
from collections.abc import Callable, Iterator
from contextlib import closing
from enum import Enum
from importlib import metadata
from typing import NamedTuple

from dialogue.cli.client_options import Connect
from dialogue.errors import SpellnemeError, UnavailableError
from dialogue.second_pass import catalogue

_NETWORK_SECONDS = 10
_REINSTALL = "Reinstall: `pip install --force-reinstall .` in Spellneme's folder."
_EXTRAS = {
    "postgres": "psycopg",
    "microphone": "sounddevice",
    "livekit": "livekit-agents",
    "pipecat": "pipecat-ai",
    "wyoming": "wyoming",
}


class Status(str, Enum):
    OK = "ok"
    ABSENT = "absent"
    """Optional, and not there."""
    BROKEN = "broken"


class Finding(NamedTuple):
    status: Status
    found: str
    advice: str = ""


def check_all(connect: Connect | None, *, online: bool) -> Iterator[tuple[str, Finding]]:
    checks: list[tuple[str, Callable[[], Finding], str]] = [
        ("install", _install, _REINSTALL),
        ("models", _models, _REINSTALL),
        ("store", _store, "SPELLNEME_DB names the store: a file that you may write, or a PostgreSQL URL."),
        ("second pass", _second_pass, ""),
        ("voice", _voice, "Correct SPELLNEME_VOICE, or unset it."),
        ("extras", _extras, ""),
    ]
    if connect:
        checks.append(
            ("server", lambda: _server(connect), "`spellneme serve` starts one; see also --tls and --tls-ca.")
        )
    if online:
        checks.append(("downloads", _hub, "Without them, `spellneme models fetch --from FOLDER` takes a copy."))
    for name, check, advice in checks:
        try:
            yield name, check()
        except SpellnemeError as error:
            yield name, Finding(Status.BROKEN, str(error), advice)
        except Exception as error:  # a damaged install can raise anything
            yield name, Finding(Status.BROKEN, f"{type(error).__name__}: {error}", advice)


def _install() -> Finding:
    machine = f"{platform.system()} {platform.machine()}"
    return Finding(
        Status.OK, f"Spellneme {metadata.version('spellneme')}, Python {platform.python_version()}, {machine}"
    )


def _models() -> Finding:
    from dialogue.api import Spellneme

    with Spellneme(rescorer="none") as spellneme:
        spellneme.pronounce("cat", use_lexicon=False)
        _ = spellneme._engine.models.recognizer, spellneme._engine.models.first_pronunciation("cat")
    return Finding(Status.OK, "the recognizer, the letter-sound model and the lexicon load")


def _store() -> Finding:
    from dialogue.lexicon.store import open_store

    with closing(open_store()) as store:
        store.ping()
        return Finding(Status.OK, store.description)


def _second_pass() -> Finding:
    fetched = list(filter(catalogue.is_fetched, catalogue.SIZES))
    for name in fetched:
        catalogue.check_whole(name)
    chosen = catalogue.choose_rescorer()
    if not fetched:
        megabytes = catalogue.SIZES[catalogue.RECOMMENDED].download_megabytes
        advice = (
            f"`spellneme models fetch` downloads {catalogue.RECOMMENDED} ({megabytes} MB), and words are heard better."
        )
        return Finding(Status.ABSENT, f"none is in {catalogue.models_folder()}", advice)
    return Finding(Status.OK, f"{chosen or 'none'} is used; {', '.join(fetched)} in {catalogue.models_folder()}")


def _voice() -> Finding:
    from dialogue.tts.espeak import EspeakSynthesiser
    from dialogue.tts.piper import needs_fetching
    from dialogue.tts.voice import DEFAULT_VOICE, load_voice

    chosen = os.environ.get("SPELLNEME_VOICE") or DEFAULT_VOICE
    if not needs_fetching(chosen):
        return Finding(Status.OK, load_voice(chosen).name)
    try:
        EspeakSynthesiser()
        advice = "`spellneme say cat` fetches it. Offline, eSpeak NG is there: SPELLNEME_VOICE=espeak."
    except UnavailableError:
        advice = "`spellneme say cat` fetches it. To speak offline, install espeak-ng."
    return Finding(Status.ABSENT, f"{chosen} is not fetched yet", advice)


def _extras() -> Finding:
    installed = []
    missing = []
    for extra, package in _EXTRAS.items():
        try:
            installed.append(f"{extra} ({package} {metadata.version(package)})")
        except metadata.PackageNotFoundError:
            missing.append(extra)
    advice = missing and f"For {', '.join(missing)}: `pip install '.[{missing[0]}]'` and so on, in Spellneme's folder."
    return Finding(Status.OK if installed else Status.ABSENT, ", ".join(installed) or "none", advice or "")


def _server(connect: Connect) -> Finding:
    with connect(_NETWORK_SECONDS) as client:
        client.warm_up()
        next(client.learned(), None)
    return Finding(Status.OK, "it answers, and reaches its store")


def _hub() -> Finding:
    from huggingface_hub import get_hf_file_metadata, hf_hub_url

    url = hf_hub_url(catalogue.SIZES[catalogue.RECOMMENDED].repository, "config.json")
    get_hf_file_metadata(url, timeout=_NETWORK_SECONDS)
    return Finding(Status.OK, f"{url.split('/')[2]} is reachable")
