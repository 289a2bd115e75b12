"""The table of typed turns, through the real models."""

import uuid
from pathlib import Path

import pytest

from dialogue.conversation import Conversation, Options, Outcome, Question, Text
from dialogue.lexicon.entry import LexiconId
from dialogue.session.saving import state_from_bytes

TABLE = Path(__file__).with_name("typed_turns.txt")


def rows(path=TABLE):
    options = Options()
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            kind, _, pattern = line[1:-1].partition(" ")
            options = Options(kind=kind, pattern=pattern)
        elif line and not line.startswith("#"):
            turns, expected = line.split(" => ")
            yield pytest.param(options, turns.split(" | "), expected, id=f"{options.kind.value}: {turns}")


def happened(engine, options, turns):
    conversation = Conversation(engine, engine.words.scope(LexiconId(uuid.uuid4().hex)), options)
    for turn in turns:
        refused = state_from_bytes(conversation.to_bytes()).evidence.refused
        conversation.handle(Text(turn))
        if state_from_bytes(conversation.to_bytes()).suggesting:
            conversation.handle(Text("no"))
    state = state_from_bytes(conversation.to_bytes())
    if state.outcome is Outcome.LEARNED:
        return f"learned {state.candidates[0].spelling}"
    if state.outcome:
        return (state.reason or state.outcome).value
    if state.remark and state.remark != "wrong":
        return f"remark {state.remark.value}"
    if state.question is Question.CONFIRM:
        return state.candidates[0].spelling
    return "refused" if state.evidence.refused != refused else f"asked for {state.question.value}"


@pytest.mark.parametrize(("options", "turns", "expected"), list(rows()))
def test_typed_turns(engine, options, turns, expected):
    assert happened(engine, options, turns) == expected
