"""Read an exported Vosk model back into the phone network, so that training adds up without a checkpoint.

This undoes `export.to_kaldi` layer by layer. The export folds each layer norm's scale and shift into the next layer.
Any scale and shift would give the same function; Whisper's own are put back, because the learning rate suits them.
"""

from collections.abc import Iterator
from pathlib import Path

import torch
from torch import Tensor, nn

from recipes.acoustic.kaldi_format import read_affine_layers
from recipes.acoustic.network import HEAD_SIZE, HEADS, LOG_ENERGY_FLOOR, SWISH_SLOPE, WIDTH, Block, PhoneNetwork
from recipes.acoustic.teacher import whisper
from recipes.acoustic.whisper_start import copy_weights

SMALLEST_SCALE = 0.05  # of a layer norm, since weights are divided by it

Layers = Iterator[tuple[Tensor, Tensor]]


@torch.no_grad()
def from_vosk_model(folder: Path) -> PhoneNetwork:
    network = PhoneNetwork()
    copy_weights(network, whisper()[1])
    stored = read_affine_layers((folder / "am/final.mdl").read_bytes())
    layers = ((torch.tensor(weight).float(), torch.tensor(bias).float()) for weight, bias in stored)
    _read_front(network, layers)
    for block in network.blocks:
        _read_attention(block, layers)
        weight, bias = next(layers)
        _set(block.expand, weight / SWISH_SLOPE, bias / SWISH_SLOPE, after=block.feed_norm)
        weight, bias = next(layers)
        _set(block.contract, weight * SWISH_SLOPE, bias)
    weight, bias = next(layers)
    _set(network.output, weight[:, :WIDTH], bias, after=network.norm)
    return network


def _read_front(network: PhoneNetwork, layers: Layers) -> None:
    next(layers)  # the energy floor
    weight, bias = next(layers)
    _set(network.to_whisper_bins, weight, bias - LOG_ENERGY_FLOOR * weight.sum(dim=1))
    for conv, scale in ((network.conv1, SWISH_SLOPE), (network.conv2, 1)):
        weight, bias = next(layers)
        _set(conv, weight.reshape(WIDTH, 3, -1).mT / scale, bias / SWISH_SLOPE)
    next(layers), next(layers)  # the clock, and its sum with the input


def _read_attention(block: Block, layers: Layers) -> None:
    weight, bias = next(layers)
    sizes = [HEAD_SIZE, 1, HEAD_SIZE, HEAD_SIZE, 1, block.offset_bias.shape[1]]
    weights = weight[:, :WIDTH].reshape(HEADS, -1, WIDTH).split(sizes, dim=1)
    biases = bias.reshape(HEADS, -1).split(sizes, dim=1)
    for layer, part in ((block.key, 0), (block.value, 2), (block.query, 3)):
        _set(layer, weights[part].flatten(0, 1), biases[part].flatten(), after=block.attention_norm)
    block.offset_bias.copy_(biases[-1])
    _set(block.gate, *next(layers), after=block.attention_norm)
    next(layers)  # spreads each gate over its head
    _set(block.mix, *next(layers))


def _set(layer: nn.Module, weight: Tensor, bias: Tensor, after: nn.LayerNorm | None = None) -> None:
    if after:
        after.weight.abs_().clamp_(min=SMALLEST_SCALE)
        weight = weight / after.weight
        bias = bias - weight @ after.bias
    layer.weight.copy_(weight)
    if layer.bias is not None:  # a key needs none: the softmax cancels it
        layer.bias.copy_(bias)
