"""Whisper's encoder and decoder as int8 ONNX graphs, written straight from its published weights.

Neither graph has a batch axis. The encoder takes any number of frames, and each of its attention layers also sees a
summary of the padding that would fill 30 seconds (see padding.py). The decoder takes any set of nodes of a token trie,
with a mask that shows each node its ancestors.

Weights are rounded to seven bits, not eight: without VNNI, x86 adds pairs of u8 x s8 products in 16 bits, which
saturate on full-range weights.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from dialogue.second_pass.graph_builder import GraphBuilder
from dialogue.second_pass.network import HEAD_WIDTH, Floats

Weights = Callable[[str], Floats]
"""Gives a tensor by its name in the published checkpoint."""

_WEIGHT_LIMIT = 63
_GELU_MINIMUM, _GELU_ZERO = -0.17, 16  # GELU is barely ever negative, so few of its 256 levels need be
_TINY = 1e-12


class _Transformer:
    def __init__(self, path: Path, weights: Weights, side: str) -> None:
        self.graph, self._weights, self._side = GraphBuilder(path), weights, side

    def tensor(self, name: str) -> Floats:
        return self._weights(f"model.{self._side}.{name}")

    def norm(self, x: str, name: str) -> str:
        return self.graph.add("LayerNormalization", x, self.tensor(f"{name}.weight"), self.tensor(f"{name}.bias"))

    def linear(self, x: str, weight: Floats, bias: Floats, *, after_gelu: bool = False) -> str:
        add = self.graph.add
        steps = np.maximum(np.abs(weight).max(axis=1), _TINY) / _WEIGHT_LIMIT
        rounded = np.rint(weight / steps[:, None]).astype(np.int8).T
        # Each row of x has its own scale, so a token's result does not depend on which others are run with it.
        if after_gelu:
            zero = _GELU_ZERO
            least_peak = np.array(-_GELU_MINIMUM * (255 - zero) / zero, np.float32)
            peaks = add("Max", add("ReduceMax", x, axes=[1]), least_peak)
        else:
            zero, peaks = 128, add("ReduceMax", add("Abs", x), axes=[1])
        step, zero_point = np.array(1 / (255 - zero), np.float32), np.array(zero, np.uint8)
        quantised = add("QuantizeLinear", add("Div", x, peaks), step, zero_point)
        product = add("MatMulIntegerToFloat", quantised, rounded, step, steps, zero_point)
        return add("Add", add("Mul", product, peaks), bias)

    def dense(self, x: str, name: str, *, after_gelu: bool = False) -> str:
        return self.linear(x, self.tensor(f"{name}.weight"), self.tensor(f"{name}.bias"), after_gelu=after_gelu)

    def heads(self, x: str, attention: str, parts: str) -> list[str]:
        """Those of q, k and v that `parts` names, each as [head, row, 64], from one product."""
        weights, biases = [], []
        for part in parts:
            scale = np.float32(HEAD_WIDTH**-0.5 if part == "q" else 1)
            weights.append(self._weights(f"{attention}.{part}_proj.weight") * scale)
            if part == "k":
                biases.append(np.zeros(len(weights[-1]), np.float32))
            else:
                biases.append(self._weights(f"{attention}.{part}_proj.bias") * scale)
        joined = self.linear(x, np.concatenate(weights), np.concatenate(biases))
        by_head = self.graph.add("Transpose", self.graph.reshape(joined, 0, -1, HEAD_WIDTH), perm=[1, 0, 2])
        return self.graph.split(by_head, len(parts)) if len(parts) > 1 else [by_head]

    def attend(self, x: str, name: str, query: str, keys: str, values: str, bias: str, groups: int = 1) -> str:
        """The heads are taken in `groups` turns, which divides the memory that their scores need."""
        add = self.graph.add
        inputs = [self.graph.split(value, groups) if groups > 1 else [value] for value in (query, keys, values, bias)]
        parts = [
            add("MatMul", add("Softmax", add("Add", add("FusedMatMul", q, k, transB=1), b)), v)
            for q, k, v, b in zip(*inputs, strict=True)
        ]
        by_head = add("Concat", *parts, axis=0) if groups > 1 else parts[0]
        mixed = self.graph.reshape(add("Transpose", by_head, perm=[1, 0, 2]), 0, -1)
        return add("Add", x, self.dense(mixed, f"{name}.out_proj"))

    def feed_forward(self, x: str, layer: str) -> str:
        inner = self.graph.add("Gelu", self.dense(self.norm(x, f"{layer}.final_layer_norm"), f"{layer}.fc1"))
        return self.graph.add("Add", x, self.dense(inner, f"{layer}.fc2", after_gelu=True))

    def extended(self, value: str, name: str) -> str:
        """Keys or values, followed by those of the input `name`."""
        return self.graph.add("Concat", value, self.graph.input(name), axis=1)


def write_encoder(path: Path, probe: Path, weights: Weights, layers: int) -> None:
    """From `mel` and `positions` to the keys and values of the decoder's layers that attend to the audio.

    Layers are numbered through the encoder and on through the decoder. Layer n takes `padding_keys{n}` and
    `padding_values{n}`, and gives them back behind the audio's own as `keys{n}` and `values{n}`. The graph at `probe`
    gives those of the encoder's layers too, which would otherwise hold memory for nothing.
    """
    model = _Transformer(path, weights, "encoder")
    graph, x = model.graph, "mel"
    graph.input(x)
    heads = len(model.tensor("conv1.bias")) // HEAD_WIDTH
    for name, stride in (("conv1", 1), ("conv2", 2)):
        kernel, bias = model.tensor(f"{name}.weight"), model.tensor(f"{name}.bias")
        x = graph.add("Gelu", graph.add("Conv", x, kernel, bias, pads=[1, 1], strides=[stride]))
    x = graph.add("Transpose", graph.add("Squeeze", x, np.array([0], np.int64)), perm=[1, 0])
    x = graph.add("Add", x, graph.input("positions"))

    def with_padding(n: int, keys: str, values: str) -> tuple[str, str]:
        return model.extended(keys, f"padding_keys{n}"), model.extended(values, f"padding_values{n}")

    def output(n: int, keys: str, values: str) -> None:
        graph.output(f"keys{n}", keys)
        graph.output(f"values{n}", values)

    own = []
    for n in range(layers):
        layer = f"layers.{n}"
        normed = model.norm(x, f"{layer}.self_attn_layer_norm")
        query, keys, values = model.heads(normed, f"model.encoder.{layer}.self_attn", "qkv")
        keys, values = with_padding(n, keys, values)
        own.append((n, keys, values))
        x = model.attend(x, f"{layer}.self_attn", query, keys, values, graph.input(f"bias{n}"), groups=heads)
        x = model.feed_forward(x, layer)
    x = model.norm(x, "layer_norm")
    for n in range(layers, 2 * layers):
        output(n, *with_padding(n, *model.heads(x, f"model.decoder.layers.{n - layers}.encoder_attn", "kv")))
    graph.save()
    for states in own:
        output(*states)
    graph.save(probe)


def write_decoder(path: Path, weights: Weights, layers: int, vocabulary: Sequence[int]) -> None:
    """From the `embedded` tokens of new nodes to their `hidden` states and `logits` over `vocabulary`.

    `past` holds the keys and values of earlier nodes, as [layer x 2 x head, node, 64], and `present` those of the new
    ones. `mask` is added to each new node's attention over the new nodes and then the earlier ones.
    """
    model = _Transformer(path, weights, "decoder")
    graph = model.graph
    x, mask, past = graph.input("embedded"), graph.input("mask"), graph.split(graph.input("past"), 2 * layers)
    present = []
    for n in range(layers):
        layer = f"layers.{n}"
        normed = model.norm(x, f"{layer}.self_attn_layer_norm")
        query, *own = model.heads(normed, f"model.decoder.{layer}.self_attn", "qkv")
        present += own
        keys, values = (graph.add("Concat", own[part], past[2 * n + part], axis=1) for part in (0, 1))
        x = model.attend(x, f"{layer}.self_attn", query, keys, values, mask)
        normed = model.norm(x, f"{layer}.encoder_attn_layer_norm")
        (query,) = model.heads(normed, f"model.decoder.{layer}.encoder_attn", "q")
        keys, values, bias = (graph.input(f"{name}{layers + n}") for name in ("keys", "values", "bias"))
        x = model.feed_forward(model.attend(x, f"{layer}.encoder_attn", query, keys, values, bias), layer)
    hidden = model.norm(x, "layer_norm")
    rows = model.tensor("embed_tokens.weight")[list(vocabulary)]
    # What all rows share would use up their seven bits, so it is multiplied apart.
    mean = rows.mean(axis=0)
    logits = model.linear(hidden, rows - mean, np.zeros(len(rows), np.float32))
    graph.output("logits", graph.add("Add", logits, graph.add("MatMul", hidden, mean[:, None])))
    graph.output("hidden", hidden)
    graph.output("present", graph.add("Concat", *present, axis=0))
    graph.save()
