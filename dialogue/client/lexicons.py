"""The client's calls on learned words and registered directories."""

from collections.abc import Iterable, Iterator
from itertools import chain

from dialogue.client.connection import Connection
from dialogue.interface.arguments import listed_names
from dialogue.lexicon.entry import DEFAULT_LEXICON, Entry
from dialogue.proto import common_pb2
from dialogue.proto import lexicons_pb2 as api
from dialogue.wire.limits import MAX_CALL_SECONDS, MAX_PAGE_SIZE
from dialogue.wire.messages import entry_from_wire, lexicon_name, text

_NAMES_A_MESSAGE = 10_000
_NAMES_INDEXED_A_SECOND = 100  # at the least


class LexiconCalls:
    _connection: Connection

    def learn(self, word: str, phones: str | None = None, *, lexicon: str = DEFAULT_LEXICON) -> Entry:
        request = api.AddWordRequest(lexicon=lexicon_name(lexicon), spelling=text(word), phones=phones and text(phones))
        return entry_from_wire(self._connection.call(self._connection.lexicons.AddWord, request))

    def forget(self, word: str, *, lexicon: str = DEFAULT_LEXICON) -> None:
        request = api.DeleteWordRequest(lexicon=lexicon_name(lexicon), spelling=text(word))
        self._connection.call(self._connection.lexicons.DeleteWord, request)

    def look_up(self, word: str, *, lexicon: str = DEFAULT_LEXICON) -> tuple[Entry, ...]:
        """A learned word's pronunciations."""
        request = api.GetWordRequest(lexicon=lexicon_name(lexicon), spelling=text(word))
        return tuple(map(entry_from_wire, self._connection.call(self._connection.lexicons.GetWord, request).entries))

    def learned(self, *, lexicon: str = DEFAULT_LEXICON) -> Iterator[Entry]:
        """Every learned word, fetched a page at a time."""
        request = api.ListWordsRequest(lexicon=lexicon_name(lexicon), page_size=MAX_PAGE_SIZE)
        while True:
            page = self._connection.call(self._connection.lexicons.ListWords, request)
            yield from map(entry_from_wire, page.entries)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def erase(self, lexicon: str) -> int:
        """Forget a whole lexicon. Returns how many entries it had."""
        request = api.EraseLexiconRequest(lexicon=lexicon_name(lexicon))
        return self._connection.call(self._connection.lexicons.EraseLexicon, request).entry_count

    def register_directory(self, directory_id: str, names: Iterable[str]) -> int:
        """Store up to a million names for `directory=directory_id`. Returns how many different ones there are."""
        listed = [text(name) for name in listed_names(names)]
        message = api.RegisterDirectoryRequest
        header = message(header=message.Header(directory_id=text(directory_id), name_count=len(listed)))
        pieces = (
            message(names=common_pb2.Names(names=listed[start : start + _NAMES_A_MESSAGE]))
            for start in range(0, len(listed), _NAMES_A_MESSAGE)
        )
        indexing = min(len(listed) / _NAMES_INDEXED_A_SECOND, MAX_CALL_SECONDS)
        method = self._connection.lexicons.RegisterDirectory
        return self._connection.upload(method, chain([header], pieces), working_seconds=indexing).name_count

    def remove_directory(self, directory_id: str) -> None:
        request = api.DeleteDirectoryRequest(directory_id=text(directory_id))
        self._connection.call(self._connection.lexicons.DeleteDirectory, request)
