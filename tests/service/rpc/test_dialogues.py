import asyncio

import pytest

from dialogue import InvalidInputError, NotFoundError
from dialogue.audio.io import Encoding
from dialogue.proto import dialogues_pb2 as api
from dialogue.proto.common_pb2 import RawFormat
from dialogue.service.rpc.joining import joined
from dialogue.session.state import Outcome, Question, Strategy
from tests.service.rpc.support import PCM, SECOND_OF_SILENCE, Feed, pieces, refused

Request = api.ConverseRequest


def start(lexicon="default", names=None, **config):
    scope = {"lexicon": lexicon, "directory_names": names and {"names": names}}
    return Request(start={"config": {"scope": scope, **config}, "raw_format": PCM})


def spellings(client, lexicon):
    return [entry.spelling for entry in client.learned(lexicon=lexicon)]


@pytest.mark.parametrize(
    ("ours", "wire"),
    [
        (Question, api.Reply.Question),
        (Outcome, api.Reply.Outcome),
        (Strategy, api.DialogueConfig.Strategy),
        (Encoding, RawFormat.Encoding),
    ],
)
def test_enums_match_their_twins(ours, wire):
    assert set(ours.__members__) == set(wire.keys()[1:])


def test_only_the_confirmed_word_is_stored_and_only_once(client, lexicon):
    dialogue = client.start_dialogue(noun="street", lexicon=lexicon)
    assert (dialogue.reply.question, dialogue.reply.prompt.text) == (Question.WORD, "Please say the street.")
    assert dialogue.type("Okafor-Lindt").question is Question.CONFIRM
    assert spellings(client, lexicon) == []

    before_yes = dialogue.state
    last = dialogue.press("1")
    assert (last.outcome, last.question, last.turns) == (Outcome.LEARNED, None, 2)
    assert client.resume_dialogue(before_yes).press("1") == last
    assert spellings(client, lexicon) == ["Okafor-Lindt"]


def test_an_error_leaves_the_question_standing(client, lexicon, recordings):
    dialogue = client.start_dialogue(strategy="always", lexicon=lexicon)
    with pytest.raises(InvalidInputError):
        dialogue.say(b"not audio")
    assert dialogue.stay_silent().question is Question.WORD
    assert dialogue.say(recordings / "camille.wav").question is Question.LETTERS


def test_the_directory_travels_in_the_state(client, lexicon, recordings):
    state = client.start_dialogue(directory=["Kameel", "Jensen"], lexicon=lexicon).state
    assert client.resume_dialogue(state).say(recordings / "camille.wav").candidates[0].spelling == "Kameel"


def test_a_state_is_no_use_altered_or_to_another_tenant(client, other_tenant):
    state = client.start_dialogue(lexicon="ada").state
    for holder, offered in ((other_tenant, state), (client, state.replace(b"ada", b"bob")), (client, b"")):
        with pytest.raises(InvalidInputError) as caught:
            holder.resume_dialogue(offered)
        assert caught.value.reason == "INVALID_STATE"


def test_a_stream_finds_the_end_of_speech_and_ends_with_the_outcome(client, stubs, lexicon, samples):
    feed = Feed(start(lexicon, ["Kameel"]))
    responses = stubs.Converse(feed)
    assert next(responses).reply.question == api.Reply.WORD
    feed.send(*(Request(audio=piece) for piece in pieces(samples("camille") + SECOND_OF_SILENCE * 2)))
    assert next(responses).HasField("answer_started")
    assert next(responses).reply.question == api.Reply.CONFIRM
    feed.send(Request(key="1"))
    assert [response.reply.outcome for response in responses] == [api.Reply.LEARNED]
    assert spellings(client, lexicon) == ["Kameel"]


def test_a_spoken_dialogue_through_the_client(client, lexicon, samples):
    dialogue = client.start_dialogue(directory=["Kameel"], lexicon=lexicon)
    # The "yes" has no pause after it: the end of the stream ends it.
    microphone = pieces(samples("camille") + SECOND_OF_SILENCE * 2 + samples("yes"))
    assert [reply.question or reply.outcome for reply in dialogue.listen(microphone)] == ["confirm", "learned"]
    assert spellings(client, lexicon) == ["Kameel"]
    assert list(dialogue.listen(microphone)) == []


def test_a_stream_that_was_closed_continues_turn_by_turn(client, stubs, lexicon):
    *_, last = stubs.Converse(iter([start(lexicon), Request(turn={"text": "Weißmann"})]))
    assert spellings(client, lexicon) == []
    assert client.resume_dialogue(last.reply.state).type("yes").outcome is Outcome.LEARNED
    assert spellings(client, lexicon) == ["Weißmann"]


def test_small_pieces_of_audio_are_joined_and_keep_their_place():
    async def through(requests):
        async def stream():
            for request in requests:
                yield request

        return [request.audio or request.key async for request in joined(stream(), PCM)]

    a, b, c, d = (Request(audio=letter * 1280) for letter in (b"a", b"b", b"c", b"d"))
    assert asyncio.run(through([a, b, c, Request(key="1"), d])) == [b"a" * 1280 + b"b" * 1280, c.audio, "1", d.audio]


def test_a_silent_stream_gives_up(stubs):
    *_, last = stubs.Converse(iter([start(), *[Request(audio=SECOND_OF_SILENCE)] * 120]))
    assert last.reply.outcome == api.Reply.GAVE_UP


@pytest.mark.parametrize(
    ("requests", "reason", "saying"),
    [
        ([Request(key="1")], "BAD_MESSAGE", "first message"),
        ([Request(start={})], "BAD_MESSAGE", "config"),
        ([start(), start()], "BAD_MESSAGE", "audio or key or turn"),
        ([start(), Request(turn={})], "BAD_MESSAGE", "a turn must hold"),
        ([start(), Request(key="12")], "INVALID_KEYS", "one digit"),
        ([start(max_turns=99)], "INVALID_INPUT", "99"),
        ([start(strategy=7)], "INVALID_INPUT", "strategy"),
        ([start("a\0b")], "INVALID_INPUT", "lexicon"),
        ([Request(start={"config": {}}), Request(audio=b"ab")], "BAD_MESSAGE", "raw_format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_stream_is_named(stubs, requests, reason, saying):
    with refused("INVALID_ARGUMENT", reason, saying):
        list(stubs.Converse(iter(requests)))


def test_an_unknown_call_is_not_found(client):
    with pytest.raises(NotFoundError, match="CA123"):
        client.call_result("CA123")
