"""Whisper's next-token probabilities for one clip, over a trie of token sequences that grows on demand.

A node is computed once, and keeps its keys and values. Any set of new nodes, however they branch, goes through the
decoder in one run, since a run's fixed cost (reading the weights) is that of several nodes.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dialogue.logmath import logsumexp
from dialogue.second_pass.gate import AbandonedError
from dialogue.second_pass.network import Floats, Memory, Network

Tokens = tuple[int, ...]

_NODES_A_RUN = 64
_LIKELY = 8.0  # tokens within this many nats of a node's best are listed,
_MOST_LIKELY = 32  # up to this many


class _Node(NamedTuple):
    states: Floats
    hidden: Floats
    log_normaliser: float
    likely: dict[int, float]


class TokenTrie:
    """Nodes are only ever added, so threads may share it."""

    def __init__(self, network: Network, memory: Memory, abandoned: Callable[[], bool] | None = None) -> None:
        self._network, self._memory, self._abandoned = network, memory, abandoned
        self._nodes: dict[Tokens, _Node] = {}
        self.max_tokens = network.max_tokens

    def __contains__(self, path: Tokens) -> bool:
        return path in self._nodes

    def __len__(self) -> int:
        return len(self._nodes)

    def expand(self, paths: Iterable[Tokens]) -> None:
        """Compute the node at the end of each path, and those on the way to it."""
        new = [prefix for prefix in _prefixes(paths) if prefix not in self._nodes]
        for start in range(0, len(new), _NODES_A_RUN):
            if self._abandoned and self._abandoned():
                raise AbandonedError
            self._compute(new[start : start + _NODES_A_RUN])

    def likely(self, path: Tokens) -> dict[int, float]:
        """The log probabilities of the tokens most likely to follow."""
        return self._nodes[path].likely

    def log_probability(self, path: Tokens, token: int) -> float:
        node = self._nodes[path]
        if token in node.likely:
            return node.likely[token]
        return float(self._network.embeddings([token])[0] @ node.hidden) - node.log_normaliser

    def log_probability_of_any(self, path: Tokens, tokens: Sequence[int]) -> float:
        return logsumexp(self.log_probability(path, token) for token in tokens)

    def _compute(self, new: list[Tokens]) -> None:
        """Each path's parent is already computed, or is among them."""
        columns = {path: column for column, path in enumerate(dict.fromkeys([*new, *_prefixes(new)]))}
        mask = np.full((len(new), len(columns)), -np.inf, np.float32)
        for row, path in enumerate(new):
            mask[row, [columns[prefix] for prefix in _prefixes([path])]] = 0
        past = [self._nodes[path].states for path in list(columns)[len(new) :]]
        decoded = self._network.decode(self._memory, [p[-1] for p in new], [len(p) - 1 for p in new], mask, past)
        for path, hidden, logits, states in zip(new, *decoded, strict=True):
            peak = float(logits.max())
            log_normaliser = peak + math.log(np.exp(logits - peak).sum())
            likely = np.flatnonzero(logits > peak - _LIKELY)
            if len(likely) > _MOST_LIKELY:
                likely = likely[np.argpartition(-logits[likely], _MOST_LIKELY)[:_MOST_LIKELY]]
            tokens, scores = self._network.vocabulary[likely].tolist(), (logits[likely] - log_normaliser).tolist()
            self._nodes[path] = _Node(states, hidden, log_normaliser, dict(zip(tokens, scores, strict=True)))


def _prefixes(paths: Iterable[Tokens]) -> list[Tokens]:
    """Parents before their children."""
    return list(dict.fromkeys(path[:length] for path in paths for length in range(1, len(path) + 1)))
