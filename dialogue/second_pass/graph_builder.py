"""Writes an ONNX graph a node at a time, with its large tensors in a file beside it, which loads without a copy."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from numpy.typing import NDArray

_RUNTIME_DOMAIN = "com.microsoft"
_RUNTIME_OPERATORS = {"FusedMatMul", "Gelu", "MatMulIntegerToFloat"}
_IR_VERSION, _OPSET = 8, 17
_PAGE_BYTES = 4096


class GraphBuilder:
    """Values are known by name. An array given in place of a name becomes a constant."""

    def __init__(self, path: Path) -> None:
        self._path, self._data = path, path.with_suffix(".data")
        self._data.write_bytes(b"")
        self._graph = onnx.GraphProto(name=path.stem)

    def input(self, name: str) -> str:
        self._graph.input.append(onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, None))
        return name

    def output(self, name: str, value: str) -> None:
        self._graph.node.append(onnx.helper.make_node("Identity", [value], [name]))
        self._graph.output.append(onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, None))

    def add(self, operator: str, *inputs: str | NDArray[Any], **attributes: Any) -> str:
        return self._node(operator, inputs, 1, attributes)[0]

    def split(self, value: str, parts: int) -> list[str]:
        """Along the first axis, evenly."""
        return self._node("Split", [value], parts, {})

    def reshape(self, value: str, *shape: int) -> str:
        return self.add("Reshape", value, np.array(shape, np.int64))

    def save(self, path: Path | None = None) -> None:
        """Graphs saved in one folder from one builder share their tensors."""
        opsets = [onnx.helper.make_opsetid("", _OPSET), onnx.helper.make_opsetid(_RUNTIME_DOMAIN, 1)]
        model = onnx.helper.make_model(self._graph, ir_version=_IR_VERSION, opset_imports=opsets)
        (path or self._path).write_bytes(model.SerializeToString())

    def _node(
        self, operator: str, inputs: Sequence[str | NDArray[Any]], count: int, attributes: dict[str, Any]
    ) -> list[str]:
        names = [value if isinstance(value, str) else self._constant(value) for value in inputs]
        outputs = [f"{operator}{len(self._graph.node)}.{n}" for n in range(count)]
        domain = _RUNTIME_DOMAIN if operator in _RUNTIME_OPERATORS else None
        self._graph.node.append(onnx.helper.make_node(operator, names, outputs, domain=domain, **attributes))
        return outputs

    def _constant(self, array: NDArray[Any]) -> str:
        name = f"constant{len(self._graph.initializer)}"
        tensor = onnx.numpy_helper.from_array(array, name)
        if array.nbytes > 16 * _PAGE_BYTES:
            with self._data.open("ab") as file:
                file.write(bytes(-file.tell() % _PAGE_BYTES))
                onnx.external_data_helper.set_external_data(tensor, self._data.name, file.tell(), array.nbytes)
                file.write(tensor.raw_data)
            tensor.ClearField("raw_data")
        self._graph.initializer.append(tensor)
        return name
