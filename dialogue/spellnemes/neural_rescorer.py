"""Runs the networks that rescore the n-best. Each writes one chunk of output for each symbol of input."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dialogue.errors import IncompatibleFormatError
from dialogue.limits import LONG_WORD_SYMBOLS, one_at_a_time
from dialogue.phonology.phones import strip_stress
from dialogue.spellnemes.graphones import Segmentation

Steps = Sequence[tuple[str, str]]
"""One word: each input symbol with the chunk written for it."""

STEPS_AT_A_TIME = 1000  # a run's memory grows with its words times their length; a usual n-best still takes one run


def letter_steps(segmentation: Segmentation) -> Steps:
    """Each letter with its phones, from a segmentation by letter."""
    return _attach([(unit.letters, " ".join(unit.phones)) for unit in segmentation], " ")


def phone_steps(segmentation: Segmentation) -> Steps:
    """Each phone, unstressed, with its letters, from a segmentation by phone."""
    return _attach([("".join(strip_stress(unit.phones)), unit.letters) for unit in segmentation], "")


def _attach(steps: list[tuple[str, str]], separator: str) -> Steps:
    """A back-off unit has no input symbol, so its chunk joins a neighbour's."""
    if all(symbol for symbol, _ in steps):
        return steps
    joined = steps[:1]
    for symbol, chunk in steps[1:]:
        if symbol and joined[-1][0]:
            joined.append((symbol, chunk))
        else:
            joined[-1] = (joined[-1][0] + symbol, f"{joined[-1][1]}{separator}{chunk}".strip(separator))
    return joined


class SymbolTable:
    """Numbers the symbols and chunks from 1; all that are rare or unseen share 0."""

    def __init__(self, symbols: Sequence[str], chunks: Sequence[str]) -> None:
        self.symbols = {symbol: number for number, symbol in enumerate(symbols, 1)}
        self.chunks = {chunk: number for number, chunk in enumerate(chunks, 1)}

    def encode(self, words: Sequence[Steps]) -> NDArray[np.int64]:
        """Words of one length, as [symbols or chunks, position from the end, word]."""
        symbols = [[self.symbols.get(symbol, 0) for symbol, _ in word] for word in words]
        chunks = [[self.chunks.get(chunk, 0) for _, chunk in word] for word in words]
        return np.array([symbols, chunks], np.int64).transpose(0, 2, 1)[:, ::-1].copy()


def open_session(path: Path) -> Any:
    """On one thread, and keeping no memory between runs."""
    import onnxruntime  # slow to import, and the fast setting never needs it

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_cpu_mem_arena = False  # an arena keeps the most that it ever held
    options.enable_mem_pattern = False
    return onnxruntime.InferenceSession(path.read_bytes(), options, ["CPUExecutionProvider"])


class NeuralRescorer:
    def __init__(self, path: Path) -> None:
        try:
            self._session = open_session(path)
            self._vocabulary = SymbolTable(
                **json.loads(self._session.get_modelmeta().custom_metadata_map["vocabulary"])
            )
        except Exception as error:  # ONNX Runtime's errors share no narrower base
            raise IncompatibleFormatError(f"{path} is damaged: {error}") from error

    def score(self, words: Sequence[Steps]) -> NDArray[np.float64]:
        """log P(chunks | symbols) for each word."""
        by_length = defaultdict(list)
        for index, word in enumerate(words):
            by_length[len(word)].append(index)
        scores = np.empty(len(words))
        for length, indexes in by_length.items():
            count = max(1, STEPS_AT_A_TIME // length)
            for start in range(0, len(indexes), count):
                batch = indexes[start : start + count]
                with one_at_a_time(if_large=length > LONG_WORD_SYMBOLS):
                    scores[batch] = self._run([words[index] for index in batch])
        return scores

    def _run(self, words: Sequence[Steps]) -> NDArray[np.float32]:
        symbols, chunks = self._vocabulary.encode(words)
        if (symbols == symbols[:, :1]).all():
            symbols = symbols[:, :1].copy()
        scores: NDArray[np.float32] = self._session.run(None, {"symbols": symbols, "chunks": chunks})[0].sum(axis=0)
        return scores
