"""Many-to-many alignment of any two symbol sequences, learned from the pairs themselves."""

from collections.abc import Iterable, Sequence

from dialogue.spellnemes import _alignment

Symbols = Sequence[str]
"""A string of letters, or a tuple of phones."""
Shape = tuple[int, int]
"""How many source symbols and how many target symbols one chunk holds."""
Chunk = tuple[tuple[str, ...], tuple[str, ...]]
Alignment = tuple[Chunk, ...]

_UNKNOWN = "\0"
_FIRST_CODE = 0x10000  # past the surrogates and the byte-order mark, which do not cross into C++ as they are


class EmAligner:
    """Learns how likely each chunk is by expectation-maximisation, and cuts pairs along their likeliest path.

    >>> aligner = EmAligner([("ox", ("AA", "K", "S")), ("on", ("AA", "N"))], shapes=[(1, 0), (1, 1), (1, 2)])
    >>> aligner.align("ox", ("AA", "K", "S"))
    ((('o',), ('AA',)), (('x',), ('K', 'S')))
    """

    def __init__(
        self,
        pairs: Iterable[tuple[Symbols, Symbols]],
        shapes: Sequence[Shape],
        *,
        iterations: int = 8,
        penalty: float = 1.0,
    ) -> None:
        """`penalty` is the log cost of each symbol by which a chunk departs from one-to-one.

        Likelihood alone favours few, long chunks; raise the penalty when both sides may be long.
        """
        if not shapes or any(min(shape) < 0 or max(shape) == 0 for shape in shapes):
            raise ValueError(f"every shape must hold at least one symbol: {shapes}")
        pairs = list(pairs)
        symbols = {symbol for pair in pairs for side in pair for symbol in side}
        self._codes = {symbol: chr(code) for code, symbol in enumerate(sorted(symbols), _FIRST_CODE)}
        self._shapes = list(shapes)
        self._compiled = _alignment.Aligner(self._shapes, penalty)
        self._compiled.train([(self._encode(source), self._encode(target)) for source, target in pairs], iterations)

    def segment(self, source: Symbols, target: Symbols) -> list[Shape] | None:
        """The shape of each chunk, or None when no run of the shapes covers both sides."""
        path = self._compiled.align((self._encode(source), self._encode(target)))
        return None if path is None else [self._shapes[shape] for shape in path]

    def align(self, source: Symbols, target: Symbols) -> Alignment | None:
        """The chunks of any pair, seen in training or not; None as for `segmentation`."""
        shapes = self.segment(source, target)
        if shapes is None:
            return None
        chunks, i, j = [], 0, 0
        for down, across in shapes:
            chunks.append((tuple(source[i : i + down]), tuple(target[j : j + across])))
            i, j = i + down, j + across
        return tuple(chunks)

    def _encode(self, symbols: Symbols) -> str:
        return "".join([self._codes.get(symbol, _UNKNOWN) for symbol in symbols])
