"""Every wait has an end, and nobody waits behind another's trouble."""

import asyncio
import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from unittest.mock import Mock

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2

from dialogue import Client, InvalidInputError, UnavailableError
from dialogue.client import streams
from dialogue.errors import SpellnemeError, quoted
from dialogue.lexicon.entry import LexiconId
from dialogue.proto import common_pb2, dialogues_pb2, lexicons_pb2, words_pb2
from dialogue.service.admission import AdmissionControl
from dialogue.service.rpc.fair_queue import FairQueue
from dialogue.wire.limits import MAX_MESSAGE_BYTES
from tests.fixtures.postgres import write_lock
from tests.service.rpc.support import KEYS, TIMEOUT, Feed, Stubs, metrics, serving, until

TENANTS = {key: tenant for tenant, key in KEYS.items()}


@contextmanager
def mock_server(service, method, answer):
    handlers = grpc.method_handlers_generic_handler(
        f"spellneme.v1.{service}", {method: grpc.stream_stream_rpc_method_handler(answer)}
    )
    server = grpc.server(ThreadPoolExecutor(2), [handlers], options=[("grpc.max_receive_message_length", -1)])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        yield f"127.0.0.1:{port}"
    finally:
        server.stop(0).wait()


def say_nothing(_requests, context):
    context.add_callback((ended := threading.Event()).set)
    ended.wait(TIMEOUT)
    yield from ()


def test_blocked_writers_hold_up_nobody_else_and_show_in_health(engine, lexicon, monkeypatch):
    monkeypatch.setattr("dialogue.service.rpc.transport._STORE_CHECK_SECONDS", 0.1)
    admission, store = AdmissionControl(), engine.words.store
    store.secret()
    engine.text.did_you_mean("warm", engine.words.scope(LexiconId()))
    with serving(engine, admission) as address, Client(address) as client, grpc.insecure_channel(address) as channel:

        def health():
            request = health_pb2.HealthCheckRequest(service="spellneme.v1.Lexicons")
            return health_pb2_grpc.HealthStub(channel).Check(request).status

        with write_lock(store.description):
            word = lexicons_pb2.AddWordRequest(lexicon=lexicon, spelling="Zyx", phones="Z IH1 K S")
            writes = [Stubs(channel).begin_AddWord(word) for _ in range(12)]
            until(lambda: admission.open_requests == 12)
            assert client.spell("K AE1 T", lexicon=lexicon, fast=True).candidates
            assert client.start_dialogue(lexicon=lexicon).type("Jensen").question == "confirm"
            until(lambda: health() == health_pb2.HealthCheckResponse.NOT_SERVING)
            assert not any(write.done() for write in writes)
        assert all(write.result() for write in writes)
        until(lambda: health() == health_pb2.HealthCheckResponse.SERVING)


def test_the_last_turn_sent_again_does_not_undo_an_erasure(client, lexicon):
    dialogue = client.start_dialogue(lexicon=lexicon)
    dialogue.type("Jensen")
    before_yes = dialogue.state
    assert dialogue.press("1").outcome == "learned"
    client.erase(lexicon)
    with pytest.raises(InvalidInputError) as caught:
        client.resume_dialogue(before_yes).press("1")
    assert (caught.value.reason, list(client.learned(lexicon=lexicon))) == ("ERASED", [])


