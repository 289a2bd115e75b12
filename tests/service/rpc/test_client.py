"""The client against a real server, beside the in-process `Spellneme` that it must be indistinguishable from."""

import inspect
import io
import shutil
import socket
import subprocess
import sys
import wave

import pytest

from dialogue import (
    Client,
    InvalidInputError,
    NoSpeechError,
    NotFoundError,
    Spellneme,
    SpellnemeError,
    UnavailableError,
)
from dialogue.audio.io import from_pcm16, resample, to_mu_law, to_wav
from tests.service.rpc.support import SECOND_OF_SILENCE, pieces

SILENT_WAV = to_wav(from_pcm16(SECOND_OF_SILENCE))


def located(recordings, arguments):
    return [recordings / value if str(value).endswith(".wav") else value for value in arguments]


@pytest.mark.parametrize("name", [name for name in vars(Spellneme) if not name.startswith("_")])
def test_signatures_are_the_engines(name):
    assert inspect.signature(getattr(Client, name)) == inspect.signature(getattr(Spellneme, name))


@pytest.mark.parametrize(
    ("method", "arguments", "options"),
    [
        ("hear", ["camille.wav"], {}),
        ("hear", ["camille-spelled.wav"], {"mode": "letters", "n": 2, "use_lexicon": False}),
        ("hear", ["camille.wav"], {"keys": "2264553", "refused": ["camille"], "accent": "mandarin"}),
        ("hear", [None], {"keys": "536736", "directory": ["Jensen", "Kenrem", "O’Dowd"]}),
        ("spell", ["K AE1 T"], {"n": 3}),
        ("spell", ["shuh-VAWN"], {"use_lexicon": False, "fast": True}),
        ("pronounce", ["Zoë"], {}),
        ("pronounce", ["Gershwin"], {"also": {"ru": "Гершвин"}, "use_lexicon": False}),
        ("respell", ["Siobhan", "SH AH0 V AO1 N"], {}),
        ("respell", ["colonel"], {"n": 1}),
        ("correct", ["Nolij"], {}),
        ("correct", ["Jensen"], {"directory": ["Jensen", "Janssen"]}),
    ],
)
def test_answers_are_the_engines(client, spellneme, recordings, lexicon, method, arguments, options):
    arguments = located(recordings, arguments)
    answer = getattr(client, method)(*arguments, **options, lexicon=lexicon)
    assert answer.candidates
    assert answer == getattr(spellneme, method)(*arguments, **options, lexicon=lexicon)


