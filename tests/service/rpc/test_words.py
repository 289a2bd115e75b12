"""The Words service on the wire, as a client in any language meets it."""

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

from dialogue.proto import words_pb2 as api
from dialogue.proto.common_pb2 import Audio, Names, RawFormat, Scope
from tests.service.rpc.support import KEYS, PCM, SECOND_OF_SILENCE, pieces, refused

Streamed = api.StreamingRecognizeRequest
OPENING = Streamed(config={"raw_format": PCM})
CAT = api.SpellRequest(phones="K AE1 T")
SERVICES = ["spellneme.v1.Words", "spellneme.v1.Lexicons", "spellneme.v1.Dialogues"]


def clip(content, raw_format=PCM, **config):
    return api.RecognizeRequest(audio=Audio(content=content, raw_format=raw_format), config=config)


def test_a_file_is_heard_alike_whole_raw_and_in_pieces(stubs, recordings, samples):
    file = (recordings / "camille.wav").read_bytes()
    whole = stubs.Recognize(clip(file, None))
    assert len(whole.candidates) == 5
    assert stubs.StreamingRecognize(iter([Streamed(config={}), *(Streamed(audio=p) for p in pieces(file))])) == whole
    assert stubs.Recognize(clip(samples("camille"))).heard[0] == whole.heard[0]


