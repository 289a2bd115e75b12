import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialogue.acquisition.calibration import calibrated, entropy_of_lone_sound, log_odds_shift
from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.weights import hearing_weights
from dialogue.speech.hypotheses import Hypothesis

SOUND = (Hypothesis("K AE T", 0.5), Hypothesis("K AH T", 0.5))


@given(st.lists(st.floats(0.001, 1), min_size=2, max_size=6), st.floats(-3, 3))
def test_the_order_stays_and_the_sum_does_not_pass_one(masses, shift):
    probabilities = sorted((mass / sum(masses) for mass in masses[1:]), reverse=True)
    found = calibrated(probabilities, shift)
    assert found == pytest.approx(sorted(found, reverse=True))
    assert sum(found) <= 1 + 1e-9


@pytest.mark.parametrize("has_lexicon", [True, False])
def test_a_clear_sound_is_trusted_more_than_a_muddled_one(has_lexicon):
    shifts = (log_odds_shift(entropy, hearing_weights().log_linear, has_lexicon=has_lexicon) for entropy in (0.2, 4.5))
    clear, muddled = (calibrated([0.5], shift)[0] for shift in shifts)
    assert clear > 0.5 > muddled


@pytest.mark.parametrize(
    ("evidence", "entropy"),
    [
        (Evidence((SOUND,)), pytest.approx(0.693, abs=0.001)),
        (Evidence((SOUND, SOUND)), None),
        (Evidence((SOUND,), keys=("228",)), None),
        (Evidence((SOUND[:1],)), None),
    ],
)
def test_only_a_lone_recording_is_judged_by_its_clarity(evidence, entropy):
    assert entropy_of_lone_sound(evidence) == entropy
