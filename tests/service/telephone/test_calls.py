"""Protocol-level callers against the real transports, on loopback."""

import asyncio
import time

import aiohttp
import numpy as np
import pytest

from dialogue.audio.io import read_audio, resample
from dialogue.conversation import Outcome
from dialogue.errors import InvalidInputError, NotFoundError, UnavailableError
from dialogue.service.admission import AdmissionControl
from dialogue.service.telephone import call_result
from dialogue.service.telephone.player import Player
from tests.service.telephone import callers
from tests.service.telephone.callers import AudioSocketCaller, TwilioCaller, tones, twilio_signature, until
from tests.service.telephone.office import JENSEN, key_jensen

either_protocol = pytest.mark.parametrize("protocol", [AudioSocketCaller, TwilioCaller])


def on_the_line(path):
    samples = resample(read_audio(path), 16000, 8000)
    return samples / np.abs(samples).max() / 2


@either_protocol
def test_a_real_voice_teaches_a_word(office, protocol, data):
    async def script(caller):
        await caller.hear_something()
        await caller.say(on_the_line(data / "speech/words-asterisk/dev/allison-accounting.opus"), then_wait=1.5)
        await caller.say(on_the_line(data / "speech/an4/train/an251-fash-b.opus"), then_wait=1.5)  # "yes"
        await caller.be_hung_up_on()

    result = office.result(office.call(protocol, script))
    assert (result.outcome, result.turns, office.learned()) == (Outcome.LEARNED, 2, ["Accounting"])
    assert "K" in result.candidates[0].phones.split()


@either_protocol
def test_keys_teach_a_word_and_only_its_tenant_gets_the_result(office, protocol):
    caller = office.call(protocol, key_jensen)
    result = office.result(caller)
    assert (result.outcome, result.candidates[0].spelling, office.learned()) == (Outcome.LEARNED, "Jensen", ["Jensen"])
    assert protocol is TwilioCaller or caller.told_to_hang_up
    with pytest.raises(NotFoundError):
        call_result(office.engine.words.store, "another tenant", caller.id)


@either_protocol
@pytest.mark.parametrize("signalled", ["never", "before", "after"])
def test_a_press_counts_once_whether_heard_or_signalled_or_both(office, protocol, signalled):
    async def script(caller):
        for key in JENSEN + "1":
            await caller.press(key * (signalled == "before"))
            await caller.say(tones(key))
            await caller.press(key * (signalled == "after"))
        await caller.hang_up()

    assert office.result(office.call(protocol, script)).turns == 2
    assert office.learned() == ["Jensen"]


@either_protocol
def test_prompts_are_paced_in_frames_of_20_ms(office, protocol):
    async def script(caller):
        caller.dialled = time.monotonic()
        await caller.hear_something(40)
        assert office.result(caller).outcome is None
        await caller.hang_up()

    caller = office.call(protocol, script)
    assert {samples for _, samples in caller.frames} == {160}
    # A busy machine can only make frames later, so this holds under any load.
    assert caller.frames[39][0] - caller.dialled > 0.02 * 35


@either_protocol
@pytest.mark.parametrize(("loudness", "interrupts"), [(1, True), (0.01, False)], ids=["voice", "echo"])
def test_speech_stops_the_prompt_but_its_echo_does_not(office, monkeypatch, protocol, loudness, interrupts):
    speech = office.engine.models.voice("espeak").say(["Jensen Okafor"], 8000)[:6400]
    play, stop, events = Player.play, Player.stop, []

    async def watched_play(player, prompt):
        events.append("play")
        await play(player, prompt)

    async def watched_stop(player):
        was_playing = player.playing
        await stop(player)
        if was_playing and not player.playing:
            events.append("stop")

    monkeypatch.setattr(Player, "play", watched_play)
    monkeypatch.setattr(Player, "stop", watched_stop)

    async def script(caller):
        await caller.press(JENSEN)  # the read-back is long
        await until(lambda: events.count("play") == 2)
        await caller.hear_something(25)
        events.clear()
        caller.clears, enough = 0, len(caller.frames) + 125
        await caller.say(np.tile(speech, 2) * np.float32(loudness))
        await until(lambda: events or len(caller.frames) >= enough)
        await caller.hang_up()

    caller = office.call(protocol, script)
    assert events[:1] == (["stop"] if interrupts else [])
    assert protocol is AudioSocketCaller or bool(caller.clears) is interrupts


@either_protocol
@pytest.mark.parametrize("how", ["hang_up", "drop"])
@pytest.mark.parametrize("keys", ["", "536", JENSEN])
def test_a_caller_may_leave_at_any_moment(office, protocol, how, keys):
    async def script(caller):
        await caller.press(keys)
        await caller.hear_something(0 if keys == "536" else 1)
        await until(lambda: office.engine.words.store.get_record(office.tenant, "call", caller.id.lower()))
        await getattr(caller, how)()

    assert office.result(office.call(protocol, script)).outcome is Outcome.HUNG_UP
    assert office.learned() == []