@pytest.mark.parametrize(
    ("method", "request_", "reason", "saying"),
    [
        ("Recognize", api.RecognizeRequest(), "EMPTY_INPUT", "give audio"),
        ("Recognize", clip(b""), "BAD_AUDIO", "no samples"),
        ("Recognize", clip(SECOND_OF_SILENCE), "NO_SPEECH", "no speech"),
        ("Recognize", clip(SECOND_OF_SILENCE, None), "BAD_AUDIO", "raw samples"),
        ("Recognize", clip(b"ab", RawFormat(sample_rate_hertz=8000)), "INVALID_INPUT", "MULAW"),
        ("Recognize", clip(b"ab", RawFormat(encoding="MULAW")), "BAD_AUDIO", "sample rate"),
        ("Recognize", clip(bytes(8_000_000), {"encoding": "MULAW", "sample_rate_hertz": 4000}), "LIMIT_EXCEEDED", "30"),
        ("Recognize", clip(b"ab", mode=9), "INVALID_INPUT", "mode must be one of WORD, LETTERS, BOTH, not 9"),
        ("Recognize", clip(b"ab", refused=["a"] * 101), "LIMIT_EXCEEDED", "refused"),
        ("Recognize", clip(b"ab", scope=Scope(directory_names=Names(names=["a"] * 10_001))), "LIMIT_EXCEEDED", "names"),
        ("Spell", api.SpellRequest(phones="K QQ T"), "UNKNOWN_PHONE", "QQ"),
        ("Spell", api.SpellRequest(phones="K AE1 T", max_candidates=-1), "INVALID_INPUT", "at least 1"),
        ("Spell", api.SpellRequest(phones="K AE1 T", max_candidates=101), "LIMIT_EXCEEDED", "100"),
        ("Batch", api.BatchRequest(), "INVALID_INPUT", "no items"),
        ("Batch", api.BatchRequest(items=[{"spell": CAT}] * 101), "LIMIT_EXCEEDED", "batch"),
        ("Synthesize", api.SynthesizeRequest(parts=[{"phones": "AA"}] * 2000), "LIMIT_EXCEEDED", "characters"),
        ("ScoreRespelling", api.ScoreRespellingRequest(respelling="k-t", phones="K AE1 T"), "INVALID_INPUT", "'k'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_named_and_the_server_carries_on(stubs, method, request_, reason, saying):
    with refused("INVALID_ARGUMENT", reason, saying):
        getattr(stubs, method)(request_)
    assert stubs.Spell(CAT).candidates[0].spelling == "cat"


@pytest.mark.parametrize(
    ("requests", "reason", "saying"),
    [
        ([], "BAD_MESSAGE", "before its first message"),
        ([Streamed(audio=b"ab")], "BAD_MESSAGE", "first message must be the config"),
        ([OPENING, OPENING], "BAD_MESSAGE", "must hold audio"),
        ([OPENING], "BAD_AUDIO", "no audio"),
        ([Streamed(config={})], "BAD_AUDIO", "no audio"),
        ([Streamed(config={"detect_end_of_speech": True})], "INVALID_INPUT", "raw_format"),
        ([OPENING, Streamed(audio=b"OggS" + bytes(100))], "BAD_AUDIO", "Ogg"),
        ([OPENING, Streamed(audio=SECOND_OF_SILENCE)], "NO_SPEECH", "no speech"),
        ([OPENING, *[Streamed(audio=SECOND_OF_SILENCE)] * 31], "LIMIT_EXCEEDED", "seconds of audio"),
        ([Streamed(config={}), *[Streamed(audio=bytes(1 << 20))] * 9], "LIMIT_EXCEEDED", "bytes of audio"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_stream_is_named(stubs, requests, reason, saying):
    with refused("INVALID_ARGUMENT", reason, saying):
        stubs.StreamingRecognize(iter(requests))


def test_a_status_that_quotes_long_input_still_arrives(stubs):
    with refused("NOT_FOUND", "NOT_FOUND", "the known ones"):
        stubs.Correct(api.CorrectRequest(word="cat", scope={"accent": "ж" * 50_000}))


def test_an_accent_is_a_name_and_never_a_path(stubs, tmp_path):
    (profile := tmp_path / "accent.json").write_text("{}")  # were it read, the error would be about its format
    with refused("NOT_FOUND", "NOT_FOUND"):
        stubs.Correct(api.CorrectRequest(word="cat", scope={"accent": str(profile)}))


def test_a_batch_mixes_methods(stubs):
    items = [{"spell": CAT}, {}, {"respell": {"word": "cat"}}, {"correct": {"word": "catt"}}]
    spelled, empty, respelled, corrected = stubs.Batch(api.BatchRequest(items=items)).items
    assert spelled.result == stubs.Spell(CAT)
    assert empty.error.code == grpc.StatusCode.INVALID_ARGUMENT.value[0]
    assert respelled.result.candidates[0].respelling in ("KAT", "CAT")
    assert corrected.result.HasField("already_right")


def test_an_oversized_message_is_refused(stubs):
    with pytest.raises(grpc.RpcError) as caught:
        stubs.Recognize(clip(bytes(9 << 20)))
    assert caught.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED


def test_bytes_that_are_no_message_are_refused(server):
    with grpc.insecure_channel(server.address) as channel, refused("INVALID_ARGUMENT", "BAD_MESSAGE", "SpellRequest"):
        channel.unary_unary("/spellneme.v1.Words/Spell")(b"\xff", metadata=[("authorization", KEYS["acme"])])


def test_health_and_reflection_need_no_key(server):
    with grpc.insecure_channel(server.address) as channel:
        check = health_pb2_grpc.HealthStub(channel).Check
        for name in ("", *SERVICES):
            assert check(health_pb2.HealthCheckRequest(service=name)).status == health_pb2.HealthCheckResponse.SERVING
        reflected = ProtoReflectionDescriptorDatabase(channel)
        assert set(SERVICES) < set(reflected.get_services())
        assert reflected.FindFileContainingSymbol(SERVICES[0]).name == "spellneme/v1/words.proto"


def test_ssml_is_adapted_to_the_dialect_that_is_named(stubs):
    ssml = '<phoneme alphabet="ipa" ph="dʒəˈnin">Janine</phoneme>'
    assert 'ph="ʤə.ˈniːn"' in stubs.AdaptSsml(api.AdaptSsmlRequest(ssml=ssml, dialect="GOOGLE")).ssml
    with pytest.raises(grpc.RpcError, match="POLLY, AZURE, GOOGLE"):
        stubs.AdaptSsml(api.AdaptSsmlRequest(ssml=ssml))
