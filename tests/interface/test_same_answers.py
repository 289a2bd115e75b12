"""The library and a client of a real server have the same methods, and give the same answers and errors."""

import dataclasses
import inspect
import io
import shutil
import typing
import wave

import pytest

import dialogue
from dialogue import (
    Client,
    InvalidInputError,
    NoSpeechError,
    NotFoundError,
    Spellneme,
    SpellnemeError,
)
from dialogue.audio.io import from_pcm16, resample, to_mu_law, to_wav
from dialogue.interface.arguments import DialogueOptions
from tests.service.rpc.support import SECOND_OF_SILENCE, pieces

SILENT_WAV = to_wav(from_pcm16(SECOND_OF_SILENCE))


def located(recordings, arguments):
    return [recordings / value if str(value).endswith(".wav") else value for value in arguments]


def public(kind):
    return {name for name in dir(kind) if not name.startswith("_")}


@pytest.mark.parametrize("name", sorted(public(Spellneme) | public(Client)))
def test_signatures_are_the_same(name):
    assert inspect.signature(getattr(Client, name)).parameters == inspect.signature(getattr(Spellneme, name)).parameters


def test_the_options_that_adapters_pass_on_are_all_of_start_dialogues():
    assert {"self", *DialogueOptions.__annotations__} == set(inspect.signature(Spellneme.start_dialogue).parameters)


def test_every_type_that_a_method_returns_is_exported():
    exported = {getattr(dialogue, name) for name in dialogue.__all__}
    hints = []
    for kind in filter(inspect.isclass, exported):
        hints += typing.get_type_hints(kind).values() if dataclasses.is_dataclass(kind) else ()
        methods = [getattr(kind, name, None) for name in public(kind)]
        hints += [method.__annotations__.get("return") for method in methods if inspect.isfunction(method)]
    for hint in hints:
        hints += typing.get_args(hint)
    ours = {hint for hint in hints if getattr(hint, "__module__", "").startswith("dialogue.")}
    assert dialogue.Outcome in ours
    assert ours <= exported


@pytest.mark.parametrize(
    ("method", "arguments", "options"),
    [
        ("hear", ["camille.wav"], {}),
        ("hear", ["camille-spelled.wav"], {"mode": "letters", "n": 2, "use_lexicon": False}),
        ("hear", ["camille.wav"], {"keys": "2264553", "refused": ["camille"], "accent": "mandarin"}),
        ("hear", [None], {"keys": "536736", "directory": ["Jensen", "Kenrem", "O’Dowd"]}),
        ("hear", ["camille.wav"], {"kind": "name"}),
        ("spell", ["K AE1 T"], {"n": 3}),
        ("spell", ["R IY1 D"], {"kind": "name"}),
        ("correct", ["Jonsen"], {"kind": "name"}),
        ("spell", ["shuh-VAWN"], {"use_lexicon": False, "fast": True}),
        ("pronounce", ["Zoë"], {}),
        ("pronounce", ["Quiñones"], {"origin": "es"}),
        ("pronounce", ["Gershwin"], {"also": {"ru": "Гершвин"}, "use_lexicon": False}),
        ("respell", ["Siobhan", "SH AH0 V AO1 N"], {}),
        ("respell", ["colonel"], {"n": 1}),
        ("correct", ["Nolij"], {}),
        ("correct", ["Jensen"], {"directory": ["Jensen", "Janssen"]}),
    ],
)
def test_answers_are_the_same(remote, library, recordings, lexicon, method, arguments, options):
    arguments = located(recordings, arguments)
    answer = getattr(remote, method)(*arguments, **options, lexicon=lexicon)
    assert answer.candidates
    assert answer == getattr(library, method)(*arguments, **options, lexicon=lexicon)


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
        ("pronounce", ["Jones"], {"origin": "xx"}),
        ("pronounce", ["a" * 101], {}),
        ("pronounce", ["caf\udce9"], {}),
        ("pronounce", ["Jones"], {"also": {"xx": "Джонс"}}),
        ("pronounce", ["Jones"], {"lexicon": ""}),
        ("respell", ["cat", ""], {}),
        ("correct", ["cat"], {"directory": []}),
        ("learn", ["cat", "K QQ T"], {}),
        ("learn", ["cat"], {"lexicon": "a\0b"}),
        ("forget", ["never learned"], {}),
        ("hear", ["camille.wav"], {"kind": "email"}),
        ("hear_stream", [[]], {}),
        ("hear_stream", [[SECOND_OF_SILENCE]], {}),
        ("hear_stream", [[SECOND_OF_SILENCE] * 31], {}),
        ("hear_stream", [[SECOND_OF_SILENCE]], {"encoding": "opus"}),
        ("hear_stream", [[SECOND_OF_SILENCE]], {"rate": 5}),
        ("hear_many", [[SILENT_WAV]], {"mode": "reply"}),
        ("spell_many", [["K AE1 T"]], {"n": 0}),
        ("pronounce_many", [["cat"]], {"lexicon": ""}),
        ("look_up", ["never learned"], {}),
        ("look_up", [""], {}),
        ("erase", [""], {}),
        ("register_directory", ["staff", []], {}),
        ("register_directory", ["", ["Ada"]], {}),
        ("register_directory", ["staff", "Ada"], {}),
        ("remove_directory", ["never registered"], {}),
        ("score_respelling", ["kat", "K QQ T"], {}),
        ("say", [""], {}),
        ("say", ["K AE1 T"], {"rate": 44100}),
        ("start_dialogue", [], {"kind": "colour"}),
        ("start_dialogue", [], {"strategy": "never"}),
        ("start_dialogue", [], {"max_turns": 1}),
        ("start_dialogue", [], {"max_turns": -1}),
        ("start_dialogue", [], {"pattern": "AA9"}),
        ("start_dialogue", [], {"kind": "code", "pattern": "("}),
        ("start_dialogue", [], {"lexicon": ""}),
        ("start_dialogue", [], {"directory": "never registered"}),
        ("resume_dialogue", [b"made up"], {}),
        ("call_result", ["no such call"], {}),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_errors_are_the_same(remote, library, recordings, method, arguments, options):
    errors = []
    for each in (remote, library):
        with pytest.raises(SpellnemeError) as caught:
            getattr(each, method)(*located(recordings, arguments), **options)
        errors.append((type(caught.value), caught.value.reason))
    assert errors[0] == errors[1]