def test_a_line_that_sends_nothing_is_given_up_on(office, monkeypatch):
    monkeypatch.setattr("dialogue.conversation.turn_taking.NO_INPUT_TIMEOUT", 0.1)

    async def script(caller):
        await caller.be_hung_up_on()

    result = office.result(office.call(AudioSocketCaller, script))
    assert (result.outcome, result.turns) == (Outcome.GAVE_UP, 3)


def test_a_word_that_cannot_be_stored_is_not_reported_as_learned(office, monkeypatch):
    def fail(*_):
        raise UnavailableError("the database is down")

    monkeypatch.setattr(office.engine, "learn", fail)
    result = office.result(office.call(AudioSocketCaller, key_jensen))
    assert (result.outcome, result.candidates[0].spelling) == (Outcome.HUNG_UP, "Jensen")


def test_twilio_parameters_choose_the_lexicon(office):
    office.call(TwilioCaller, key_jensen, lexicon="user-7", noun="surname")
    assert (office.learned("user-7"), office.learned()) == (["Jensen"], [])


@pytest.mark.parametrize(
    ("protocol", "dialling", "mistake", "reason"),
    [
        (AudioSocketCaller, {"introduce": False}, lambda c: c.send(0x10, bytes(320)), "PROTOCOL_ERROR"),
        (AudioSocketCaller, {}, lambda c: c.send(0x12, bytes(640)), "NOT_SLIN"),
        (AudioSocketCaller, {}, lambda c: c.send(0x10, bytes(3)), "NOT_SLIN"),
        (TwilioCaller, {}, lambda c: c.socket.send_str("[1"), "PROTOCOL_ERROR"),
        (TwilioCaller, {}, lambda c: c.send("media", payload="not base64!"), "PROTOCOL_ERROR"),
        (TwilioCaller, {"strategy": "guess"}, lambda c: asyncio.sleep(0), "INVALID_STRATEGY"),
    ],
)
def test_a_mistake_ends_the_call_and_is_logged(office, caplog, protocol, dialling, mistake, reason):
    async def script(caller):
        await mistake(caller)
        await caller.be_hung_up_on()

    with caplog.at_level("INFO", "spellneme"):
        office.call(protocol, script, **dialling)
    assert [record.fields["reason"] for record in caplog.records if record.name == "spellneme"] == [reason]


@pytest.mark.parametrize(
    ("signature", "admitted"),
    [
        (twilio_signature(callers.TWILIO_URL + "/"), True),
        (twilio_signature(token="another token"), False),
        (twilio_signature("wss://calls.example.com/other"), False),
        (None, False),
    ],
)
def test_twilios_signature_is_checked(office, signature, admitted):
    headers = {"X-Twilio-Signature": signature} if signature else {}
    if admitted:
        assert office.call(TwilioCaller, TwilioCaller.hear_and_hang_up, headers=headers).frames
    else:
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            office.call(TwilioCaller, None, headers=headers)


@pytest.mark.parametrize(("network", "admitted"), [("127.0.0.0/8", True), ("127.0.0.2", False)])
def test_only_the_named_exchanges_get_in(office, network, admitted):
    async def scenario(ports):
        caller = await AudioSocketCaller().dial(ports)
        await (caller.hear_and_hang_up() if admitted else caller.be_hung_up_on())
        return bool(caller.frames)

    assert office.run(scenario, audiosocket_allow=(network,)) is admitted


@either_protocol
def test_a_full_server_refuses_a_call_and_hangs_up_the_rest_when_it_stops(office, protocol):
    office.admission = AdmissionControl(max_calls=1)

    async def scenario(ports):
        first = await AudioSocketCaller().dial(ports)
        await first.hear_something()
        second = await protocol().dial(ports)
        await second.be_hung_up_on()
        assert (second.frames, office.admission.open_calls) == ([], 1)
        return first

    assert office.result(office.run(scenario)).outcome is Outcome.HUNG_UP


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"twilio_auth_token": None}, "TWILIO_AUTH_TOKEN"),
        ({"twilio_url": "https://calls.example.com"}, "wss://"),
        ({"audiosocket_allow": ("the-exchange",)}, "not an IP address"),
        ({"host": "0.0.0.0", "twilio_port": None}, "--audiosocket-allow"),
        ({"host": "0.0.0.0", "audiosocket_port": None}, "without TLS"),
    ],
)
def test_an_unguarded_transport_does_not_open(office, settings, complaint):
    with pytest.raises(InvalidInputError, match=complaint):
        office.run(None, **settings)