def test_a_client_that_stops_reading_loses_its_place(engine, caplog):
    admission = AdmissionControl()
    small_window = [("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)]
    start = dialogues_pb2.ConverseRequest(start={"config": {"scope": {"directory_names": {"names": ["Ann"] * 10_000}}}})
    turns = [dialogues_pb2.ConverseRequest(turn={"silence": {}})] * 2
    with (
        caplog.at_level("INFO", "spellneme"),
        serving(engine, admission, idle_seconds=1) as address,
        grpc.insecure_channel(address, small_window) as channel,
    ):
        unread = Stubs(channel).Converse(Feed(start, *turns))
        until(lambda: [record for record in caplog.records if record.msg == "call"])
        assert admission.open_calls == 0
        unread.cancel()
    assert [record.fields["reason"] for record in caplog.records if record.msg == "call"] == ["CLIENT_NOT_READING"]


@pytest.mark.parametrize("chunks", [[bytes(320)], itertools.repeat(bytes(1 << 16))], ids=["ended", "endless"])
def test_a_stream_to_a_server_that_says_nothing_times_out(chunks):
    with (
        mock_server("Words", "StreamingRecognize", say_nothing) as address,
        Client(address, timeout=0.2) as client,
        pytest.raises(UnavailableError, match=r"no answer in 0\.2 seconds"),
    ):
        client.hear_stream(chunks)


def test_a_dialogue_stream_that_never_opens_times_out():
    with (
        mock_server("Dialogues", "Converse", say_nothing) as address,
        Client(address, timeout=0.2) as client,
        pytest.raises(UnavailableError, match="no answer"),
    ):
        connection, microphone = client._connection, Feed()
        next(connection.exchange(connection.dialogues.Converse, iter(microphone.__next__, None)))


def test_a_slow_microphone_uses_none_of_the_time_out(monkeypatch):
    clock, looked = itertools.count(step=1000), threading.Semaphore(0)
    monkeypatch.setattr(streams, "time", SimpleNamespace(monotonic=lambda: looked.release() or next(clock)))
    stream = streams.RequestStream(iter(["audio"]), 0.01, TimeoutError())
    with stream.feeding(Mock()), stream.awaiting_response():  # which raises, had the time run out
        assert all(looked.acquire(timeout=TIMEOUT) for _ in range(5))


def test_the_largest_clip_is_sent_again():
    sizes = []

    def fail_once(requests, context):
        sizes.append(len(next(requests)))
        if len(sizes) == 1:
            context.abort(grpc.StatusCode.UNAVAILABLE, "going down")
        yield common_pb2.Result().SerializeToString()

    with mock_server("Words", "Recognize", fail_once) as address, Client(address) as client:
        request = words_pb2.RecognizeRequest(audio={"content": bytes(MAX_MESSAGE_BYTES - 100)})
        client._connection.call(client._connection.words.Recognize, request)
    assert sizes == [request.ByteSize()] * 2


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_reflection_describes_a_method(server, version):
    request = reflection_pb2.ServerReflectionRequest(file_containing_symbol="spellneme.v1.Words.Spell")
    with grpc.insecure_channel(server.address) as channel:
        ask = channel.stream_stream(f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo")
        (answer,) = map(reflection_pb2.ServerReflectionResponse.FromString, ask(iter([request.SerializeToString()])))
    assert b"SpellRequest" in answer.file_descriptor_response.file_descriptor_proto[0]


@pytest.mark.parametrize(("kind", "share"), [("admit_call", 15), ("admit_request", 48)])
def test_one_tenant_cannot_take_every_place(kind, share):
    admit = getattr(AdmissionControl(TENANTS), kind)
    with ExitStack() as held:
        for _ in range(share):
            held.enter_context(admit("acme"))
        with pytest.raises(UnavailableError, match=f"this tenant is at its limit of {share}"):
            held.enter_context(admit("acme"))
        held.enter_context(admit("globex"))


def test_a_lone_tenant_has_every_place():
    admission = AdmissionControl({KEYS["acme"]: "acme", KEYS["globex"]: "acme"})
    with ExitStack() as held:
        for _ in range(20):
            held.enter_context(admission.admit_call("acme"))
        assert admission.open_calls == 20


def test_tenants_take_turns_and_a_cancelled_request_takes_none():
    async def served():
        queue, order = FairQueue(1), []

        async def request(tenant):
            share = await queue.take(tenant)
            order.append(tenant)
            share.release()

        first = await queue.take("acme")
        waiting = [asyncio.create_task(request(tenant)) for tenant in ["acme"] * 3 + ["gone", "globex"]]
        await asyncio.sleep(0)
        waiting[3].cancel()
        first.release()
        await asyncio.gather(*waiting, return_exceptions=True)
        return order

    assert asyncio.run(served()) == ["acme", "globex", "acme", "acme"]


def test_an_error_quotes_only_the_start_of_a_long_input():
    assert quoted("Ann") == "'Ann'"
    assert quoted("x" * 10_000) == f"'{'x' * 80}'..."
    message = str(SpellnemeError(f"the word {'x' * 10_000_000} is too long"))
    assert (message[:10], message[-12:], len(message) < 1000) == ("the word x", " is too long", True)


def test_the_metrics_count_skipped_second_passes(server):
    assert 'spellneme_second_passes_skipped_total{reason="late"} 0.0' in metrics(server, KEYS["acme"])
