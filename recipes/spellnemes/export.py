"""Writes a trained network as int8 ONNX, with its vocabulary inside."""

import json
import tempfile
from pathlib import Path

import onnx
import torch
from onnxruntime.quantization import QuantType, quantize_dynamic

from dialogue.spellnemes.neural_rescorer import SymbolTable
from recipes.spellnemes.network import Transducer


def export(network: Transducer, vocabulary: SymbolTable, path: Path) -> None:
    example = torch.zeros(5, 1, dtype=torch.int64), torch.zeros(5, 3, dtype=torch.int64)
    words = {0: "position", 1: "word"}
    with tempfile.TemporaryDirectory() as folder:
        exact = Path(folder) / "exact.onnx"
        torch.onnx.export(
            network,
            example,
            exact,
            input_names=["symbols", "chunks"],
            output_names=["log_probabilities"],
            dynamic_axes={"symbols": {0: "position", 1: "input"}, "chunks": words, "log_probabilities": words},
            opset_version=17,
            dynamo=False,  # this exporter keeps each LSTM as one operator, which ONNX Runtime has in int8
        )
        # Seven-bit weights, because eight overflow the 16-bit sums of processors without VNNI.
        quantize_dynamic(
            exact, path, ["LSTM", "MatMul"], per_channel=True, reduce_range=True, weight_type=QuantType.QInt8
        )
    model = onnx.load(path)
    listed = {"symbols": list(vocabulary.symbols), "chunks": list(vocabulary.chunks)}
    onnx.helper.set_model_props(model, {"vocabulary": json.dumps(listed)})
    onnx.save(model, path)
