"""`spellneme wyoming` on loopback, spoken to with Wyoming's own client in the order that Home Assistant uses."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from dialogue.cli.main import main
from tests.adapters.support import DEPARTMENTS, frames, need, run

need("wyoming")

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient
from wyoming.event import Event
from wyoming.handle import Handled
from wyoming.info import Describe, Info

from dialogue.adapters.wyoming import HearingService, TeachingService

ROOT = Path(__file__).resolve().parents[2]


def recording(samples, rate=16000, **request):
    chunks = [AudioChunk(rate, 2, 1, frame) for frame in frames(samples, rate)] if samples else []
    return [Transcribe(**{"language": "en"} | request), AudioStart(rate, 2, 1), *chunks, AudioStop()]


async def exchange(port, messages):
    async with AsyncTcpClient("127.0.0.1", port) as client:
        for message in messages:
            await client.write_event(message if isinstance(message, Event) else message.event())
        return await client.read_event()


def ask(service, *messages):
    """On a connection of its own, as Home Assistant makes one for every request."""

    async def served():
        async with await service.listen("127.0.0.1", 0) as server:
            return await exchange(server.sockets[0].getsockname()[1], messages)

    return run(served())


def test_each_service_describes_itself(library):
    hearing, teaching = (Info.from_event(ask(kind(library), Describe())) for kind in (HearingService, TeachingService))
    assert ([model.name for model in hearing.asr[0].models], hearing.handle) == (["word", "letters", "both"], [])
    assert teaching.asr[0].models[0].languages == teaching.handle[0].models[0].languages == ["en"]


@pytest.mark.parametrize("rate", [16000, 44100])
def test_a_name_is_heard_among_those_sent(backend, person_says, rate):
    messages = recording(person_says("accounting", rate), rate, transcript_names=[*DEPARTMENTS, "💡", ""])
    heard = Transcript.from_event(ask(HearingService(backend, names=["Jensen"]), *messages))
    assert heard.text == heard.context["candidates"][0]["spelling"] == "Accounting"


def test_a_spelled_name_is_heard_among_the_services_own(library, pcm):
    service = HearingService(library, names=["Camille", "Jensen"])
    assert ask(service, *recording(pcm("camille-spelled"), name="letters")).data["text"] == "Camille"


@pytest.mark.parametrize("samples", [b"", bytes(3200)], ids=["nothing", "silence"])
def test_no_speech_is_an_empty_text(library, samples):
    assert ask(HearingService(library), *recording(samples)).data["text"] == ""


@pytest.mark.parametrize(
    ("messages", "code"),
    [
        (recording(bytes(32000 * 30)), "LIMIT_EXCEEDED"),
        (recording(bytes(320), language="de"), "INVALID_INPUT"),
        (recording(bytes(320), name="large-v3"), "INVALID_INPUT"),
        (recording(bytes(320), transcript_names="Ada"), "INVALID_INPUT"),
        ([Event("audio-chunk", {}, b"ab"), AudioStop()], "BAD_AUDIO"),
        ([AudioChunk(16000, 2, 1, b"abc"), AudioStop()], "BAD_AUDIO"),
        ([AudioChunk(100, 2, 1, b"ab"), AudioStop()], "BAD_AUDIO"),
        ([Event("transcript", {})], "INVALID_INPUT"),
        ([Transcript("Ada")], "INVALID_INPUT"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_an_error_event(library, messages, code):
    answer = ask(HearingService(library), *messages)
    assert (answer.type, answer.data["code"]) == ("error", code)


def test_a_name_is_taught_by_voice_and_text_while_another_conversation_goes_on(backend, lexicon, person_says):
    service = TeachingService(backend, lexicon=lexicon)

    def turn(conversation, answer):
        text = answer if isinstance(answer, str) else ask(service, *recording(answer)).data["text"]
        return Handled.from_event(ask(service, Transcript(text, {"conversation_id": conversation})))

    assert turn("hall", person_says("accounting", 16000)).continue_conversation
    assert "Okafor-Lindt" in turn("kitchen", "Okafor-Lindt").text
    last = turn("kitchen", person_says("yes", 16000))
    assert (last.context["spelling"], last.continue_conversation) == ("Okafor-Lindt", False)
    assert turn("hall", "cancel").context["outcome"] == "cancelled"
    assert [entry.spelling for entry in backend.learned(lexicon=lexicon)] == ["Okafor-Lindt"]


def test_a_ticket_is_good_once_and_is_never_taken_for_a_name(library, pcm):
    service = TeachingService(library)
    ticket = Transcript(ask(service, *recording(pcm("camille"))).data["text"])
    assert [ask(service, ticket).type for _ in range(2)] == ["handled", "error"]


def test_the_command_and_the_example_against_a_server(plain_server, recordings):
    command = ["wyoming", "--port", "0", "--teach-port", "0", "--server", plain_server.address]
    with subprocess.Popen([sys.executable, "-m", "dialogue", *command], stdout=subprocess.PIPE, cwd=ROOT) as service:
        try:
            hearing, teaching = map(int, re.findall(rb":(\d+)", service.stdout.readline()))
            example = [
                ROOT / "examples" / "wyoming_client.py",
                recordings / "camille.wav",
                "--names",
                "Kameel",
                "Jensen",
            ]
            heard = subprocess.check_output([sys.executable, *example, "--uri", f"tcp://127.0.0.1:{hearing}"])
            assert heard.split() == [b"Kameel"]
            assert Info.from_event(run(exchange(teaching, [Describe()]))).handle
        finally:
            service.terminate()
    assert service.returncode == 0


def test_listening_beyond_this_machine_must_be_asked_for():
    refused = CliRunner().invoke(main, ["wyoming", "--host", "0.0.0.0", "--port", "0", "--teach-port", "0"])
    assert (refused.exit_code, "--insecure" in refused.output) == (2, True)
