"""Copy Whisper's encoder into the phone network, and fit in closed form the parts that Whisper lacks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from recipes.acoustic.batches import Batch
from recipes.acoustic.corpus import Clip
from recipes.acoustic.features import RATE, filter_bank
from recipes.acoustic.network import FINE_BLOCKS, HEAD_SIZE, HEADS, LOG_ENERGY_FLOOR, WIDTH, Block, PhoneNetwork
from recipes.acoustic.teacher import WINDOW_SECONDS, whisper

GATE_WINDOWS = 8
BLOCK_PARTS = {
    "attention_norm": "self_attn_layer_norm",
    "query": "self_attn.q_proj",
    "key": "self_attn.k_proj",
    "value": "self_attn.v_proj",
    "mix": "self_attn.out_proj",
    "feed_norm": "final_layer_norm",
    "expand": "fc1",
    "contract": "fc2",
}


@torch.no_grad()
def from_whisper(clips: list[Clip], batches: Sequence[Batch]) -> PhoneNetwork:
    network, (extractor, encoder) = PhoneNetwork(), whisper()
    copy_weights(network, encoder)
    audio, size = np.concatenate([clip.samples() for clip in clips]), WINDOW_SECONDS * RATE
    windows = audio[: len(audio) // size * size].reshape(-1, size)
    theirs = torch.tensor(np.stack([extractor(window, sampling_rate=RATE).input_features[0] for window in windows]))
    ours = torch.tensor(np.concatenate([filter_bank(np.pad(window, 200))[: theirs.shape[2]] for window in windows]))
    _regress(network.to_whisper_bins, ours.clamp(min=LOG_ENERGY_FLOOR), theirs.mT.flatten(0, 1), ridge=1e3)
    inputs = encoder(theirs[:: len(theirs) // GATE_WINDOWS], output_hidden_states=True).hidden_states
    for index, block in enumerate(network.blocks):
        _fit_gate(block, inputs[index], stride=1 if index < FINE_BLOCKS else 2)
    fit_projections(network, batches)
    network.output.weight.zero_()
    network.output.bias.zero_()[0] = 4
    return network


def copy_weights(network: PhoneNetwork, encoder: Any) -> None:
    names = {"conv1": "conv1", "conv2": "conv2", "norm": "layer_norm"}
    for i in range(len(network.blocks)):
        names |= {f"blocks.{i}.{ours}": f"layers.{i}.{theirs}" for ours, theirs in BLOCK_PARTS.items()}
    for ours, theirs in names.items():
        network.get_submodule(ours).load_state_dict(encoder.get_submodule(theirs).state_dict())


def _fit_gate(block: Block, inputs: Tensor, stride: int) -> None:
    """Open each head by the share of its attention that falls in the window. What lay outside becomes its mean."""
    normed, time = block.attention_norm(inputs), torch.arange(inputs.shape[1])
    offset = time[None] - time[:, None]
    outside = (offset < -block.window.left * stride) | (offset > block.window.right * stride)
    shares, far_values = [], torch.zeros(HEADS, HEAD_SIZE)
    for x in normed:
        query, key, value = (
            part(x).view(-1, HEADS, HEAD_SIZE).transpose(0, 1) for part in (block.query, block.key, block.value)
        )
        far = (query @ key.mT / HEAD_SIZE**0.5).softmax(-1) * outside
        shares.append(far.sum(-1).T)
        far_values += (far @ value).sum(1)
    far_share = torch.cat(shares)
    _regress(block.gate, normed.flatten(0, 1), (1 - far_share).logit(eps=0.02), ridge=1e3)
    far_mean = (far_values / far_share.sum(0)[:, None]).flatten()
    block.value.bias -= far_mean
    block.mix.bias += block.mix.weight @ far_mean


@torch.no_grad()
def fit_projections(network: PhoneNetwork, batches: Sequence[Batch]) -> None:
    for projection in network.to_teacher:
        projection.weight.copy_(torch.eye(WIDTH))
        projection.bias.zero_()
    ours = torch.cat([network(b.features, b.clip, b.position).like_teacher[b.has_teacher] for b in batches])
    theirs = torch.cat([batch.teacher[batch.has_teacher] for batch in batches])
    for projection, source, target in zip(
        network.to_teacher, ours.split(WIDTH, 1), theirs.split(WIDTH, 1), strict=True
    ):
        _regress(projection, source, target, ridge=300)


def _regress(layer: nn.Linear, source: Tensor, target: Tensor, *, ridge: float) -> None:
    source, target = source.double(), target.double()
    centred = source - source.mean(0)
    weight = torch.linalg.solve(centred.T @ centred + ridge * torch.eye(source.shape[1]), centred.T @ target)
    layer.weight.copy_(weight.T)
    layer.bias.copy_(target.mean(0) - source.mean(0) @ weight)
