import json
from pathlib import Path

import numpy as np

from dialogue.transliteration.cnn import TransliterationCnn
from dialogue.transliteration.features import letter_features, phone_steps


def test_features():
    assert letter_features("Cyrl", ("x", "e"), [("к", "с"), ()]) == [
        ["Cyrl", "Cyrl 0 к", "Cyrl 1 с", "Cyrl x:к с"],
        ["Cyrl", "Cyrl e:"],
    ]
    assert phone_steps([("AE1",), ("K", "S"), ()]) == [("AE1", "^", "^"), ("K S", "AE1", "AE1"), ("", "K S", "AE1")]


def test_numpy_computes_what_was_trained():
    """recipes/transliteration/reference.py gave PyTorch the same weights and the same name."""
    reference = json.loads((Path(__file__).parent / "samples" / "torch-reference.json").read_text())
    rng = np.random.RandomState(reference["seed"])
    weights = {name: rng.normal(0, reference["scale"], shape) for name, shape in reference["shapes"].items()}
    network = TransliterationCnn(["a", "b", "c"], ["^", "AE1", "B"], weights)
    chunks = [("AE1",), ("B",), ("Z",)]
    score = network.score([{"a": 1, "c": 1}, {"b": 1}, {"b": 1, "unseen": 1}], [chunks])
    assert np.isclose(score[0], -reference["loss"], atol=1e-3)
