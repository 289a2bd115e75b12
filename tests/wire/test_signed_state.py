import pytest

from dialogue import IncompatibleFormatError, InvalidInputError
from dialogue.proto.common_pb2 import Scope
from dialogue.wire import signed_state

SECRET = b"a made-up secret"
SCOPE = Scope(lexicon="ada")
STATE = signed_state.DialogueState(b"sixteen bytes id", SCOPE, b"conversation")
VERSION_1 = bytes.fromhex(
    "01000000006553f484000000050a03616461636f6e766572736174696f6e"
    "0c9850b0685cf278ddd747939d3cf267ea9c9ead6ab7245c0bda8d256b7b8964"
)


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    class Clock:
        now = 1_700_000_000

        def time(self):
            return self.now

    monkeypatch.setattr(signed_state, "time", fixed := Clock())
    return fixed


def test_opens_version_1():
    assert signed_state.verify_state(SECRET, "acme", VERSION_1)[1:] == (SCOPE, b"conversation")


def test_refuses_a_later_version(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(signed_state, "VERSION", 3)
        state = signed_state.sign_state(SECRET, "acme", STATE)
    with pytest.raises(IncompatibleFormatError, match="format 3"):
        signed_state.verify_state(SECRET, "acme", state)


def test_every_byte_and_every_cut_is_noticed():
    for at, byte in enumerate(VERSION_1):
        for altered in (VERSION_1[:at] + bytes([byte ^ 1]) + VERSION_1[at + 1 :], VERSION_1[:at]):
            with pytest.raises(InvalidInputError, match="altered"):
                signed_state.verify_state(SECRET, "acme", altered)


@pytest.mark.parametrize(("secret", "tenant"), [(SECRET, "globex"), (SECRET, ""), (b"another database's", "acme")])
def test_is_bound_to_its_tenant_and_database(secret, tenant):
    with pytest.raises(InvalidInputError, match="another tenant"):
        signed_state.verify_state(secret, tenant, VERSION_1)


def test_expires(clock):
    state = signed_state.sign_state(SECRET, "acme", STATE)
    clock.now += 900
    assert signed_state.verify_state(SECRET, "acme", state) == STATE
    clock.now += 1
    with pytest.raises(InvalidInputError, match="15 minutes"):
        signed_state.verify_state(SECRET, "acme", state)
