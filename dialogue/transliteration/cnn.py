"""A small convolutional network that reads the n-gram features of each letter and scores its phones.

A letter starts as the sum of its features' embeddings. Each residual layer normalises, then mixes in the letter's two
neighbours and the mean of the whole name. A softmax over the letter's phones also sees the phones before and the last
vowel, so the log probabilities of a candidate's letters add up to its own. The weights are stored as bytes, and
recipes/transliteration/network.py trains the same function in PyTorch.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from dialogue.transliteration.features import phone_steps
from dialogue.transliteration.scripts import Symbols

Floats = NDArray[np.float32]
Features = Sequence[Mapping[str, float]]
"""For each letter, its features with their strengths."""


class TransliterationCnn:
    def __init__(self, features: Sequence[str], labels: Sequence[str], weights: Mapping[str, Floats]) -> None:
        """Features and labels are numbered from 1; every rare label is 0."""
        self.features = {name: number for number, name in enumerate(features, 1)}
        self.labels = {name: number for number, name in enumerate(labels, 1)}
        self.weights = weights

    def number_steps(self, chunks: Sequence[Symbols]) -> list[tuple[int, int, int]]:
        number = self.labels.get
        return [(number(own, 0), number(before, 0), number(vowel, 0)) for own, before, vowel in phone_steps(chunks)]

    def score(self, features: Features, candidates: Sequence[Sequence[Symbols]]) -> Floats:
        """The log probability of each candidate, which gives every letter its phones."""
        steps = np.array([self.number_steps(chunks) for chunks in candidates])
        history = self.weights["previous"][steps[..., 1]] + self.weights["vowel"][steps[..., 2]]
        logits = self._linear("output", np.maximum(self._encode(features) + history, 0))
        chosen = np.take_along_axis(logits, steps[..., :1], axis=-1)
        scores: Floats = -np.log(np.exp(np.minimum(logits - chosen, 50)).sum(axis=-1)).sum(axis=-1)
        return scores

    def propose(self, features: Features, n: int) -> list[Symbols]:
        """The likeliest pronunciations, by beam search."""
        chunks = [tuple(label.split()) for label in self.labels]
        paths: list[list[Symbols]] = [[]]
        scores = np.zeros(1)
        for encoded in self._encode(features):
            _, before, vowel = np.array([self.number_steps([*path, ()])[-1] for path in paths]).T
            history = self.weights["previous"][before] + self.weights["vowel"][vowel]
            logits = self._linear("output", np.maximum(encoded + history, 0))
            totals = (scores[:, None] + logits - np.logaddexp.reduce(logits, axis=1, keepdims=True))[:, 1:].ravel()
            best = np.argsort(-totals)[:n]
            paths = [[*paths[at // len(chunks)], chunks[at % len(chunks)]] for at in best.tolist()]
            scores = totals[best]
        return [tuple(phone for chunk in path for phone in chunk if phone != "^") for path in paths]

    def _encode(self, features: Features) -> Floats:
        table = self.weights["features"]
        state = np.zeros((len(features), table.shape[1]), np.float32)
        for row, strengths in zip(state, features, strict=True):
            for name, strength in strengths.items():
                if name in self.features:
                    row += strength * table[self.features[name]]
        for layer in range(sum(name.startswith("whole.") for name in self.weights)):
            normalised = _layer_norm(state)
            padded = np.pad(normalised, ((1, 1), (0, 0)))
            near = self._linear(f"gather.{layer}", np.hstack([padded[:-2], normalised, padded[2:]]))
            far = self.weights[f"whole.{layer}.weight"] @ normalised.mean(axis=0)
            state += self._linear(f"back.{layer}", np.maximum(near + far, 0))
        return self._linear("head", _layer_norm(state))

    def _linear(self, layer: str, values: Floats) -> Floats:
        return values @ self.weights[f"{layer}.weight"].T + self.weights[f"{layer}.bias"]


def _layer_norm(state: Floats) -> Floats:
    normalised: Floats = (state - state.mean(axis=-1, keepdims=True)) / np.sqrt(
        state.var(axis=-1, keepdims=True) + 1e-5
    )
    return normalised
