"""The client's batches: any number of items, sent in as few calls as the limits allow."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from dialogue.client import requests
from dialogue.client.connection import Connection
from dialogue.client.requests import count
from dialogue.errors import SpellnemeError
from dialogue.interface.arguments import Answer, Recording
from dialogue.lexicon.entry import DEFAULT_LEXICON
from dialogue.limits import DEFAULT_CANDIDATES, check_at_most
from dialogue.proto import words_pb2 as api
from dialogue.wire.limits import MAX_BATCH_ITEMS, MAX_MESSAGE_BYTES
from dialogue.wire.messages import result_from_wire, scope_to_wire, text
from dialogue.wire.status import from_status

T = TypeVar("T")
Item = api.BatchRequest.Item

_BYTES_A_CALL = 1 << 20  # about half a minute of speech, so that a call ends well within its time-out


class BatchCalls:
    """Each method returns one answer for each item, in order. A bad item's answer is its error."""

    _connection: Connection

    def hear_many(
        self,
        recordings: Iterable[Recording],
        *,
        mode: str = "word",
        kind: str = "word",
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
    ) -> list[Answer]:
        config = requests.recognition(mode, scope_to_wire(lexicon, use_lexicon, kind=kind), n)
        return self._batch(
            recordings, lambda one: Item(recognize=api.RecognizeRequest(config=config, audio=requests.audio(one)))
        )

    def spell_many(
        self,
        pronunciations: Iterable[str],
        *,
        kind: str = "word",
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> list[Answer]:
        scope, n = scope_to_wire(lexicon, use_lexicon, kind=kind), count(n)
        return self._batch(
            pronunciations,
            lambda one: Item(spell=api.SpellRequest(phones=text(one), scope=scope, max_candidates=n, fast=fast)),
        )

    def pronounce_many(
        self,
        words: Iterable[str],
        *,
        n: int = DEFAULT_CANDIDATES,
        lexicon: str = DEFAULT_LEXICON,
        use_lexicon: bool = True,
        fast: bool = False,
    ) -> list[Answer]:
        scope, n = scope_to_wire(lexicon, use_lexicon), count(n)
        return self._batch(
            words,
            lambda one: Item(pronounce=api.PronounceRequest(word=text(one), scope=scope, max_candidates=n, fast=fast)),
        )

    def _batch(self, inputs: Iterable[T], build: Callable[[T], Item]) -> list[Answer]:
        answers: list[Answer] = []
        for group in _groups(_item_or_error(build, one) for one in inputs):
            request = api.BatchRequest(items=(item for item in group if isinstance(item, Item)))
            answered = iter(self._connection.call(self._connection.words.Batch, request).items if request.items else ())
            answers += (_answer(next(answered)) if isinstance(item, Item) else item for item in group)
        return answers


def _item_or_error(build: Callable[[T], Item], one: T) -> Item | SpellnemeError:
    try:
        item = build(one)
        check_at_most(api.BatchRequest(items=[item]).ByteSize(), MAX_MESSAGE_BYTES, "bytes in a message")
    except SpellnemeError as error:
        return error
    return item


def _groups(items: Iterable[Item | SpellnemeError]) -> Iterator[list[Item | SpellnemeError]]:
    group: list[Item | SpellnemeError] = []
    total = 0
    for item in items:
        size = item.ByteSize() if isinstance(item, Item) else 0
        if len(group) == MAX_BATCH_ITEMS or total + size > _BYTES_A_CALL:
            yield group
            group, total = [], 0
        group.append(item)
        total += size
    yield group


def _answer(item: api.BatchResponse.Item) -> Answer:
    if item.HasField("result"):
        return result_from_wire(item.result)
    return from_status(item.error) or SpellnemeError(item.error.message)
