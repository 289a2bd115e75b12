"""Trains the network that dialogue/transliteration/cnn.py runs."""

import random
import time
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

WIDTH = 128
HIDDEN = 192
LAYERS = 4
DROPOUT = 0.1
BATCH = 192
FEATURES_A_LETTER = 5
UNAIDED_SHARE = 0.25
"""Of names shown without their transliterations, so that the network also knows what it would say unaided."""
SCRIPT_DROPOUT = 0.15
MATRIX_RATE, OTHER_RATE = 0.01, 0.006


class Example(NamedTuple):
    letters: list[int]
    scripts: list[list[NDArray[np.int64]]]
    """For each script and each form in it, feature numbers as [letter, FEATURES_A_LETTER]; 0 is none."""
    steps: list[list[tuple[int, int, int]]]
    """For each pronunciation, the numbered `phone_steps`."""


class TrainableCnn(nn.Module):
    def __init__(self, features: int, labels: int) -> None:
        super().__init__()
        self.features = nn.Parameter(0.1 * torch.randn(features, WIDTH))
        self.gather = nn.ModuleList(nn.Linear(3 * WIDTH, HIDDEN) for _ in range(LAYERS))
        self.whole = nn.ModuleList(nn.Linear(WIDTH, HIDDEN, bias=False) for _ in range(LAYERS))
        self.back = nn.ModuleList(nn.Linear(HIDDEN, WIDTH) for _ in range(LAYERS))
        self.head = nn.Linear(WIDTH, HIDDEN)
        self.previous = nn.Parameter(0.1 * torch.randn(labels, HIDDEN))
        self.vowel = nn.Parameter(0.1 * torch.randn(labels, HIDDEN))
        self.output = nn.Linear(HIDDEN, labels)

    def forward(self, features: Tensor, offsets: Tensor, steps: Tensor) -> Tensor:
        """The summed loss of names of one length. `steps` is [name, letter, 3]."""
        state = functional.embedding_bag(features, self.features, offsets, mode="sum").view(*steps.shape[:2], WIDTH)
        for gather, whole, back in zip(self.gather, self.whole, self.back, strict=True):
            normalised = self._layer_norm(state)
            padded = functional.pad(normalised, (0, 0, 1, 1))
            window = torch.cat([padded[:, :-2], normalised, padded[:, 2:]], dim=-1)
            state = state + back(torch.relu(gather(window) + whole(normalised.mean(1, keepdim=True))))
        history = functional.embedding(steps[..., 1], self.previous) + functional.embedding(steps[..., 2], self.vowel)
        logits = self.output(torch.relu(self.head(self._layer_norm(state)) + history))
        return functional.cross_entropy(logits.float().flatten(0, 1), steps[..., 0].flatten(), reduction="sum")

    def _layer_norm(self, state: Tensor) -> Tensor:
        normalised = functional.layer_norm(state, (WIDTH,))
        if not self.training:
            return normalised
        # One mask for a whole name: drawing random numbers would otherwise cost as much as the layer.
        return normalised * functional.dropout(torch.ones(len(state), 1, WIDTH), DROPOUT)


def train_network(
    examples: Sequence[Example], held_out: Sequence[Example], features: int, labels: int, epochs: int
) -> dict[str, NDArray[np.float32]]:
    torch.manual_seed(0)
    rng = random.Random(0)
    network = TrainableCnn(features, labels)
    matrices = [layer.weight for layer in (*network.gather, *network.whole, *network.back, network.head)]
    others = [parameter for parameter in network.parameters() if all(parameter is not matrix for matrix in matrices)]
    optimisers = {
        torch.optim.Muon(matrices, weight_decay=0.1, momentum=0.9, ns_steps=3): MATRIX_RATE,
        torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.1, fused=True): OTHER_RATE,
    }
    for epoch in range(epochs):
        started = time.process_time()
        batches = _batches(rng.sample(examples, len(examples)))
        rng.shuffle(batches)
        network.train()
        for step, batch in enumerate(batches):
            progress = (epoch + (step + 0.5) / len(batches)) / epochs
            with torch.autocast("cpu", torch.bfloat16):
                loss = network(*_tensors([_vary(example, rng) for example in batch])) / BATCH
            network.zero_grad()
            loss.backward()
            for optimiser, rate in optimisers.items():
                optimiser.param_groups[0]["lr"] = rate * min(progress / 0.03, 1, (1 - progress) / 0.8)
                optimiser.step()
        network.eval()
        aided, unaided = (_mean_loss(network, e) for e in (held_out, [e._replace(scripts=[]) for e in held_out]))
        seconds = time.process_time() - started
        print(f"epoch {epoch + 1}: {aided:.3f} nats a name, {unaided:.3f} unaided, {seconds:.0f} s", flush=True)
    return {name: weights.detach().numpy() for name, weights in network.named_parameters()}


def _vary(example: Example, rng: random.Random) -> Example:
    """One pronunciation, and some of the scripts with one form each."""
    kept = 0 if rng.random() < UNAIDED_SHARE else 1 - SCRIPT_DROPOUT
    scripts = [[rng.choice([forms[0], *forms])] for forms in example.scripts if rng.random() < kept]
    return Example(example.letters, scripts, [rng.choice(example.steps)])


def _batches(examples: Sequence[Example]) -> list[list[Example]]:
    by_length = defaultdict(list)
    for example in examples:
        by_length[len(example.letters)].append(example)
    return [group[at : at + BATCH] for group in by_length.values() for at in range(0, len(group), BATCH)]


def _tensors(batch: Sequence[Example]) -> tuple[Tensor, Tensor, Tensor]:
    """Of each example's first forms and first pronunciation."""
    columns = 1 + FEATURES_A_LETTER * max(len(example.scripts) for example in batch)
    table = np.zeros((len(batch), len(batch[0].letters), columns), np.int64)
    table[:, :, 0] = [example.letters for example in batch]
    for row, example in zip(table, batch, strict=True):
        for number, forms in enumerate(example.scripts):
            row[:, 1 + number * FEATURES_A_LETTER :][:, :FEATURES_A_LETTER] = forms[0]
    sizes = np.count_nonzero(table, axis=-1).ravel()
    steps = np.array([example.steps[0] for example in batch])
    return torch.from_numpy(table[table > 0]), torch.from_numpy(sizes.cumsum() - sizes), torch.from_numpy(steps)


def _mean_loss(network: TrainableCnn, examples: Sequence[Example]) -> float:
    with torch.no_grad():
        return sum(float(network(*_tensors(batch))) for batch in _batches(examples)) / len(examples)
