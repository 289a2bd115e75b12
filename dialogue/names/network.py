"""The name network: the letter-to-sound model's transducer, trained further on names and given hints.

An encoder reads the letters and their hints. A decoder then writes a chunk of phones for each letter, from the last
letter to the first. It both scores given pronunciations and, by beam search, proposes its own.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dialogue.phonology.phones import Phones
from dialogue.spellnemes.neural_rescorer import STEPS_AT_A_TIME, SymbolTable, open_session

Hints = Sequence[Mapping[str, float]]
"""For each letter, what else is known of it: features with their strengths."""
Encoded = NDArray[np.float32]

ENCODER, DECODER = "encoder.onnx", "decoder.onnx"
_BEAM = 9.0  # nats


class HintTable(SymbolTable):
    def __init__(self, symbols: Sequence[str], chunks: Sequence[str], hints: Sequence[str]) -> None:
        super().__init__(symbols, chunks)
        self.hints = {hint: number for number, hint in enumerate(hints, 1)}

    def encode_hints(self, hints: Hints) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
        """Numbers and strengths, as [position from the end, hint]. Unknown hints are left out."""
        rows = [[(self.hints[h], strength) for h, strength in row.items() if h in self.hints] for row in hints[::-1]]
        width = max(1, *map(len, rows))
        table = np.array([row + [(0, 0.0)] * (width - len(row)) for row in rows])
        return table[..., 0].astype(np.int64), table[..., 1].astype(np.float32)


class NameNetwork:
    def __init__(self, folder: Path) -> None:
        self._encoder, self._decoder = open_session(folder / ENCODER), open_session(folder / DECODER)
        self._table = HintTable(**json.loads(self._encoder.get_modelmeta().custom_metadata_map["vocabulary"]))
        self._chunks = [(), *(tuple(chunk.split()) for chunk in self._table.chunks)]
        self._start = len(self._chunks)
        self._state_size = self._decoder.get_inputs()[-1].shape[-1]

    def encode(self, letters: str, hints: Hints) -> Encoded:
        symbols = np.array([self._table.symbols.get(letter, 0) for letter in reversed(letters)], np.int64)
        numbers, strengths = self._table.encode_hints(hints)
        inputs = {"symbols": symbols[:, None], "hints": numbers[:, None], "strengths": strengths[:, None]}
        encoded: Encoded = self._encoder.run(None, inputs)[0]
        return encoded

    def score(self, encoded: Encoded, candidates: Sequence[Sequence[str]]) -> NDArray[np.float32]:
        """The log probability of each candidate, which is a chunk of phones for each letter."""
        size = max(1, STEPS_AT_A_TIME // len(encoded))
        return np.concatenate(
            [self._score(encoded, candidates[at : at + size]) for at in range(0, len(candidates), size)]
        )

    def _score(self, encoded: Encoded, candidates: Sequence[Sequence[str]]) -> NDArray[np.float32]:
        chunks = np.array([[self._table.chunks.get(chunk, 0) for chunk in word[::-1]] for word in candidates]).T
        previous = np.vstack([np.full(len(candidates), self._start), chunks[:-1]])
        log_probabilities, _ = self._decode(encoded, previous, self._no_state(len(candidates)))
        scores: NDArray[np.float32] = np.take_along_axis(log_probabilities, chunks[..., None], -1).sum(axis=(0, 2))
        return scores

    def propose(self, encoded: Encoded, n: int) -> list[Phones]:
        paths, scores, state = np.array([[self._start]]), np.zeros(1), self._no_state(1)
        for position in range(len(encoded)):
            log_probabilities, state = self._decode(encoded[position : position + 1], paths[None, :, -1], state)
            totals = (scores[:, None] + log_probabilities[0, :, 1:]).ravel()  # chunk 0 is the unknown one
            best = np.flatnonzero(totals > totals.max() - _BEAM)
            best = best[np.argsort(-totals[best])[:n]]
            parents, chunks = np.divmod(best, len(self._chunks) - 1)
            paths, scores, state = np.column_stack([paths[parents], chunks + 1]), totals[best], state[:, :, parents]
        return [tuple(phone for chunk in path[:0:-1] for phone in self._chunks[chunk]) for path in paths.tolist()]

    def _decode(self, encoded: Encoded, previous: NDArray[np.int64], state: Encoded) -> list[Encoded]:
        inputs = {"encoded": encoded, "previous": previous.astype(np.int64), "state": np.ascontiguousarray(state)}
        return list(self._decoder.run(None, inputs))

    def _no_state(self, words: int) -> Encoded:
        return np.zeros((2, 1, words, self._state_size), np.float32)