@pytest.mark.parametrize(
    ("method", "arguments", "options"),
    [
        ("hear", [b""], {}),
        ("hear", [b"not audio at all"], {}),
        ("hear", [SILENT_WAV], {}),
        ("hear", [to_wav(from_pcm16(SECOND_OF_SILENCE * 31))], {}),
        ("hear", ["missing.wav"], {}),
        ("hear", [None], {}),
        ("hear", [None], {"keys": "12x"}),
        ("hear", [None], {"keys": ""}),
        ("hear", ["camille.wav"], {"mode": "reply"}),
        ("hear", ["camille.wav"], {"directory": "never registered"}),
        ("hear", ["camille.wav"], {"accent": "martian"}),
        ("spell", ["K QQ T"], {}),
        ("spell", [""], {}),
        ("spell", ["K AE1 T"], {"n": 0}),
        ("spell", ["K AE1 T"], {"n": 1 << 40}),
        ("pronounce", [""], {}),
        ("pronounce", ["a" * 101], {}),
        ("pronounce", ["caf\udce9"], {}),
        ("pronounce", ["Jones"], {"also": {"xx": "Джонс"}}),
        ("pronounce", ["Jones"], {"lexicon": ""}),
        ("respell", ["cat", ""], {}),
        ("correct", ["cat"], {"directory": []}),
        ("learn", ["cat", "K QQ T"], {}),
        ("learn", ["cat"], {"lexicon": "a\0b"}),
        ("forget", ["never learned"], {}),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_errors_are_the_engines(client, spellneme, recordings, method, arguments, options):
    errors = []
    for each in (client, spellneme):
        with pytest.raises(SpellnemeError) as caught:
            getattr(each, method)(*located(recordings, arguments), **options)
        errors.append((type(caught.value), caught.value.reason))
    assert errors[0] == errors[1]


def test_an_error_names_the_file(client, recordings, tmp_path):
    (tmp_path / "quiet.wav").write_bytes(SILENT_WAV)
    with pytest.raises(NoSpeechError, match=r"quiet\.wav: no speech"):
        client.hear(recordings / "camille.wav", spelled=tmp_path / "quiet.wav")


def test_a_stream_is_heard_as_its_clip_is(client, recordings, samples):
    best = client.hear(recordings / "camille.wav").candidates[0].spelling
    telephone = to_mu_law(resample(from_pcm16(samples("camille")), 16000, 8000))
    assert client.hear_stream(pieces(samples("camille"))).candidates[0].spelling == best
    assert best in [c.spelling for c in client.hear_stream(pieces(telephone), rate=8000, encoding="mulaw").candidates]


def test_a_stream_can_end_at_the_speakers_pause(client, samples):
    # Longer than the limit, so that only an early answer can succeed.
    microphone = pieces(samples("camille") + SECOND_OF_SILENCE * 31)
    assert client.hear_stream(microphone, until_pause=True).candidates


def test_an_error_in_a_streams_source_reaches_the_caller(client, samples):
    def unplugged():
        yield samples("camille")
        raise OSError("the microphone is gone")

    with pytest.raises(OSError, match="microphone"):
        client.hear_stream(unplugged())


def test_a_bad_item_fails_alone(client, recordings):
    heard = client.hear_many([SILENT_WAV, recordings / "missing.wav", recordings / "camille.wav"])
    assert [type(answer) for answer in heard[:2]] == [NoSpeechError, NotFoundError]
    assert heard[2] == client.hear(recordings / "camille.wav")
    unknown, cat = client.spell_many(["K QQ T", "K AE1 T"], n=1)
    assert (unknown.reason, cat.candidates[0].spelling) == ("UNKNOWN_PHONE", "cat")
    assert client.spell_many([]) == []


def test_a_long_batch_keeps_its_order(client):
    answers = client.pronounce_many(["dog", *[""] * 200, "cat"], n=1, fast=True)
    assert [answers[0].candidates[0].phones, answers[-1].candidates[0].phones] == ["D AO1 G", "K AE1 T"]
    assert [type(answer) for answer in answers[1:-1]] == [InvalidInputError] * 200


@pytest.mark.parametrize(("respelling", "right"), [("shuh-VAWN", True), ("SHOO-veen", False)])
def test_scores_a_respelling(client, spellneme, respelling, right):
    score = client.score_respelling(respelling, "SH AH0 V AO1 N")
    assert score == spellneme._engine.models.respeller.assess(respelling, ("SH", "AH0", "V", "AO1", "N"))
    assert score.is_right == right


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="eSpeak NG is not installed")
@pytest.mark.parametrize("rate", [8000, 16000])
def test_says_phones_and_prompts(client, rate):
    word, prompt = (client.say(what, rate=rate) for what in ("K AE1 T", client.start_dialogue().reply.prompt))
    with wave.open(io.BytesIO(word)) as sound:
        assert (sound.getframerate(), sound.getnchannels()) == (rate, 1)
        assert abs(from_pcm16(sound.readframes(rate))).max() > 0.3
    assert len(prompt) > len(word)


def test_no_server_is_a_clear_error():
    with socket.socket() as ours:  # bound but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        with Client(address) as client, pytest.raises(UnavailableError, match=f"cannot reach a server at {address}"):
            client.spell("K AE1 T")


def test_the_client_loads_no_model():
    program = "import sys; from dialogue import Client; print({'numpy', 'vosk', 'kenlm'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
