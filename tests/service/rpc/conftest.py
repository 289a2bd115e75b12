import uuid

import grpc
import pytest

from benchmarks.serving import Server
from dialogue import Client
from dialogue.audio.io import read_audio, to_pcm16
from tests.service.rpc.support import KEYS, TIMEOUT, Stubs


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A real server with two tenants, which these tests share."""
    folder = tmp_path_factory.mktemp("server")
    (folder / "keys").write_text("".join(f"{tenant} {key}\n" for tenant, key in KEYS.items()))
    arguments = ("--api-keys", folder / "keys", "--metrics-port", 0, "--voice", "espeak")
    with Server(*arguments, database=folder / "learned.db", log=folder / "log") as running:
        yield running


@pytest.fixture
def client(server):
    with Client(server.address, api_key=KEYS["acme"], timeout=TIMEOUT) as connected:
        yield connected


@pytest.fixture
def other_tenant(server):
    with Client(server.address, api_key=KEYS["globex"], timeout=TIMEOUT) as connected:
        yield connected


@pytest.fixture
def stubs(server):
    with grpc.insecure_channel(server.address) as channel:
        yield Stubs(channel, KEYS["acme"])


@pytest.fixture
def lexicon():
    return uuid.uuid4().hex


@pytest.fixture(scope="session")
def samples(recordings):
    """An example recording as 16 kHz LINEAR16."""
    return lambda name: to_pcm16(read_audio(recordings / f"{name}.wav"))
