"""A stand-in for the silence that fills Whisper's 30 seconds.

Whisper loses accuracy on a shorter input, but its padding hardly depends on what was said. So the keys and values of
the padding are computed once, when the model is converted, and each attention head's are gathered by k-means into a
few clusters. A cluster stands for its frames by adding the log of their number to its attention score; frames that
the speech itself occupies are not counted.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_CLUSTERS = 32
_ROUNDS = 5
_FIRST_FRAME = 20  # those before it belong to the sound that the padding followed


class Padding(NamedTuple):
    keys: NDArray[np.float32]
    """[layer, head, cluster, 64], as are the values."""
    values: NDArray[np.float32]
    clusters: NDArray[np.uint8]
    """[layer, head, frame]: the cluster of each frame of padding."""

    @classmethod
    def none(cls, layers: int, heads: int, head_width: int) -> "Padding":
        empty = np.zeros((layers, heads, 0, head_width), np.float32)
        return cls(empty, empty, np.zeros((layers, heads, 0), np.uint8))

    @classmethod
    def summarise(cls, keys: NDArray[np.float32], values: NDArray[np.float32]) -> "Padding":
        """From those of a full 30 seconds, as [layer, head, frame, 64]."""
        keys, values = keys[:, :, _FIRST_FRAME:], values[:, :, _FIRST_FRAME:]
        clusters = np.array([[_cluster(head) for head in layer] for layer in keys], np.uint8)
        shares = np.array([[_shares(head) for head in layer] for layer in clusters])
        return cls(shares @ keys, shares @ values, clusters)

    def bias(self, frames: int) -> NDArray[np.float32]:
        """[layer, head, 1, frames + clusters]: what to add to the attention scores, after that many frames of audio."""
        layers, heads, clusters, _ = self.keys.shape
        offsets = clusters * np.arange(layers * heads).reshape(layers, heads, 1)
        remaining = self.clusters[:, :, max(0, frames - _FIRST_FRAME) :] + offsets
        counts = np.bincount(remaining.ravel(), minlength=layers * heads * clusters)
        bias = np.zeros((layers, heads, 1, frames + clusters), np.float32)
        bias[:, :, 0, frames:] = np.log(counts + 1e-30).reshape(layers, heads, clusters)
        return bias


def _cluster(keys: NDArray[np.float32]) -> NDArray[np.intp]:
    """Starts from the keys farthest apart, so that the odd frames on which a head rests get clusters of their own."""
    keys = keys - keys.mean(axis=0)
    lengths = (keys**2).sum(axis=1)
    seeds, distances = [0], np.full(len(keys), np.inf)
    while len(seeds) < _CLUSTERS:
        distances = np.minimum(distances, lengths - 2 * (keys @ keys[seeds[-1]]) + lengths[seeds[-1]])
        seeds.append(int(distances.argmax()))
    centres = keys[seeds]
    for _ in range(_ROUNDS):
        nearest: NDArray[np.intp] = (keys @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1)
        centres = _shares(nearest) @ keys
    return nearest


def _shares(clusters: NDArray[np.intp]) -> NDArray[np.float32]:
    """[cluster, frame]: the matrix that averages each cluster's frames."""
    members = clusters == np.arange(_CLUSTERS)[:, None]
    return np.asarray(members / np.maximum(members.sum(axis=1, keepdims=True), 1), np.float32)
