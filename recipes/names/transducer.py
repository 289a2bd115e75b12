"""The name network in PyTorch: how it starts from the shipped transducer, and how it is exported."""

import json
import tempfile
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx.numpy_helper import to_array
from onnxruntime.quantization import QuantType, quantize_dynamic
from torch import Tensor, nn

from dialogue.names.network import DECODER as DECODER_FILE
from dialogue.names.network import ENCODER as ENCODER_FILE
from dialogue.names.network import HintTable
from recipes.spellnemes.network import DECODER, EMBEDDING, ENCODER, Transducer

_GATES = [0, 2, 3, 1]  # PyTorch's input, forget, cell and output gates, among those of ONNX


class HintedTransducer(Transducer):
    """The hints join at each depth. They begin with no effect, so that training starts from the shipped network."""

    def __init__(self, table: HintTable) -> None:
        super().__init__(len(table.symbols) + 1, len(table.chunks) + 1)
        self.hints = nn.Embedding(len(table.hints) + 1, EMBEDDING)
        self.spread = nn.Linear(EMBEDDING, EMBEDDING + 2 * ENCODER + 2 * DECODER, bias=False)
        nn.init.zeros_(self.hints.weight)

    def encode(self, symbols: Tensor, hints: Tensor, strengths: Tensor) -> Tensor:
        hinted = self.spread((self.hints(hints) * strengths.unsqueeze(-1)).sum(dim=-2))
        early, middle, late = hinted.split([EMBEDDING, 2 * ENCODER, 2 * DECODER], dim=-1)
        read = self.first(self.symbols(symbols) + early)[0] + middle
        for layer, norm in zip(self.deeper, self.norms, strict=False):
            read = read + layer(self.dropout(norm(read)))[0]
        return self.context(self.dropout(self.norms[-1](read))) + late

    def decode(self, encoded: Tensor, previous: Tensor, state: Tensor) -> tuple[Tensor, Tensor]:
        steering, direct = encoded.split(DECODER, dim=-1)
        written, state_after = self.decoder(steering + self.previous(previous), (state[0], state[1]))
        return self.output(torch.relu(self.mix(written) + direct)).log_softmax(-1), torch.stack(state_after)

    def log_likelihood(self, symbols: Tensor, chunks: Tensor, hints: Tensor, strengths: Tensor) -> Tensor:
        previous = torch.cat([torch.full_like(chunks[:1], self.start), chunks[:-1]])
        state = torch.zeros(2, 1, chunks.shape[1], DECODER)
        log_probabilities, _ = self.decode(self.encode(symbols, hints, strengths), previous, state)
        return log_probabilities.gather(-1, chunks.unsqueeze(-1)).sum()


def stored_vocabulary(path: Path) -> dict[str, list[str]]:
    return dict(json.loads({item.key: item.value for item in onnx.load(path).metadata_props}["vocabulary"]))


def start_from(network: HintedTransducer, path: Path) -> None:
    """Copies in the weights of an exported Transducer, whose chunks must be the first of this network's."""
    graph = onnx.load(path).graph
    stored = {tensor.name: to_array(tensor) for tensor in graph.initializer}

    def matrix(name: str) -> np.ndarray:
        scale = stored[name.removesuffix("quantized") + "scale"]
        return np.asarray(stored[name] * scale[..., None, :]).swapaxes(-1, -2)

    weights = {name: stored[name] for name in network.state_dict() if name in stored}
    for node in graph.node:
        layer = node.name.split("/")[1] if node.name.startswith("/") else ""
        if node.op_type == "MatMulInteger":
            weights[f"{layer}.weight"] = matrix(node.input[1])
        elif node.op_type == "DynamicQuantizeLSTM":
            parts = (matrix(node.input[1]), matrix(node.input[2]), *np.split(stored[node.input[3]], 2, axis=1))
            for name, directions in zip(("weight_ih", "weight_hh", "bias_ih", "bias_hh"), parts, strict=True):
                for suffix, values in zip(("", "_reverse"), directions, strict=False):
                    gates = np.split(values, 4)
                    weights[f"{layer}.{name}_l0{suffix}"] = np.concatenate([gates[gate] for gate in _GATES])
    added = network.output.out_features - len(weights["output.bias"])
    for name in ("output.weight", "output.bias", "previous.weight"):  # new chunks begin as the unknown one
        at = len(weights[name]) - (name == "previous.weight")
        weights[name] = np.insert(weights[name], [at] * added, weights[name][0], axis=0)
    network.load_state_dict(network.state_dict() | {name: torch.tensor(values) for name, values in weights.items()})


class _Half(nn.Module):
    def __init__(self, network: HintedTransducer, method: str) -> None:
        super().__init__()
        self.network, self.method = network, method

    def forward(self, first: Tensor, second: Tensor, third: Tensor) -> object:
        return getattr(self.network, self.method)(first, second, third)


def export(network: HintedTransducer, table: HintTable, folder: Path) -> None:
    def numbers(*shape: int) -> Tensor:
        return torch.zeros(shape, dtype=torch.int64)

    hinted = {0: "position", 2: "hint"}
    _export_half(
        _Half(network, "encode"),
        {"symbols": numbers(5, 1), "hints": numbers(5, 1, 3), "strengths": torch.zeros(5, 1, 3)},
        {"symbols": {0: "position"}, "hints": hinted, "strengths": hinted},
        folder / ENCODER_FILE,
    )
    _export_half(
        _Half(network, "decode"),
        {"encoded": torch.zeros(5, 1, 2 * DECODER), "previous": numbers(5, 3), "state": torch.zeros(2, 1, 3, DECODER)},
        {"encoded": {0: "position"}, "previous": {0: "position", 1: "word"}, "state": {2: "word"}},
        folder / DECODER_FILE,
    )
    model = onnx.load(folder / ENCODER_FILE)
    listed = {"symbols": list(table.symbols), "chunks": list(table.chunks), "hints": list(table.hints)}
    onnx.helper.set_model_props(model, {"vocabulary": json.dumps(listed, ensure_ascii=False)})
    onnx.save(model, folder / ENCODER_FILE)


def _export_half(half: _Half, example: dict[str, Tensor], axes: dict[str, dict[int, str]], path: Path) -> None:
    """In int8, with the settings that recipes.spellnemes.export explains."""
    with tempfile.TemporaryDirectory() as folder:
        exact = Path(folder) / "exact.onnx"
        inputs = tuple(example.values())
        torch.onnx.export(
            half.eval(), inputs, exact, input_names=list(example), dynamic_axes=axes, opset_version=17, dynamo=False
        )
        operators = ["LSTM", "MatMul", "Gather"]
        quantize_dynamic(exact, path, operators, per_channel=True, reduce_range=True, weight_type=QuantType.QInt8)
