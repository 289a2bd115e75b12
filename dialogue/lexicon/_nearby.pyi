import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Bytes = NDArray[np.uint8]
_Ints = NDArray[np.int32]

class _Searchable:
    def search(
        self,
        substitution: _Floats,
        insertion: _Floats,
        deletion: _Floats,
        swap: float,
        prior_weight: float,
        n: int,
        beam: float,
        max_expansions: int,
        max_active: int,
        /,
    ) -> list[tuple[int, float]]: ...

class Trie(_Searchable):
    def extend(self, lines: bytes, priors: _Floats, /) -> None: ...
    def remove(self, row: int, /) -> None: ...
    def packed(self) -> tuple[_Bytes, _Bytes, _Bytes, _Ints]: ...

class PackedTrie(_Searchable):
    def __init__(
        self, symbols: _Bytes, child_counts: _Bytes, row_counts: _Bytes, rows: _Ints, priors: _Floats, /
    ) -> None: ...

def score_lines(lines: bytes, substitution: _Floats, insertion: _Floats, deletion: _Floats, /) -> list[float]: ...
