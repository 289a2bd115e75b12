"""The library's methods on learned words and registered directories."""

from collections.abc import Iterable, Iterator

from dialogue.engine import Engine
from dialogue.errors import NotFoundError
from dialogue.interface.arguments import listed_names
from dialogue.lexicon.entry import DEFAULT_LEXICON, Entry, LexiconId


class LexiconMethods:
    _engine: Engine
    _tenant: str

    def learn(self, word: str, phones: str | None = None, *, lexicon: str = DEFAULT_LEXICON) -> Entry:
        """Store a word, by default with its likeliest pronunciation. It is heard from the next call on."""
        return self._engine.learn(word, phones, self._id(lexicon))

    def forget(self, word: str, *, lexicon: str = DEFAULT_LEXICON) -> None:
        """Remove a learned word, with all its pronunciations."""
        self._engine.words.forget(word, self._id(lexicon))

    def look_up(self, word: str, *, lexicon: str = DEFAULT_LEXICON) -> tuple[Entry, ...]:
        """A learned word's pronunciations."""
        if entries := self._engine.words.store.get(self._id(lexicon), word):
            return entries
        raise NotFoundError(f"the lexicon {lexicon!r} has no word {word!r}")

    def learned(self, *, lexicon: str = DEFAULT_LEXICON) -> Iterator[Entry]:
        """Every learned word, read a page at a time."""
        return self._engine.words.store.entries(self._id(lexicon))

    def erase(self, lexicon: str) -> int:
        """Forget a whole lexicon. Returns how many entries it had."""
        return self._engine.words.store.erase(self._id(lexicon))

    def register_directory(self, directory_id: str, names: Iterable[str]) -> int:
        """Store up to a million names for `directory=directory_id`. Returns how many different ones there are."""
        return self._engine.words.register_directory(self._tenant, directory_id, listed_names(names))

    def remove_directory(self, directory_id: str) -> None:
        if not self._engine.words.store.remove_directory(self._tenant, directory_id):
            raise NotFoundError(f"there is no directory {directory_id!r}")

    def _id(self, lexicon: str) -> LexiconId:
        return LexiconId(lexicon, self._tenant)
