"""Runs the converted encoder and decoder (see graphs.py), each call on the caller's own thread."""

import contextlib
import threading
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from dialogue.second_pass.padding import Padding

Floats = NDArray[np.float32]
Memory = Mapping[str, Floats]
"""What the decoder attends to in one clip, by the names of its inputs."""

HEAD_WIDTH = 64
ENCODER, DECODER = "encoder.onnx", "decoder.onnx"
TABLES, EMBEDDINGS, PADDING = "tables.npz", "tokens.npy", "padding.npz"

_LONG_FRAMES = 500  # longer clips take turns, since the runtime keeps as much memory as it ever needed at once


class Decoded(NamedTuple):
    """Each has a row for each node."""

    hidden: Floats
    logits: Floats
    states: Floats
    """Keys and values, as [node, layer x 2 x head, 64]."""


class _RowsOnDisk:
    """A .npy matrix, read a row at a time. A memory map would soon have most of it resident."""

    def __init__(self, path: Path) -> None:
        mapped = np.load(path, mmap_mode="r")
        self._start, self._row_bytes, self._dtype = mapped.offset, mapped.strides[0], mapped.dtype
        self._file, self._lock = path.open("rb", buffering=0), threading.Lock()
        weakref.finalize(self, self._file.close)

    def read(self, rows: Sequence[int]) -> Floats:
        data = []
        with self._lock:
            for row in rows:
                self._file.seek(self._start + row * self._row_bytes)
                data.append(self._file.read(self._row_bytes))
        return np.frombuffer(b"".join(data), self._dtype).reshape(len(rows), -1).astype(np.float32)


class Network:
    def __init__(self, folder: Path, layers: int, padding: Padding | None = None, encoder: str = ENCODER) -> None:
        self._layers = layers
        self._encoder, self._decoder = _session(folder / encoder), _session(folder / DECODER)
        with np.load(folder / TABLES) as tables:
            self._frame_positions, self._token_positions = tables["frame_positions"], tables["token_positions"]
            self.vocabulary: NDArray[np.int32] = tables["vocabulary"]
            """The token of each column of the logits."""
        self._embeddings = _RowsOnDisk(folder / EMBEDDINGS)
        if padding is None:
            with np.load(folder / PADDING) as stored:
                padding = Padding(**stored)
        self._padding = padding
        self._long_clip = threading.Lock()

    @property
    def max_tokens(self) -> int:
        return len(self._token_positions)

    def embeddings(self, tokens: Sequence[int]) -> Floats:
        """Also the rows of the output projection, which is tied to them."""
        return self._embeddings.read(tokens)

    def encode(self, mel: Floats) -> Memory:
        layers = range(self._layers, 2 * self._layers)
        bias = self._padding.bias(mel.shape[1] // 2)
        memory = self._run_encoder(mel, bias, [f"{part}{n}" for n in layers for part in ("keys", "values")])
        return memory | {f"bias{n}": bias[n] for n in layers}

    def attention_states(self, mel: Floats) -> tuple[Floats, Floats]:
        """The keys and the values of every layer that attends to the audio, as [layer, head, frame, 64].

        Needs the probe (see `write_encoder`) as its encoder.
        """
        keys, values = ([f"{part}{n}" for n in range(2 * self._layers)] for part in ("keys", "values"))
        states = self._run_encoder(mel, self._padding.bias(mel.shape[1] // 2), keys + values)
        return np.stack([states.pop(name) for name in keys]), np.stack([states.pop(name) for name in values])

    def decode(
        self, memory: Memory, tokens: Sequence[int], positions: Sequence[int], mask: Floats, past: Sequence[Floats]
    ) -> Decoded:
        """`mask` has a row for each token, and a column for each token and then each of the `past` states."""
        embedded = self.embeddings(tokens) + self._token_positions[list(positions)]
        rows = 2 * self._layers * embedded.shape[1] // HEAD_WIDTH
        stacked = np.stack(past, axis=1) if past else np.zeros((rows, 0, HEAD_WIDTH), np.float32)
        inputs = {**memory, "embedded": embedded, "mask": mask, "past": stacked}
        hidden, logits, present = self._decoder.run(["hidden", "logits", "present"], inputs)
        return Decoded(hidden, logits, present.swapaxes(0, 1))

    def _run_encoder(self, mel: Floats, bias: Floats, outputs: list[str]) -> dict[str, Floats]:
        frames = mel.shape[1] // 2
        inputs = {"mel": mel[None], "positions": self._frame_positions[:frames]}
        inputs |= {f"bias{n}": bias[n] for n in range(self._layers)}
        inputs |= {f"padding_keys{n}": keys for n, keys in enumerate(self._padding.keys)}
        inputs |= {f"padding_values{n}": values for n, values in enumerate(self._padding.values)}
        with self._long_clip if frames > _LONG_FRAMES else contextlib.nullcontext():
            return dict(zip(outputs, self._encoder.run(outputs, inputs), strict=True))


def _session(path: Path) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # calls run side by side
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL  # written ready to run
    options.enable_mem_pattern = False  # every run has its own shape, so planned blocks only pile up
    return onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])
