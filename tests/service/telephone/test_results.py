"""Each capture has its own result, and a call's id never leads to a stale one."""

import sqlite3
from contextlib import closing

import pytest

from dialogue.acquisition.scope import Scope
from dialogue.conversation import Conversation, HangUp, Kind, Options, Outcome, call_results
from dialogue.conversation.call_results import Capture, call_result
from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.lexicon.entry import LexiconId
from dialogue.lexicon.store import open_store
from dialogue.service.admission import AdmissionControl
from dialogue.service.telephone import TelephoneSettings
from dialogue.session.saving import to_bytes
from tests.service.telephone.callers import AudioSocketCaller, TwilioCaller, until
from tests.service.telephone.office import JENSEN, key_jensen


@pytest.fixture
def store():
    with open_store() as opened:
        yield opened


@pytest.fixture
def replies(engine):
    """The first and the last of a call that is hung up."""
    conversation = Conversation(engine, Scope())
    return conversation.reply, conversation.handle(HangUp())


def test_a_second_stream_leaves_the_first_ones_result(office):
    first = office.call(TwilioCaller, key_jensen, capture_id="given", noun="first name")
    second = office.call(TwilioCaller, TwilioCaller.hear_and_hang_up, call_id=first.id, noun="surname")
    for capture_id in ("given", first.stream):
        result = office.result(first, capture_id)
        assert (result.outcome, result.noun, result.candidates[0].spelling) == (Outcome.LEARNED, "first name", "Jensen")
    for capture_id in ("", second.stream):
        result = office.result(first, capture_id)
        assert (result.outcome, result.noun, result.candidates) == (Outcome.HUNG_UP, "surname", ())
    with pytest.raises(NotFoundError, match="capture 'middle'"):
        office.result(first, "middle")


@pytest.mark.parametrize(
    ("protocol", "mistake"),
    [
        (TwilioCaller, {"directory": "unknown"}),
        (TwilioCaller, {"lexicon": "a\0"}),
        (TwilioCaller, "draining"),
        (AudioSocketCaller, "full"),
    ],
)
def test_a_refused_stream_does_not_get_the_earlier_result(office, protocol, mistake):
    first = office.call(protocol, key_jensen)
    office.admission = AdmissionControl(max_calls=int(mistake != "full"))
    office.admission.draining = mistake == "draining"
    office.call(protocol, protocol.be_hung_up_on, call_id=first.id, **mistake if isinstance(mistake, dict) else {})
    with pytest.raises(NotFoundError):
        office.result(first)
    assert protocol is AudioSocketCaller or office.result(first, first.stream).outcome is Outcome.LEARNED


def test_a_capture_that_ends_late_does_not_displace_the_next(store, replies):
    opening, hung_up = replies
    first, second = (Capture(store, LexiconId(), "CA1", [name]) for name in "ab")
    first.keep(opening)
    second.keep(opening)
    first.keep(hung_up)
    first.keep(opening)  # a renewal that crossed the end
    outcomes = [call_result(store, "", "CA1", name).outcome for name in ("a", "b", "")]
    assert outcomes == [Outcome.HUNG_UP, None, None]


def test_a_call_goes_on_only_while_its_server_says_so(store, replies, monkeypatch):
    capture = Capture(store, LexiconId(), "CA1")
    with monkeypatch.context() as dead:
        dead.setattr(call_results, "LEASE_SECONDS", 0)
        capture.keep(replies[0])
    result = call_result(store, "", "CA1")
    assert (result.outcome, result.question) == (Outcome.HUNG_UP, None)
    capture.keep(replies[0])
    assert call_result(store, "", "CA1").outcome is None


def test_a_live_call_renews_its_lease(office, monkeypatch):
    monkeypatch.setattr("dialogue.service.telephone.call.RENEWAL_SECONDS", 0.02)
    monkeypatch.setattr(call_results, "LEASE_SECONDS", 0)

    async def script(caller):
        await until(lambda: office.engine.words.store.get_record(office.tenant, "call", caller.id))
        assert office.result(caller).outcome is Outcome.HUNG_UP
        monkeypatch.setattr(call_results, "LEASE_SECONDS", 600)
        await until(lambda: office.result(caller).outcome is None)
        await caller.hang_up()

    office.call(AudioSocketCaller, script)


def test_results_of_version_1_are_read(store, replies):
    for call_id, reply in zip(("ca1", "ca2"), replies, strict=True):
        store.put_record("", "call", call_id, to_bytes(reply), 60, "default")
        assert call_result(store, "", call_id.upper()).outcome is Outcome.HUNG_UP


def test_erasing_a_lexicon_erases_its_captures(store, replies):
    Capture(store, LexiconId("ann"), "CA1", ["a"]).keep(replies[1])
    store.erase(LexiconId("ann"))
    for capture_id in ("", "a"):
        with pytest.raises(NotFoundError):
            call_result(store, "", "CA1", capture_id)


def test_a_call_is_answered_while_the_store_is_locked(office):
    async def script(caller):
        await caller.press(JENSEN)
        await caller.hear_something(25)
        other_program.rollback()
        await caller.press("1")
        await caller.be_hung_up_on()

    with closing(sqlite3.connect(office.engine.words.store.description)) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        assert office.result(office.call(AudioSocketCaller, script)).outcome is Outcome.LEARNED


def test_a_streams_parameters_override_the_servers_options():
    settings = TelephoneSettings(options=Options(kind=Kind.CODE, pattern="AA9", noun="postcode", keypad=False))
    assert settings.options_for({}) == settings.options
    assert settings.options_for({"pattern": "999", "keypad": "True"}) == Options(
        kind=Kind.CODE, pattern="999", noun="postcode"
    )
    assert settings.options_for({"kind": "email"}) == Options(kind=Kind.EMAIL, keypad=False)
    for name in ("kind", "keypad", "strategy"):
        with pytest.raises(InvalidInputError, match=name):
            settings.options_for({name: "perhaps"})
