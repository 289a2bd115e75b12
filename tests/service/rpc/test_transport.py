"""Keys, TLS, limits and faults, on a server inside this process."""

import asyncio
import gc
import logging
import shutil
import subprocess
import threading
import weakref
from contextlib import contextmanager

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from dialogue import Client, InvalidInputError, SpellnemeError, UnavailableError
from dialogue.audio.io import from_pcm16
from dialogue.proto import dialogues_pb2, lexicons_pb2, words_pb2
from dialogue.proto.dialogues_pb2_grpc import DialoguesStub
from dialogue.service.admission import AdmissionControl, Tls
from dialogue.service.monitoring import JsonLines
from dialogue.service.rpc.transport import start_grpc
from tests.service.rpc.support import KEYS, PCM, TIMEOUT, Feed, Stubs, refused, serving, until

CAT = words_pb2.SpellRequest(phones="K AE1 T")
CONVERSE = dialogues_pb2.ConverseRequest(start={"config": {}, "raw_format": PCM})
RECOGNIZE = words_pb2.StreamingRecognizeRequest(config={"raw_format": PCM})
EVERY_RPC = [
    f"/{service.full_name}/{method.name}"
    for module in (words_pb2, lexicons_pb2, dialogues_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]


@contextmanager
def connected(engine, admission, **settings):
    with serving(engine, admission, **settings) as address, grpc.insecure_channel(address) as channel:
        yield Stubs(channel)


@pytest.mark.parametrize("metadata", [[], [("authorization", "Bearer not-one-of-the-keys")]])
def test_every_rpc_needs_a_key(server, metadata):
    with grpc.insecure_channel(server.address) as channel:
        for rpc in EVERY_RPC:
            with refused("UNAUTHENTICATED", "UNAUTHENTICATED", "API key"):
                list(channel.stream_stream(rpc)(iter([b""]), metadata=metadata))


def test_tls(engine, tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout key -out cert"
    subprocess.run(["openssl", *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"], cwd=tmp_path, check=True)
    with serving(
        engine, AdmissionControl({KEYS["acme"]: "acme"}, tls=Tls(tmp_path / "cert", tmp_path / "key"))
    ) as address:
        with Client(address, tls=tmp_path / "cert", api_key=KEYS["acme"]) as client:
            assert client.spell("K AE1 T").candidates[0].spelling == "cat"
        with Client(address, tls=tmp_path / "cert") as client, pytest.raises(InvalidInputError, match="API key"):
            client.spell("K AE1 T")
        for untrusting in (False, True):
            with Client(address, tls=untrusting, api_key=KEYS["acme"]) as client, pytest.raises(UnavailableError):
                client.spell("K AE1 T")


def test_a_full_server_refuses_new_calls_and_serves_the_rest(engine):
    admission = AdmissionControl(max_calls=1)
    with connected(engine, admission) as stubs:
        feed = Feed(CONVERSE)
        admitted = stubs.Converse(feed)
        next(admitted)
        with refused("RESOURCE_EXHAUSTED", "TOO_MANY_CALLS", "limit of 1"):
            stubs.StreamingRecognize(iter([RECOGNIZE]))
        assert stubs.Spell(CAT).candidates
        feed.send(dialogues_pb2.ConverseRequest(turn={"text": "cancel"}))
        assert [response.reply.outcome for response in admitted] == [dialogues_pb2.Reply.CANCELLED]
        assert len(list(stubs.Converse(iter([CONVERSE])))) == 1


def test_an_asyncio_client_is_told_why_it_was_refused(engine, monkeypatch):
    monkeypatch.setattr("dialogue.service.rpc.routing._FIRST_WRITE_SECONDS", TIMEOUT)

    admission, refusals = AdmissionControl(max_calls=0), []
    admit = admission.admit_call
    monkeypatch.setattr(
        admission, "admit_call", lambda *args, **kwargs: refusals.append(True) or admit(*args, **kwargs)
    )

    async def dial():
        async with (
            start_grpc(engine, admission, "127.0.0.1", 0, idle_seconds=TIMEOUT, voice=None) as transport,
            grpc.aio.insecure_channel(f"127.0.0.1:{transport.port}") as channel,
        ):
            await channel.channel_ready()
            call = DialoguesStub(channel).Converse()
            await asyncio.to_thread(until, lambda: refusals)
            # A round trip on the same connection, so that a status sent too early has arrived.
            await health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
            await call.write(CONVERSE)
            return await call.code()

    assert asyncio.run(dial()) == grpc.StatusCode.RESOURCE_EXHAUSTED


@pytest.mark.parametrize("sent", [[], [CONVERSE]])
def test_an_idle_stream_is_ended(engine, sent):
    admission = AdmissionControl()
    with (
        connected(engine, admission, idle_seconds=0.2) as stubs,
        refused("DEADLINE_EXCEEDED", "STREAM_IDLE", "0.2 seconds"),
    ):
        list(stubs.Converse(Feed(*sent)))
    assert admission.open_calls == 0


def test_an_endless_stream_is_ended(engine, monkeypatch):
    monkeypatch.setattr("dialogue.service.rpc.routing.MAX_CALL_SECONDS", 0.2)
    with connected(engine, AdmissionControl()) as stubs, refused("DEADLINE_EXCEEDED", "CALL_TOO_LONG"):
        list(stubs.Converse(Feed(CONVERSE)))


@pytest.mark.parametrize("opening", [CONVERSE, RECOGNIZE], ids=["Converse", "StreamingRecognize"])
def test_a_cancelled_call_frees_its_decoder_and_its_place(engine, samples, monkeypatch, opening):
    model, decoders = engine.models.recognizer._model, []

    def watched(mode, make=model.recognizer):
        decoders.append(weakref.ref(decoder := make(mode)))
        return decoder

    monkeypatch.setattr(model, "recognizer", watched)
    admission = AdmissionControl()
    with connected(engine, admission) as stubs:
        speech = samples("camille-spelled")[:64000]
        begin = stubs.Converse if opening is CONVERSE else stubs.begin_StreamingRecognize
        call = begin(Feed(opening, type(opening)(audio=speech)))
        until(lambda: decoders)  # so the audio is decoded while the stream is still open
        gc.disable()
        try:
            call.cancel()
            until(lambda: admission.open_calls == 0)
            assert {decoder() for decoder in decoders} == {None}  # a pause in the speech begins a second one
        finally:
            gc.enable()


def test_decoding_holds_up_no_other_call(engine, monkeypatch, samples):
    release, recognize = threading.Event(), engine.models.recognizer.recognize
    heard = recognize(from_pcm16(samples("camille")))
    monkeypatch.setattr(engine.models.recognizer, "recognize", lambda *_: release.wait(TIMEOUT) and heard)
    admission = AdmissionControl()
    clip = words_pb2.RecognizeRequest(audio={"content": b"ab" * 100, "raw_format": PCM}, config={"max_candidates": 1})
    with connected(engine, admission) as stubs:
        try:
            stuck = [stubs.begin_Recognize(clip) for _ in range(12)]
            until(lambda: admission.open_requests == 12)
            assert stubs.Spell(CAT).candidates
            assert len(list(stubs.Converse(iter([CONVERSE])))) == 1
            assert not any(call.done() for call in stuck)
        finally:
            release.set()
        assert all(call.result().candidates for call in stuck)


def test_a_fault_shows_no_name_to_the_client_or_the_log(engine, monkeypatch, caplog):
    def broken(word, *_, **__):
        raise KeyError(word)

    monkeypatch.setattr(engine.text, "pronounce", broken)
    with serving(engine, AdmissionControl()) as address, Client(address) as client:
        with pytest.raises(SpellnemeError) as caught:
            client.pronounce("Siobhan")
        assert client.spell("K AE1 T").candidates
    logged = "".join(JsonLines().format(record) for record in caplog.records if record.levelno == logging.ERROR)
    assert caught.value.reason == "INTERNAL"
    assert "KeyError" in logged and "in broken" in logged
    assert "Siobhan" not in logged + str(caught.value)


def test_without_a_voice_text_still_works(engine, monkeypatch):
    def absent(_name):
        raise UnavailableError("there is no voice", reason="NO_VOICE")

    monkeypatch.setattr(engine.models, "voice", absent)
    with connected(engine, AdmissionControl()) as stubs:
        with refused("FAILED_PRECONDITION", "NO_VOICE", "no voice"):
            stubs.Synthesize(words_pb2.SynthesizeRequest(parts=[{"phones": "K AE1 T"}]))
        assert stubs.Spell(CAT).candidates[0].ssml
