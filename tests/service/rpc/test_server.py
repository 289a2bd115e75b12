"""The server as an operator runs it: started, watched, killed, restarted and drained."""

import asyncio
import json
import shutil
import socket
import subprocess
import sys
import urllib.error
import urllib.request
from unittest.mock import Mock

import grpc
import pytest
from click.testing import CliRunner
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks.serving import ROOT, Server
from dialogue import Client, NotFoundError, UnavailableError
from dialogue.cli.main import main
from dialogue.engine import Engine
from dialogue.proto import dialogues_pb2 as api
from dialogue.service import server as service
from dialogue.service.admission import AdmissionControl
from dialogue.service.rpc.transport import start_grpc
from tests.service.rpc.support import KEYS, TIMEOUT, Feed, Stubs, metrics, until
from tests.service.telephone.callers import AudioSocketCaller


def events(server):
    return [json.loads(line) for line in server.log.read_text().splitlines()]


def example(name, *arguments, typed=""):
    command = [sys.executable, ROOT / "examples" / name, *arguments]
    return subprocess.run(command, input=typed, capture_output=True, text=True, check=True, timeout=TIMEOUT).stdout


def test_a_word_learned_in_a_dialogue_is_heard_after_kill_9(tmp_path, recordings):
    camille, places = recordings / "camille.wav", {"database": tmp_path / "learned.db", "log": tmp_path / "log"}
    with Server(**places) as server, Client(server.address, timeout=TIMEOUT) as client:
        assert "Qamille" not in [c.spelling for c in client.hear(camille, lexicon="ada").candidates]
        script = f"{camille}\nQamille\nyes\n"
        said = example("teach_contact.py", "--server", server.address, typed=script)
        assert "is in ada's lexicon" in said, said
        server.kill()
    with Server(**places) as server, Client(server.address, timeout=TIMEOUT) as client:
        best = client.hear(camille, lexicon="ada").candidates[0]
        assert (best.spelling, best.known) == ("Qamille", True)
        assert "Qamille" not in [c.spelling for c in client.hear(camille, lexicon="bo").candidates]


def test_the_first_example_starts_a_server_and_hears(recordings, spellneme):
    best = spellneme.hear(recordings / "camille.wav", lexicon="empty").candidates[0]
    assert example("hear.py", recordings / "camille.wav").splitlines()[1].split()[1] == best.spelling


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="eSpeak NG is not installed")
def test_a_telephone_calls_result_and_the_drain(tmp_path):
    arguments = ("--audiosocket-port", 0, "--voice", "espeak", "--drain-seconds", TIMEOUT)
    with (
        Server(*arguments, database=tmp_path / "learned.db", log=tmp_path / "log") as server,
        Client(server.address, timeout=TIMEOUT) as client,
        grpc.insecure_channel(server.address) as channel,
    ):

        async def call():
            caller = await AudioSocketCaller().dial({"audiosocket": server.addresses["audiosocket"].split(":")[1]})
            await caller.hear_and_hang_up()
            return caller.id

        call_id = asyncio.run(call())
        until(lambda: client.call_result(call_id).outcome == "hung_up")

        health = health_pb2_grpc.HealthStub(channel).Watch(health_pb2.HealthCheckRequest(), timeout=TIMEOUT)
        feed = Feed(api.ConverseRequest(start={"config": {}}), api.ConverseRequest(turn={"text": "Okafor-Lindt"}))
        responses = Stubs(channel).Converse(feed)
        assert [next(responses).reply.question for _ in range(2)] == [api.Reply.WORD, api.Reply.CONFIRM]
        assert next(health).status == health_pb2.HealthCheckResponse.SERVING

        by_turns = client.start_dialogue()
        by_turns.type("Jensen")

        server.process.terminate()
        assert next(health).status == health_pb2.HealthCheckResponse.NOT_SERVING
        with grpc.insecure_channel(server.address, [("grpc.use_local_subchannel_pool", 1)]) as newcomer:
            check = health_pb2_grpc.HealthStub(newcomer).Check(health_pb2.HealthCheckRequest())
            assert check.status == health_pb2.HealthCheckResponse.NOT_SERVING
        for new_work in (lambda: client.spell("K AE1 T"), client.start_dialogue):
            with pytest.raises(UnavailableError, match="shutting down"):
                new_work()
        assert client.call_result(call_id).outcome == "hung_up"
        feed.send(api.ConverseRequest(key="1"))
        assert [response.reply.outcome for response in responses] == [api.Reply.LEARNED]
        assert client.say(by_turns.reply.prompt)  # no call is open now, but this dialogue is under way
        assert by_turns.type("yes").outcome == "learned"
        assert server.process.wait(TIMEOUT / 2) == 0  # without waiting for the health watch
    assert [event["open_calls"] for event in events(server) if "open_calls" in event] == [1, 0]


def test_the_log_and_the_metrics_count_calls_and_hold_no_names(server, client):
    client.learn("Zyxwort", "Z IH1 K S", lexicon="qwertuser")
    with pytest.raises(NotFoundError):
        client.look_up("Vblurgh", lexicon="qwertuser")

    with pytest.raises(urllib.error.HTTPError, match="401"):
        metrics(server)
    page = metrics(server, KEYS["acme"])
    assert 'spellneme_calls_total{method="GetWord",reason="NOT_FOUND"}' in page

    expected = {"event": "call", "method": "GetWord", "reason": "NOT_FOUND", "tenant": "acme"}
    assert expected.items() <= events(server)[-1].items()
    for private in ("Zyxwort", "Vblurgh", "Z IH1", "qwertuser", KEYS["acme"]):
        assert private not in page + server.log.read_text()


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        (["--tls-cert", __file__], "go together"),
        (["--tls-cert", __file__, "--tls-key", __file__], "not a PEM certificate"),
        (["--audiosocket-port", "0", "--telephone-tenant", "nobody"], "--telephone-tenant"),
    ],
)
def test_a_mistaken_command_line_is_explained(arguments, saying):
    result = CliRunner().invoke(main, ["serve", "--port", "0", *arguments])
    assert result.exit_code != 0
    assert saying in result.output


def test_the_first_caller_waits_for_no_model(tmp_path, monkeypatch):
    engine = Engine(db=tmp_path / "learned.db")

    async def listen(*_):
        assert "corrector" in engine.models._once

    monkeypatch.setattr(engine, "warm_up", lambda: None)
    monkeypatch.setattr(service, "listen", listen)
    monkeypatch.setattr(service, "gc", Mock())
    monkeypatch.setattr(service, "allocator", Mock())
    service.serve(engine, Mock(host="127.0.0.1", voice=None), AdmissionControl(), print)
    engine.close()


def test_a_taken_port_is_an_error(spellneme):
    async def start(port):
        async with start_grpc(spellneme._engine, AdmissionControl(), "127.0.0.1", port, idle_seconds=1, voice=None):
            pass

    with (
        socket.create_server(("127.0.0.1", 0), reuse_port=True) as ours,
        pytest.raises(UnavailableError, match="taken"),
    ):
        asyncio.run(start(ours.getsockname()[1]))
