from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

class Decoder:
    def __init__(
        self,
        units: Sequence[tuple[str, str, int]],
        seen: int,
        stressed: Mapping[str, str],
        transitions: Sequence[Sequence[tuple[int, float]]],
        finals: Sequence[float],
        backward: bool,
        tokens: ArrayLike,
        child_counts: ArrayLike,
        probabilities: ArrayLike,
        backoffs: ArrayLike,
        /,
    ) -> None: ...
    def search(
        self,
        letters: str | list[dict[str, float]],
        phones: str | list[dict[str, float]],
        n: int,
        max_active: int,
        beam: float,
        by_stress: bool,
        /,
    ) -> list[tuple[str, str, float, float, list[int]]]: ...
    def score(self, words: Sequence[tuple[str, str]], /) -> list[tuple[float, list[int]] | None]: ...
