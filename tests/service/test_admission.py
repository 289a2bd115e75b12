from contextlib import ExitStack

import pytest

from dialogue import InvalidInputError, UnavailableError
from dialogue.service.admission import MAX_REQUESTS, AdmissionControl
from dialogue.service.api_keys import read_api_keys
from dialogue.wire.access import address

KEY, OTHER_KEY = "a-made-up-key-0001", "a-made-up-key-0002"


@pytest.mark.parametrize("host", ["127.0.0.1", "127.8.9.1", "localhost", "::1", "[::1]"])
def test_loopback_needs_nothing_and_other_hosts_need_tls_and_keys(host):
    AdmissionControl().check_listener(host, "the server")
    with pytest.raises(InvalidInputError, match="without TLS or authentication; pass --insecure"):
        AdmissionControl().check_listener(f"{host}.example", "the server")


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_every_address_is_beyond_loopback(host):
    with pytest.raises(InvalidInputError, match="without TLS;"):
        AdmissionControl({KEY: "acme"}).check_listener(host, "the server")
    with pytest.raises(InvalidInputError, match="without authentication;"):
        AdmissionControl().check_listener(host, "the server", encrypted=True)
    AdmissionControl({KEY: "acme"}).check_listener(host, "the server", encrypted=True)
    AdmissionControl(insecure=True).check_listener(host, "the server")


@pytest.mark.parametrize(
    ("host", "written"), [("::1", "[::1]:80"), ("[::1]", "[::1]:80"), ("localhost", "localhost:80")]
)
def test_address(host, written):
    assert address(host, 80) == written


@pytest.mark.parametrize("offered", [KEY, f"Bearer {KEY}", f"bearer  {KEY}"])
def test_a_key_names_its_tenant(offered):
    assert AdmissionControl({KEY: "acme", OTHER_KEY: "globex"}).tenant(offered) == "acme"
    assert AdmissionControl().tenant(offered) == ""


@pytest.mark.parametrize("offered", [None, "", "Bearer", "Bearer ", KEY[:-1], KEY.upper(), f"Basic {KEY}", "\udc80"])
@pytest.mark.parametrize("keys", [{KEY: "acme"}, {}])
def test_anything_else_is_refused(keys, offered):
    with pytest.raises(InvalidInputError, match="API key"):
        AdmissionControl(keys).tenant(offered)


@pytest.mark.parametrize(("kind", "limit"), [("admit_call", 3), ("admit_request", MAX_REQUESTS)])
def test_places_run_out_and_come_back(kind, limit):
    admission = AdmissionControl(max_calls=3)
    admit = getattr(admission, kind)
    with pytest.raises(UnavailableError, match=f"limit of {limit}"), ExitStack() as held:
        for _ in range(limit + 1):
            held.enter_context(admit())
    assert (admission.open_calls, admission.open_requests) == (0, 0)
    admission.draining = True
    with pytest.raises(UnavailableError, match="shutting down"), admit():
        pass


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_reads_keys(tmp_path, encoding):
    (tmp_path / "keys").write_text(f"# tenants\r\nacme {KEY}  # new\r\n\r\n acme\t{OTHER_KEY}", encoding, newline="")
    assert read_api_keys(tmp_path / "keys") == {KEY: "acme", OTHER_KEY: "acme"}


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("# nothing\n", "no keys"),
        (KEY, ":1: expected a tenant"),
        ("acme made-up", ":1: a key needs 16"),
        (f"acme {KEY}\nglobex {KEY}", ":2: another tenant has the same key"),
    ],
)
def test_a_bad_key_file_is_explained_without_quoting_it(tmp_path, text, saying):
    (tmp_path / "keys").write_text(text)
    with pytest.raises(InvalidInputError, match=saying) as caught:
        read_api_keys(tmp_path / "keys")
    assert "made-up" not in str(caught.value)
