import shutil
import subprocess

import pytest

from dialogue import Client, InvalidInputError, NotFoundError, UnavailableError
from dialogue.service.admission import AdmissionControl, Tls
from tests.service.rpc.support import serving


@pytest.fixture
def tls(tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout key -out cert"
    subprocess.run(["openssl", *request.split(), "-addext", "subjectAltName=DNS:localhost"], cwd=tmp_path, check=True)
    return Tls(tmp_path / "cert", tmp_path / "key")


def test_a_wrong_file_is_named(tls, tmp_path):
    with pytest.raises(NotFoundError, match=r"nope\.pem"):
        Client(tls=tmp_path / "nope.pem")
    for path in (tls.key, tmp_path):
        with pytest.raises(InvalidInputError, match=path.name):
            Client(tls=path)


@pytest.mark.parametrize(
    ("server_has_tls", "host", "trust", "saying"),
    [
        (True, "localhost", False, "it speaks TLS; pass tls="),
        (True, "localhost", True, "self.signed"),
        (True, "127.0.0.1", "certificate", "mismatch"),
        (False, "localhost", "certificate", "does not speak TLS"),
    ],
)
def test_a_failed_handshake_is_explained(engine, tls, monkeypatch, server_has_tls, host, trust, saying):
    monkeypatch.setattr("dialogue.client.tls._HANDSHAKE_SECONDS", 60)
    with (
        serving(engine, AdmissionControl(tls=tls if server_has_tls else None)) as address,
        Client(address.replace("127.0.0.1", host), tls=tls.certificate if trust == "certificate" else trust) as client,
        pytest.raises(UnavailableError, match=saying) as caught,
    ):
        client.spell("K AE1 T")
    assert caught.value.reason == "TLS_FAILED"
