"""Trains one direction's network on one core. A run that is stopped resumes at its last epoch."""

import random
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor

from dialogue.spellnemes.neural_rescorer import Steps, SymbolTable
from recipes.spellnemes.network import Transducer

BATCH = 384
MIN_CHUNK_COUNT = 3
MATRIX_RATE = 0.012
OTHER_RATE = 0.004
WARM_UP = 0.02
COOL_DOWN = 0.7


def train_network(
    words: Sequence[Steps], held_out: Sequence[Steps], epochs: int, checkpoint: Path
) -> tuple[Transducer, SymbolTable]:
    counts = Counter(chunk for word in words for _, chunk in word)
    vocabulary = SymbolTable(
        sorted({symbol for word in words for symbol, _ in word}),
        sorted(chunk for chunk, count in counts.items() if count >= MIN_CHUNK_COUNT),
    )
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    network = Transducer(len(vocabulary.symbols) + 1, len(vocabulary.chunks) + 1)
    optimisers = _optimisers(network)
    parts = [network, *optimisers]
    done = 0
    if checkpoint.exists():
        done, states = torch.load(checkpoint, weights_only=True)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)

    training, checking = _by_length(words, vocabulary), _by_length(held_out, vocabulary)
    for epoch in range(done, epochs):
        started = time.process_time()
        torch.manual_seed(epoch)
        batches = [batch for group in training for batch in _shuffled_batches(group)]
        random.Random(epoch).shuffle(batches)
        network.train()
        for step, batch in enumerate(batches):
            progress = (epoch + (step + 0.5) / len(batches)) / epochs
            _learn(network, optimisers, batch, min(progress / WARM_UP, 1, (1 - progress) / COOL_DOWN))
        network.eval()
        with torch.no_grad():
            loss = -sum(float(network(*group).sum()) for group in checking) / max(1, len(held_out))
        seconds = time.process_time() - started
        print(f"{checkpoint.stem} epoch {epoch + 1}: {loss:.3f} nats a held-out word, {seconds:.0f} s", flush=True)
        torch.save((epoch + 1, [part.state_dict() for part in parts]), checkpoint.with_suffix(".new"))
        checkpoint.with_suffix(".new").replace(checkpoint)
    return network.eval(), vocabulary


def _optimisers(network: Transducer) -> list[torch.optim.Optimizer]:
    """Muon for the hidden matrices: it gets further than Adam in the few thousand steps there is time for."""
    matrices: list[Tensor] = []
    others: list[Tensor] = []
    for name, parameter in network.named_parameters():
        hidden = parameter.ndim == 2 and not name.startswith(("symbols", "previous", "output"))
        (matrices if hidden else others).append(parameter)
    return [
        torch.optim.Muon(matrices, weight_decay=0.05, momentum=0.9, ns_steps=4),
        torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.01, fused=True),
    ]


def _learn(network: Transducer, optimisers: list[torch.optim.Optimizer], batch: Tensor, pace: float) -> None:
    with torch.autocast("cpu", torch.bfloat16):
        loss = -network(*batch).sum() / BATCH
    network.zero_grad()
    loss.backward()
    torch.nn.utils.clip_grad_norm_(network.parameters(), 5.0)
    for optimiser, rate in zip(optimisers, (MATRIX_RATE, OTHER_RATE), strict=True):
        optimiser.param_groups[0]["lr"] = rate * pace
        optimiser.step()


def _by_length(words: Sequence[Steps], vocabulary: SymbolTable) -> list[Tensor]:
    """Words of one length share a tensor [symbols or chunks, position, word], so nothing is padded."""
    groups = defaultdict(list)
    for word in words:
        groups[len(word)].append(word)
    return [torch.from_numpy(vocabulary.encode(group)) for _, group in sorted(groups.items())]


def _shuffled_batches(group: Tensor) -> tuple[Tensor, ...]:
    count = group.shape[-1]
    return tuple(group[..., torch.randperm(count)].tensor_split(max(1, round(count / BATCH)), dim=-1))
