import pytest

from dialogue.spellnemes.graphones import Graphone
from dialogue.spellnemes.model_files import SHIPPED
from dialogue.spellnemes.neural_rescorer import NeuralRescorer, letter_steps, phone_steps


@pytest.mark.parametrize(
    ("steps", "segmentation", "expected"),
    [
        (letter_steps, [("o", ("AA1",)), ("x", ("K", "S"))], [("o", "AA1"), ("x", "K S")]),
        (letter_steps, [("", ("EH1",)), ("x", ("K",)), ("", ("S",))], [("x", "EH1 K S")]),
        (phone_steps, [("k", ()), ("n", ("N",)), ("o", ("OW1",)), ("w", ())], [("N", "kn"), ("OW", "ow")]),
    ],
)
def test_every_step_has_one_input_symbol(steps, segmentation, expected):
    assert steps([Graphone(*unit) for unit in segmentation]) == expected


@pytest.mark.parametrize(
    ("file", "symbols", "likely", "unlikely"),
    [
        ("pronounce.onnx", "cat", ["K", "AE1", "T"], ["S", "AE1", "T"]),
        ("spell.onnx", ["D", "AO", "G"], ["d", "o", "g"], ["dd", "o", "g"]),
    ],
)
def test_the_shipped_networks_prefer_the_likely_word_in_any_batch(file, symbols, likely, unlikely):
    network = NeuralRescorer(SHIPPED / file)
    words = [list(zip(symbols, chunks, strict=True)) for chunks in (likely, unlikely)]
    good, bad = network.score(words)
    assert 0 > good > bad + 3
    assert network.score([words[1][:2], words[0][::-1], words[0]])[2] == pytest.approx(good, abs=0.2)
