"""The service spellneme.v1.Lexicons."""

import asyncio
import json
from contextlib import nullcontext
from tempfile import SpooledTemporaryFile

from google.protobuf.empty_pb2 import Empty

from dialogue.engine import Engine
from dialogue.errors import InvalidInputError, NotFoundError
from dialogue.limits import MAX_DIRECTORY_NAMES, MAX_WORD_CHARACTERS, check_at_most
from dialogue.proto import lexicons_pb2 as api
from dialogue.service.rpc.arguments import lexicon_of
from dialogue.service.rpc.call import BAD_MESSAGE, RpcCall, stream_thread
from dialogue.text.words import clean_word
from dialogue.wire.limits import DEFAULT_PAGE_SIZE, LARGE_MESSAGE_BYTES, MAX_NAMES_IN_A_CALL, MAX_PAGE_SIZE
from dialogue.wire.messages import entry_to_wire


class Lexicons:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._indexing = asyncio.Lock()

    def add_word(self, request: api.AddWordRequest, tenant: str) -> api.Entry:
        phones = request.phones if request.HasField("phones") else None
        return entry_to_wire(self._engine.learn(request.spelling, phones, lexicon_of(request.lexicon, tenant)))

    def get_word(self, request: api.GetWordRequest, tenant: str) -> api.GetWordResponse:
        lexicon = lexicon_of(request.lexicon, tenant)
        entries = self._engine.words.store.get(lexicon, clean_word(request.spelling))
        if not entries:
            raise NotFoundError(f"the lexicon {lexicon.name!r} has no word {request.spelling!r}")
        return api.GetWordResponse(entries=map(entry_to_wire, entries))

    def list_words(self, request: api.ListWordsRequest, tenant: str) -> api.ListWordsResponse:
        size = min(request.page_size or DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE)
        page = self._engine.words.store.page(lexicon_of(request.lexicon, tenant), size, request.page_token)
        return api.ListWordsResponse(entries=map(entry_to_wire, page.entries), next_page_token=page.next_token)

    def delete_word(self, request: api.DeleteWordRequest, tenant: str) -> Empty:
        self._engine.words.forget(request.spelling, lexicon_of(request.lexicon, tenant))
        return Empty()

    def erase_lexicon(self, request: api.EraseLexiconRequest, tenant: str) -> api.EraseLexiconResponse:
        if not request.lexicon:
            raise InvalidInputError('name the lexicon to erase, even if it is "default"')
        return api.EraseLexiconResponse(entry_count=self._engine.words.store.erase(lexicon_of(request.lexicon, tenant)))

    async def register_directory(self, call: RpcCall[api.RegisterDirectoryRequest]) -> api.RegisterDirectoryResponse:
        header = (await call.first("header")).header
        check_at_most(header.name_count, MAX_DIRECTORY_NAMES, "names in a directory")
        # Kept on disk until its turn comes: twenty lists of a million names would not fit in memory.
        with SpooledTemporaryFile(LARGE_MESSAGE_BYTES) as spool:
            came = 0
            async for request in call.rest("names"):
                names = request.names.names
                check_at_most(max(map(len, names), default=0), MAX_WORD_CHARACTERS, "characters in a name")
                spool.write(json.dumps(list(names), ensure_ascii=False).encode() + b"\n")
                if (came := came + len(names)) > header.name_count:
                    break
            # A cancelled upload ends just as a whole one does; only the count tells them apart.
            if came != header.name_count:
                raise InvalidInputError(
                    f"the header announced {header.name_count:,} names, but {came:,} came", reason=BAD_MESSAGE
                )
            spool.seek(0)
            spooled = (name for line in spool for name in json.loads(line))
            turn = self._indexing if came > MAX_NAMES_IN_A_CALL else nullcontext()
            async with turn, stream_thread() as thread:
                count = await thread.run(
                    self._engine.words.register_directory, call.tenant, header.directory_id, spooled
                )
        return api.RegisterDirectoryResponse(name_count=count)

    def delete_directory(self, request: api.DeleteDirectoryRequest, tenant: str) -> Empty:
        if not self._engine.words.store.remove_directory(tenant, request.directory_id):
            raise NotFoundError(f"there is no directory {request.directory_id!r}")
        return Empty()
