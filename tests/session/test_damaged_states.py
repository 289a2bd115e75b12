import json
import zlib
from pathlib import Path

import pytest

from dialogue.errors import IncompatibleFormatError
from dialogue.session.saving import state_from_bytes

STATE = json.loads((Path(__file__).parent / "samples/state-1.json").read_bytes())


@pytest.mark.parametrize(
    "damage",
    [
        {"choice": None},
        {"choice": STATE["choice"] | {"alternatives": []}},
        {"options": STATE["options"] | {"noun": True}},
        {"suggesting": True},
        {"turns": "x"},
    ],
)
def test_a_state_that_no_dialogue_could_reach_is_refused(damage):
    with pytest.raises(IncompatibleFormatError, match="damaged"):
        state_from_bytes(b"\1" + zlib.compress(json.dumps(STATE | damage).encode()))
