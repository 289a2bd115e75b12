"""Kaldi's binary format, as far as an nnet3 acoustic model needs it."""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
KNOT_CODES = (0, 64, 192, 255)


def token(name: str) -> bytes:
    return f"<{name}> ".encode()


def number(value: int | float) -> bytes:
    return b"\x04" + struct.pack("<i" if isinstance(value, int) else "<f", value)


def vector(values: Array) -> bytes:
    return b"FV " + number(len(values)) + values.astype("<f4").tobytes()


def matrix(values: Array) -> bytes:
    return b"FM " + number(values.shape[0]) + number(values.shape[1]) + values.astype("<f4").tobytes()


def byte_matrix(values: Array) -> bytes:
    """One byte a value: each column is linear between four knots, at codes 0, 64, 192 and 255."""
    lowest, span = float(values.min()), float(np.ptp(values)) * 1.001
    knots = np.round((np.percentile(values, [0, 4, 96, 100], axis=0).T - lowest) / span * 65535)
    knots += np.arange(4)  # Kaldi needs them distinct
    codes = [
        np.interp(column, lowest + span * column_knots / 65535, KNOT_CODES)
        for column, column_knots in zip(values.T, knots, strict=True)
    ]
    header = b"CM " + struct.pack("<ffii", lowest, span, *values.shape)
    return b"".join([header, knots.astype("<u2").tobytes(), np.round(codes).astype("u1").tobytes()])


def fields(**named: bytes | bool | int | float) -> bytes:
    def encode(value: bytes | bool | int | float) -> bytes:
        if isinstance(value, bool):
            return b"T" if value else b"F"
        return value if isinstance(value, bytes) else number(value)

    return b"".join(token(name) + encode(value) for name, value in named.items())


def element(name: str, body: bytes) -> bytes:
    return token(name) + body + token(f"/{name}")


EMPTY_VECTOR = vector(np.zeros(0))
DOUBLE_ZERO = b"\x08" + struct.pack("<d", 0)
EMPTY_DOUBLE_VECTOR = b"DV " + number(0)
EMPTY_DOUBLE_MATRIX = b"DM " + number(0) + number(0)


def transition_model(outputs: int) -> bytes:
    """One single-state phone for each output. Output i has transition ids 2i + 1 and 2i + 2."""

    def integers(values: list[int]) -> bytes:
        return b"\x04" + struct.pack(f"<i{len(values)}i", len(values), *values)

    emitting_state, final_state = (0, 2, 0, 0.5, 1, 0.5), (-1, 0)
    topology = integers(list(range(1, outputs + 1))) + integers([-1] + [0] * outputs)
    topology += b"".join(map(number, (1, 2, *emitting_state, *final_state)))
    triples = number(outputs) + b"".join(number(i + 1) + number(0) + number(i) for i in range(outputs))
    log_probabilities = vector(np.r_[0, np.full(2 * outputs, np.log(0.5))])
    return element(
        "TransitionModel",
        element("Topology", topology) + element("Triples", triples) + element("LogProbs", log_probabilities),
    )


def read_affine_layers(model: bytes) -> Iterator[tuple[Array, Array]]:
    """The weight and bias of each layer that Nnet3.affine or Nnet3.exact_affine wrote, in order."""
    place = 0

    def take(kind: str, count: int) -> Array:
        nonlocal place
        values = np.frombuffer(model, kind, count, place)
        place += values.nbytes
        return values

    def size() -> int:
        take("u1", 1)
        return int(take("<i4", 1)[0])

    def read_vector(name: str) -> Array:
        nonlocal place
        place = model.index(token(name), place) + len(token(name) + b"FV ")
        return take("<f4", size())

    while (found := model.find(token("LinearParams"), place)) >= 0:
        place = found + len(token("LinearParams"))
        if take("S3", 1)[0] == b"FM ":
            rows, columns = size(), size()
            yield take("<f4", rows * columns).reshape(rows, columns), read_vector("BiasParams")
            continue
        (lowest, span), (rows, columns) = take("<f4", 2), take("<i4", 2)
        knots = lowest + span * take("<u2", 4 * columns).reshape(columns, 4) / 65535
        codes = take("u1", rows * columns).reshape(columns, rows)
        weight = np.array([np.interp(codes[column], KNOT_CODES, knots[column]) for column in range(columns)]).T
        bias, scale = read_vector("BiasParams"), read_vector("Scales")
        yield weight * scale[:, None], bias * scale


def anchored(source: str, weight: Array, offset: int = 0) -> tuple[str, Array]:
    """Make a layer depend, with no weight, on the input frame that it needs in any case.

    At load time Kaldi searches for the frames that can be computed; this ends each dead branch at once.
    """
    return f"Append({source}, Offset(anchor, {offset}))", np.c_[weight, np.zeros(len(weight))]


class Nnet3:
    """A network under construction. Each method adds a node and returns its name."""

    def __init__(self, input_size: int) -> None:
        self._nodes = [f"input-node name=input dim={input_size}"]
        self._nodes.append("dim-range-node name=anchor input-node=input dim-offset=0 dim=1")
        self._components: list[bytes] = []

    def add(self, kind: str, source: str, body: bytes, name: str = "") -> str:
        name = name or f"{kind.lower()}{len(self._components)}"
        self._nodes.append(f"component-node name={name} component={name} input={source}")
        self._components.append(token("ComponentName") + f"{name} ".encode() + element(f"{kind}Component", body))
        return name

    def exact_affine(self, source: str, weight: Array, bias: Array) -> str:
        return self.add("FixedAffine", source, fields(LinearParams=matrix(weight), BiasParams=vector(bias)))

    def affine(self, source: str, weight: Array, bias: Array) -> str:
        """Stored in bytes. Rows are brought to one size first, so that small ones are not lost in rounding."""
        scale = np.maximum(np.sqrt((weight**2).mean(axis=1)), 1e-9)
        body = fields(LinearParams=byte_matrix(weight / scale[:, None]), BiasParams=vector(bias / scale))
        return self.add("FixedScale", self.add("FixedAffine", source, body), fields(Scales=vector(scale)))

    def nonlinearity(self, kind: str, source: str, size: int) -> str:
        return self.add(kind, source, fields(Dim=size, ValueAvg=EMPTY_VECTOR, DerivAvg=EMPTY_VECTOR, Count=DOUBLE_ZERO))

    def named(self, source: str, size: int, name: str = "") -> str:
        return self.add("NoOp", source, fields(Dim=size, BackpropScale=1.0), name)

    def acoustic_model(self, output: str, outputs: int) -> bytes:
        config = "\n".join([*self._nodes, f"output-node name=output input={output} objective=linear"])
        network = f"\n{config}\n\n".encode() + fields(NumComponents=len(self._components)) + b"".join(self._components)
        tail = fields(LeftContext=0, RightContext=0, Priors=EMPTY_VECTOR)
        return b"\0B" + transition_model(outputs) + element("Nnet3", network) + tail
