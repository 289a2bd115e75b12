"""The page's requests and their guards, without a browser."""

import asyncio
import json
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import aiohttp
import pytest
from click.testing import CliRunner

from dialogue.bootstrap.project import Project
from dialogue.cli.main import main
from dialogue.lexicon.entry import LexiconId
from dialogue.service.admission import AdmissionControl
from tests.fixtures.toy_language import new_project

VERDICT = {"revision": 0, "word": "tam", "verdict": "accept", "pronunciations": [["t", "a", "m"]]}


def ask(url, path, body=None, headers=None, method=None):
    connection = HTTPConnection(urlsplit(url).netloc, timeout=120)
    data = json.dumps(body) if isinstance(body, dict) else body
    connection.request(method or ("GET" if body is None else "POST"), path, data, headers or {})
    response = connection.getresponse()
    response.text = response.read().decode(errors="replace")
    connection.close()
    return response


def talk(url, *messages, **options):
    """The JSON that comes back, up to the first error."""

    async def hold():
        received = []
        async with aiohttp.ClientSession() as session, session.ws_connect(f"{url}api/dialogue", **options) as socket:
            for message in messages:
                await socket.send_json(message)
            async for message in socket:
                received += [message.json()] if isinstance(message.data, str) else []
                if "error" in received[-1]:
                    break
        return received

    return asyncio.run(hold())


@pytest.fixture
def project(tmp_path):
    return new_project(tmp_path / "p", ["tam", "pim"], in_order=True, taught=LexiconId("callers", "acme"))


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:8642", "Origin": "http://localhost:8642"}, 200),
        ({"Host": "[::1]:8642", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:8642", "Origin": "http://localhost:3000"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Host": "rebound.example", "Origin": "http://rebound.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "localhost.rebound.example"}, 403),
    ],
)
def test_only_the_page_itself_may_post(serve, project, headers, status):
    page = serve(project)
    assert ask(page.url, "/api/review/verdict", VERDICT, headers).status == status
    assert page.desk.review.ledger.lines == (status == 200)


def test_other_sites_cannot_frame_the_page_or_open_its_socket(serve):
    url = serve().url
    policy = ask(url, "/").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        talk(url, origin="https://other.example")


def test_keys_and_tenants(serve, project):
    url = serve(project, admission=AdmissionControl({"ours": "acme", "theirs": "rival"})).url
    statuses = [ask(url, "/api/review", headers={"Authorization": key}).status for key in ("", "no", "theirs", "ours")]
    assert statuses == [401, 401, 403, 200]
    assert [message["reason"] for message in talk(url, {"api_key": "no"})] == ["UNAUTHENTICATED"]


@pytest.mark.parametrize(
    ("path", "body", "status", "message"),
    [
        ("verdict", "{", 400, "not a JSON object"),
        ("verdict", {**VERDICT, "revision": 7}, 409, "moved on"),
        ("verdict", {**VERDICT, "word": "nope"}, 404, "not a word of this project"),
        ("verdict", {**VERDICT, "verdict": "maybe"}, 400, "accept, wrong or unsure"),
        ("verdict", {**VERDICT, "pronunciations": ["t a m"]}, 400, "list of phones"),
        ("verdict", {**VERDICT, "pronunciations": [["q"]]}, 400, "phone set"),
        ("undo", {"revision": 0}, 400, "no verdict"),
        ("sound", {"word": "tam", "phones": ["]]"]}, 400, "phone set"),
        ("export?format=doc", None, 400, "unknown lexicon format"),
    ],
)
def test_bad_requests(serve, project, path, body, status, message):
    response = ask(serve(project).url, f"/api/review/{path}", body)
    assert (response.status, message in json.loads(response.text)["error"]) == (status, True)


@pytest.mark.parametrize(
    ("turn", "message"),
    [({"key": "x"}, "one digit"), ({"rate": 3}, "rate"), ({"pick": "Zed"}, "not one of"), ({}, "a turn must")],
)
def test_bad_turns(serve, turn, message):
    received = talk(serve().url, {"api_key": ""}, turn)
    assert received[0]["prompt"] == "Please say the name."
    assert message in received[-1]["error"]


@pytest.mark.parametrize(
    ("wanted", "message"),
    [({"kind": "colour"}, "kind must be"), ({"kind": []}, "kind must be"), ({"kind": "code", "pattern": 9}, "pattern")],
)
def test_bad_greetings(serve, wanted, message):
    assert message in talk(serve().url, {"api_key": "", **wanted})[0]["error"]


@pytest.mark.parametrize(
    ("wanted", "typed", "answer"),
    [
        ({"kind": "email"}, "Jo.Smith@example.com", "jo.smith@example.com"),
        ({"kind": "code", "pattern": "AA9 9AA"}, "sw11aa", "SW1 1AA"),
    ],
)
def test_addresses_and_codes_can_be_picked_and_have_no_syllables(serve, wanted, typed, answer):
    received = talk(serve().url, {"api_key": "", **wanted}, {"text": typed}, {"pick": answer}, {"text": "yes"})
    last = [message for message in received if "prompt" in message][-1]
    assert (last["outcome"], last["candidates"][0]["spelling"], last["syllables"]) == ("learned", answer, [])


def test_a_second_click_does_not_answer_the_next_question(serve, engine):
    page = serve()
    clicks = ({"pick": "Camille", "after": 2}, {"text": "yes", "after": 2})
    replies = [it for it in talk(page.url, {"api_key": ""}, {"text": "Camille"}, *clicks, {}) if "prompt" in it]
    assert [it["question"] for it in replies] == ["word", "confirm", "confirm"]
    assert list(engine.words.store.entries(LexiconId(page.lexicon))) == []


@pytest.mark.parametrize("stop", ["done", "discard"])
def test_turning_the_microphone_off_unused_costs_no_turn(serve, stop):
    received = talk(serve().url, {"api_key": ""}, {"rate": 16000}, {stop: True}, {})
    assert [message["turns"] for message in received if "prompt" in message] == [0]


def test_refuses_to_listen_unguarded_beyond_loopback():
    result = CliRunner().invoke(main, ["web", "--host", "0.0.0.0", "--port", "0"])
    assert (result.exit_code, "without TLS or authentication" in result.output) == (1, True)


def test_a_port_in_use_is_named(serve):
    result = CliRunner().invoke(main, ["web", "--port", str(urlsplit(serve().url).port)])
    assert (result.exit_code, "choose another --port" in result.output) == (1, True)


def test_a_killed_server_loses_no_verdict(project):
    project.close()
    command = [sys.executable, "-m", "dialogue", "bootstrap", "review", project.path, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[4]
            assert json.loads(ask(url, "/api/review/verdict", VERDICT).text)["step"]["word"] == "pim"
            assert "tam\tt a m" in ask(url, "/api/review/export").text
        finally:
            server.kill()
    with Project(project.path) as reopened:
        assert [(it.word, it.pronunciations) for it in reopened.history()] == [("tam", (("t", "a", "m"),))]
