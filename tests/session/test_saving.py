import zlib
from pathlib import Path

import pytest

from dialogue.errors import IncompatibleFormatError
from dialogue.session.saving import reply_from_bytes, state_from_bytes
from dialogue.session.state import Outcome

SAMPLES = Path(__file__).parent / "samples"


def version_1(name):
    return b"\x01" + zlib.compress((SAMPLES / name).read_bytes())


def test_a_version_1_dialogue_continues(dialogue):
    talk = dialogue({})
    talk.state = state_from_bytes(version_1("state-1.json"))
    assert talk.answer() == "Is that with a C or a K?"
    assert talk.answer("k", "yes") == "Thank you. I'll remember katherine."


def test_a_version_1_result_is_read():
    reply = reply_from_bytes(version_1("reply-1.json"))
    assert (reply.outcome, reply.question, reply.candidates[0].spelling) == (Outcome.LEARNED, None, "katherine")
    assert ("K", "AE1", "T") in reply.prompt.parts


@pytest.mark.parametrize(
    ("saved", "complaint"),
    [
        (b"\x03anything", "format 3"),
        (b"", "damaged"),
        (b"\x01anything", "damaged"),
        (b"\x01" + zlib.compress(b"[]"), "damaged"),
        (b"\x01" + zlib.compress(b"{}"), "damaged"),
        (version_1("state-1.json")[:-40], "damaged"),
    ],
)
def test_later_and_damaged_states_are_refused(saved, complaint):
    with pytest.raises(IncompatibleFormatError, match=complaint):
        state_from_bytes(saved)