def test_an_error_names_the_file(backend, recordings, tmp_path):
    (tmp_path / "quiet.wav").write_bytes(SILENT_WAV)
    with pytest.raises(NoSpeechError, match=r"quiet\.wav: no speech"):
        backend.hear(recordings / "camille.wav", spelled=tmp_path / "quiet.wav")


def test_a_stream_is_heard_as_its_clip_is(backend, recordings, pcm):
    best = backend.hear(recordings / "camille.wav").candidates[0].spelling
    telephone = to_mu_law(resample(from_pcm16(pcm("camille")), 16000, 8000))
    assert backend.hear_stream(pieces(pcm("camille"))).candidates[0].spelling == best
    assert best in [c.spelling for c in backend.hear_stream(pieces(telephone), rate=8000, encoding="mulaw").candidates]


def test_a_stream_can_end_at_the_speakers_pause(backend, pcm):
    # Longer than the limit, so that only an early answer can succeed.
    microphone = pieces(pcm("camille") + SECOND_OF_SILENCE * 31)
    assert backend.hear_stream(microphone, until_pause=True).candidates


def test_an_error_in_a_streams_source_reaches_the_caller(backend, pcm):
    def unplugged():
        yield pcm("camille")
        raise OSError("the microphone is gone")

    with pytest.raises(OSError, match="microphone"):
        backend.hear_stream(unplugged())


def test_a_bad_item_fails_alone(backend, recordings):
    heard = backend.hear_many([SILENT_WAV, recordings / "missing.wav", recordings / "camille.wav"])
    assert [type(answer) for answer in heard[:2]] == [NoSpeechError, NotFoundError]
    assert heard[2] == backend.hear(recordings / "camille.wav")
    unknown, cat = backend.spell_many(["K QQ T", "K AE1 T"], n=1)
    assert (unknown.reason, cat.candidates[0].spelling) == ("UNKNOWN_PHONE", "cat")
    assert backend.spell_many([]) == []


def test_a_long_batch_keeps_its_order(backend):
    answers = backend.pronounce_many(["dog", *[""] * 200, "cat"], n=1, fast=True)
    assert [answers[0].candidates[0].phones, answers[-1].candidates[0].phones] == ["D AO1 G", "K AE1 T"]
    assert [type(answer) for answer in answers[1:-1]] == [InvalidInputError] * 200


@pytest.mark.parametrize(("respelling", "right"), [("shuh-VAWN", True), ("SHOO-veen", False)])
def test_scores_a_respelling(backend, engine, respelling, right):
    score = backend.score_respelling(respelling, "SH AH0 V AO1 N")
    assert score == engine.models.respeller.assess(respelling, ("SH", "AH0", "V", "AO1", "N"))
    assert score.is_right == right


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="eSpeak NG is not installed")
@pytest.mark.parametrize("rate", [8000, 16000])
def test_says_phones_and_prompts(backend, rate):
    word, prompt = (backend.say(what, rate=rate) for what in ("K AE1 T", backend.start_dialogue().reply.prompt))
    with wave.open(io.BytesIO(word)) as sound:
        assert (sound.getframerate(), sound.getnchannels()) == (rate, 1)
        assert abs(from_pcm16(sound.readframes(rate))).max() > 0.3
    assert len(prompt) > len(word)


def test_learned_words_are_listed_looked_up_and_erased(backend, lexicon):
    niamh, siobhan = backend.learn("Niamh", "NEEV", lexicon=lexicon), backend.learn("Siobhan", lexicon=lexicon)
    assert backend.look_up("NIAMH", lexicon=lexicon) == (niamh,)
    assert list(backend.learned(lexicon=lexicon)) == [niamh, siobhan]
    assert backend.erase(lexicon) == 2
    assert list(backend.learned(lexicon=lexicon)) == []


def test_a_registered_directory_serves_until_it_is_removed(backend, lexicon, recordings):
    assert backend.register_directory(lexicon, iter(["Kameel", "Jensen", "Kameel"])) == 2
    assert backend.hear(recordings / "camille.wav", directory=lexicon).candidates[0].spelling == "Kameel"
    backend.remove_directory(lexicon)
    with pytest.raises(NotFoundError):
        backend.remove_directory(lexicon)
