import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]

class Trie:
    def extend(self, lines: bytes, priors: _Floats, /) -> None: ...
    def remove(self, row: int, /) -> None: ...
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

def score_lines(lines: bytes, substitution: _Floats, insertion: _Floats, deletion: _Floats, /) -> list[float]: ...
