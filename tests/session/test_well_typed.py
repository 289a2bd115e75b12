from dataclasses import replace

import pytest

from dialogue.acquisition.evidence import Evidence
from dialogue.session.state import Options, Question, State
from dialogue.session.well_typed import is_well_typed
from dialogue.speech.hypotheses import Hypothesis

STATE = State(options=Options(), question=Question.WORD, evidence=Evidence(phone_nbests=((Hypothesis("K", 1),),)))


@pytest.mark.parametrize(
    "damage",
    [
        {"turns": "x"},
        {"outcome": ""},
        {"asked": ["word"]},
        {"evidence": Evidence(keys=(None,))},
        {"evidence": Evidence(letter_nbests=((Hypothesis("a", float("nan")),),))},
    ],
)
def test_a_value_of_another_type_is_noticed_at_any_depth(damage):
    assert is_well_typed(STATE, State)
    assert not is_well_typed(replace(STATE, **damage), State)
