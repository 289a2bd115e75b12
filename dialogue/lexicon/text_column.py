"""A list of strings in a quarter of the memory, for indexes of a million words."""

from array import array
from collections.abc import Iterable, Iterator


class TextColumn:
    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._bytes = bytearray()
        self._starts, self._ends = array("I"), array("I")
        for text in texts:
            self.append(text)

    def __len__(self) -> int:
        return len(self._ends)

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))

    def __contains__(self, text: object) -> bool:
        return any(text == each for each in self)

    def __getitem__(self, row: int) -> str:
        return self._bytes[self._starts[row] : self._ends[row]].decode(errors="surrogatepass")

    def __setitem__(self, row: int, text: str) -> None:
        """The old text is not freed."""
        if text != self[row]:
            self._starts[row], self._ends[row] = self._store(text)

    def append(self, text: str) -> None:
        start, end = self._store(text)
        self._starts.append(start)
        self._ends.append(end)

    def _store(self, text: str) -> tuple[int, int]:
        start = len(self._bytes)
        self._bytes += text.encode(errors="surrogatepass")
        return start, len(self._bytes)
